"""Gomory's cuts for a mixed-integer quadratic program, after §2 of Rita Kerge's thesis.

Ours are the tie-breaks, the limits on the run, the keeping of every integer point met on the
way, and the certificate. The method need not end: see the chapter.
"""

from dataclasses import replace
from math import gcd

from sympy import Rational

from optlib.core.errors import ProblemError
from optlib.core.guards import require_integers
from optlib.core.numbers import ONE
from optlib.core.options import one_of, step_limit
from optlib.core.problem import Problem
from optlib.core.result import Result, Status, Steps, limit_reached
from optlib.integer.beale import descend, entering, minimize
from optlib.integer.bordered import Bordered
from optlib.integer.grid import Affine, Grid
from optlib.integer.proof import Cut
from optlib.integer.record import BorderedStep, Ending, NamedRow, Record
from optlib.integer.search import Search, terms

MAX_DIGITS = 200
"""Each cut can multiply the length of the numbers, so a limit on steps is no limit on time."""


def gomory(problem: Problem, cuts: str = "mixed", max_steps: int = 500) -> Result:
    """Solve a convex quadratic program with integer variables by cuts, in each sign region.

    `cuts` is ``"mixed"``, or ``"pure"`` if every variable is integer. A step is one exchange.

    >>> from optlib import parse
    >>> result = gomory(parse("min (3 x - 4)^2; x >= 0; x integer"))
    >>> result.x, result.verify()
    ({'x': 1}, True)
    """
    start, record = Bordered.of(problem).at_bounds(), Record(step_limit(max_steps))
    if pure := one_of(cuts, "kind of cuts", ("mixed", "pure")) == "pure":
        require_integers(problem, "the pure cut")
    search, relaxed = Search(problem), minimize(start, record)
    if relaxed.status == Status.UNBOUNDED:
        raise ProblemError("gomory cannot cut an unbounded relaxation: use 'branch-and-bound'")
    waiting = [(0, relaxed.tableau, "")] if _goes_on(search, 0, relaxed) else []
    while waiting and not record.exhausted and not _is_too_long(waiting[-1][1]):
        region, tableau, record.title = waiting.pop()
        if not search.can_improve(tableau.value):
            reason = "This is no better than the best point: the region is dropped."
            record.add(BorderedStep(reason, tableau, title=record.title))
        elif tableau.free:
            waiting += reversed(_sign_regions(search, region, tableau, record.title))
        else:
            ending = solve_linearized(search, region, tableau, record, pure)
            if _goes_on(search, region, ending):
                waiting.append((region, ending.tableau, record.title))
            elif ending.status == Status.INCONCLUSIVE:
                break
    too_long = f"The numbers have grown to more than {MAX_DIGITS} digits: use 'branch-and-bound'."
    interruption = limit_reached(record.max_steps) if record.exhausted else too_long
    return search.result("gomory", Steps(record.steps), interruption)


def _sign_regions(
    search: Search, region: int, tableau: Bordered, title: str
) -> list[tuple[int, Bordered, str]]:
    """Part the region by the sign of its first free variable."""
    p = tableau.free[0]
    name, lead = tableau.columns[p].name, f"{title}, " if title else ""
    above, below = search.split(region, tableau.forms.row(p), gap=0)
    return [
        (above, tableau.restricted(p), f"{lead}{name} ≥ 0"),
        (below, tableau.restricted(p, -ONE, f"-{name}"), f"{lead}{name} ≤ 0"),
    ]


def solve_linearized(
    search: Search, region: int, tableau: Bordered, record: Record, pure: bool
) -> Ending:
    """Cut until the objective's tangent is least at an integer point; then let Beale go on."""
    value, *halves = tableau.C.row(0)
    tableau = replace(tableau, tangent=Grid.of([(value, *(2 * c for c in halves))]))
    while fractional := search.fractional_rows(tableau):
        if record.exhausted or _is_too_long(tableau):
            return Ending(Status.INCONCLUSIVE, tableau)
        tableau = with_integer_columns(tableau) if pure else tableau
        k, name = fractional[0], record.new_name("s", tableau)
        weights = cut_weights(tableau, k, search.integer_rows, pure)
        search.cuts[region].append(Cut(weights[0], terms(tableau, weights)))
        ending = dual_simplex(tableau.with_row(name, cut_row(weights)), record, source=k)
        if ending.status != Status.OPTIMAL:
            return ending
        tableau = ending.tableau
        if not entering(tableau, tableau.C.numerators[0]):  # optimal for the quadratic too
            search.settle(region, ending)
            if not search.can_improve(tableau.value):
                return ending
    search.offer(tableau)
    return descend(replace(tableau, tangent=Grid(())), record)


