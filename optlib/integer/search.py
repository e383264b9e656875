"""What the three integer methods keep track of: the best point, and the tree that proves it."""

from sympy import Rational

from optlib.core.numbers import ONE
from optlib.core.problem import Problem
from optlib.core.result import Result, Status, Steps
from optlib.integer.bordered import Bordered
from optlib.integer.grid import Affine
from optlib.integer.proof import Cut, Leaf, Region, SearchTree, Split, Terms
from optlib.integer.record import Ending


class Search:
    """Regions are numbered from 0. Each is split, or has an `Ending` that bounds it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.integer_rows = [i for i, v in enumerate(problem.variables) if v in problem.integers]
        self.best: Bordered | None = None
        self.cuts: list[list[Cut]] = [[]]
        self.ends: list[Split | Ending | None] = [None]

    def fractional_rows(self, tableau: Bordered) -> list[int]:
        A = tableau.A
        return [i for i in self.integer_rows if A.numerators[i][0] % A.denominator]

    def can_improve(self, value: Rational) -> bool:
        return self.best is None or bool(value < self.best.value)

    def offer(self, tableau: Bordered) -> bool:
        """Keep the point of a feasible tableau if it is integer and the best so far."""
        if better := not self.fractional_rows(tableau) and self.can_improve(tableau.value):
            self.best = tableau
        return better

    def settle(self, region: int, ending: Ending) -> None:
        """Note the latest optimal or infeasible tableau of `region`."""
        self.ends[region] = ending

    def split(self, region: int, form: Affine, gap: int) -> tuple[int, int]:
        """Number the parts where ``form >= 0`` and ``form <= -gap``. Both inherit the bound."""
        above, below = len(self.ends), len(self.ends) + 1
        self.ends += [self.ends[region]] * 2
        self.cuts += [[], []]
        self.ends[region] = Split(form, gap, above, below)
        return above, below

    def result(self, method: str, steps: Steps, interruption: str = "") -> Result:
        """What the tree proves. `interruption` says why the search stopped, if it did so early."""
        problem, sign, best = self.problem, -self.problem.sign, self.best
        x, value = (best.solution(), sign * best.value) if best else (None, None)
        if not all(self.ends):
            status = Status.INCONCLUSIVE
            return Result(problem, method, status, value, x, steps=steps, message=interruption)
        leaves = [e for e in self.ends if isinstance(e, Ending) and e.status == Status.OPTIMAL]
        values = [leaf.tableau.value for leaf in leaves] + ([best.value] if best else [])
        bound = sign * min(values) if values else None
        if bound is None:
            status, message = Status.INFEASIBLE, "No region holds an integer point."
        elif bound == value:
            status, message = Status.OPTIMAL, "No region holds a better point."
        else:
            status, message = Status.INCONCLUSIVE, interruption
        regions = (
            Region(tuple(cuts), end if isinstance(end, Split) else _leaf(end))
            for cuts, end in zip(self.cuts, self.ends, strict=True)
            if end
        )
        tree = SearchTree(tuple(regions))
        return Result(problem, method, status, value, x, None, bound, steps, tree, message)


def terms(tableau: Bordered, weights: Affine) -> Terms:
    """The non-basic variables, as functions of x, each with its entry of `weights`."""
    return tuple((weights[j], tableau.forms.row(j)) for j in tableau.nonbasic if weights[j])


def _leaf(ending: Ending) -> Leaf:
    tableau, row = ending.tableau, ending.index
    if ending.status == Status.OPTIMAL:
        gradient = tuple(2 * c for c in tableau.C.row(0))
        return Leaf(_positive(terms(tableau, gradient)), tableau.point)
    if tableau.limits[row].is_empty:
        return Leaf(
            tuple((ONE, tableau.in_x(tableau.distance(row, s))) for s in tableau.sides(row))
        )
    distance = tableau.distance(row, ending.sign)
    others = terms(tableau, tuple(-rate for rate in distance))
    return Leaf(((ONE, tableau.in_x(distance)), *_positive(others)))


def _positive(weighted: Terms) -> Terms:
    """Only an equation can have a negative weight, and its negative is a fact too."""
    return tuple((w, z) if w > 0 else (-w, tuple(-a for a in z)) for w, z in weighted)