def cut_weights(tableau: Bordered, k: int, integer_rows: list[int], pure: bool = False) -> Affine:
    """Row `k`, less whole numbers and whole multiples of the integer non-basic variables."""
    value, *rates = tableau.A.row(k)
    fraction, weights = value % 1, []
    for j, rate in enumerate(rates, 1):
        down = -rate % 1
        if not is_integer(tableau.forms.row(j), integer_rows):
            weights.append(rate)
        else:
            weights.append(-down if pure or down <= fraction else rate % 1)
    return fraction, *weights


def cut_row(weights: Affine) -> Affine:
    """The variable s of the cut ``s >= 0``."""
    fraction, *rates = weights
    return -fraction, *(-w if w < 0 else w * fraction / (1 - fraction) for w in rates)


def dual_simplex(tableau: Bordered, record: Record, source: int | None = None) -> Ending:
    """Bring the rows within their limits, keeping the tangent's coefficients non-negative.

    `source` is the row from which the last row has just been made as a cut.
    """
    while broken := tableau.first_broken():
        k, side = broken
        distance, costs, name = tableau.distance(k, side), tableau.tangent.row(0), tableau.names[k]
        cut, reason = None, f"{name} is beyond a limit."
        if source is not None:
            cut = NamedRow(name, distance)
            reason, source = f"{tableau.names[source]} is no integer: its row gives {name}.", None
        helpful = [j for j in tableau.nonbasic if distance[j] > 0 and not tableau.is_fixed(j)]
        if not helpful:
            reason += f" Nothing can bring {name} back, so the region is empty."
            record.add(BorderedStep(reason, tableau, cut=cut, title=record.title))
            record.exchanges += 1  # or very many empty regions would escape the limit
            return Ending(Status.INFEASIBLE, tableau, k, side)
        if record.exhausted:
            return record.give_up(tableau)
        # The top row, and the earliest variable in a tie: Bland's rule.
        p = min(helpful, key=lambda j: (costs[j] / distance[j], tableau.columns[j].row))
        reason += f" {tableau.columns[p].name} has the least ratio, and gives up its column."
        record.add(BorderedStep(reason, tableau, p, k, cut=cut, title=record.title))
        tableau = tableau.to_limit(p, k, side)
    return Ending(Status.OPTIMAL, tableau)


def is_integer(form: Affine, integer_rows: list[int]) -> bool:
    """Whether this function of x is an integer whenever the integer variables are."""
    return all(a.q == 1 if i < 0 or i in integer_rows else a == 0 for i, a in enumerate(form, -1))


def with_integer_columns(tableau: Bordered) -> Bordered:
    """Scale the non-basic variables that need it, so that they are integers when x is."""
    for j in tableau.nonbasic:
        form = Grid.of([tableau.forms.row(j)])
        if form.denominator > 1:
            factor = Rational(form.denominator, gcd(*form.numerators[0]))
            column = replace(tableau.columns[j], name=f"{tableau.columns[j].name}'")
            tableau = tableau.exchange(j, tableau.multiple(j, factor), column)
    return tableau


def _goes_on(search: Search, region: int, ending: Ending) -> bool:
    """Note how a region's relaxation ended, and say whether the region is still undecided."""
    if ending.status == Status.INCONCLUSIVE:
        return False
    search.settle(region, ending)
    if ending.status == Status.INFEASIBLE:
        return False
    search.offer(ending.tableau)
    return bool(search.fractional_rows(ending.tableau))


def _is_too_long(tableau: Bordered) -> bool:
    return bool(tableau.A.denominator > 10**MAX_DIGITS)
