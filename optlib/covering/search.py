"""What every covering method keeps: the problem in interval form, and the best point so far."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from math import inf, isfinite

from sympy import Expr, Symbol, sign

from optlib.core.errors import ProblemError
from optlib.core.guards import require_continuous
from optlib.core.options import positive
from optlib.core.problem import Interval, Problem
from optlib.core.sides import inequalities
from optlib.covering.enclosure import Box, Range, Undefined, down, enclosure, up

Spot = tuple[float, ...]
ANYTHING: Range = (-inf, inf)


class Bounded:
    """A formula whose values and partial derivatives can be bounded on boxes."""

    def __init__(self, name: str, formula: Expr, symbols: Sequence[Symbol]) -> None:
        if formula.has(sign):
            raise ProblemError(f"covering needs continuous functions, but {name} has a jump")
        self.name, self.formula, self.symbols = name, formula, symbols
        self._values = enclosure(formula, symbols)
        self.evaluations = 0

    def over(self, box: Box) -> Range:
        self.evaluations += 1
        try:
            return self._values(box)
        except Undefined as fault:
            raise Undefined(f"{self.name} {fault}") from None

    def at(self, x: Spot) -> Range:
        return self.over(tuple((t, t) for t in x))

    def slope(self, j: int, box: Box) -> Range:
        """Bounds on the j-th partial derivative; infinite where there are none."""
        self.evaluations += 1
        try:
            return self._slopes[j](box)
        except Undefined:
            return ANYTHING

    @cached_property
    def _slopes(self) -> list[Callable[[Box], Range]]:
        try:
            return [enclosure(self.formula.diff(s), self.symbols) for s in self.symbols]
        except ProblemError:  # SymPy writes the slope of abs(log(x)) with complex functions
            return [lambda box: ANYTHING] * len(self.symbols)


class Search:
    """Maximize `f` on `box` subject to ``g <= 0`` for each g in `rows`.

    A minimum is sought as the maximum of the negated objective. `rows` is keyed by the
    constraint's index and by 1 for its upper limit, -1 for its lower one.
    """

    def __init__(self, problem: Problem, tol: float) -> None:
        _require_suitable(problem)
        self.problem, self.tol, symbols = problem, positive(tol, "tol"), problem.symbols
        self.f = Bounded("the objective", problem.sign * problem.objective.expr, symbols)
        self.rows = {
            (i, side): Bounded(problem.row_names[i], g, symbols)
            for i, side, g in inequalities(problem, skip=lambda row: row.is_bound)
        }
        limits = problem.box()
        self.is_void = any(interval.is_empty for interval in limits.values())
        self.box: Box = tuple(_outside(interval) for interval in limits.values())
        self._inside = [] if self.is_void else [_inside(*named) for named in limits.items()]
        self.x: Spot | None = None
        self.value = -inf

    @property
    def level(self) -> float:
        """The record plus the tolerance: where f stays below it, the search is over."""
        return max(self.value, down(self.value + self.tol))

    @property
    def evaluations(self) -> int:
        """How often a formula or a derivative was worked out, at a point or on a box."""
        return sum(g.evaluations for g in (self.f, *self.rows.values()))

    def is_feasible(self, x: Spot) -> bool:
        """Whether `x` provably meets the rows."""
        box = tuple(map(_readings, x)) if self.rows else ()
        try:
            return all(g.over(box)[1] <= 0 for g in self.rows.values())
        except Undefined:
            return False

    def visit(self, x: Spot) -> float:
        """Return an upper bound on f(x), and keep `x` if it is feasible and sets a record."""
        lower, upper = self.f.at(x)
        if lower > self.value:
            inner = self.within_bounds(x)
            lower = lower if inner == x else self.f.at(inner)[0]
            if lower > self.value and self.is_feasible(inner):
                self.x, self.value = inner, lower
        return upper

    def within_bounds(self, x: Spot) -> Spot:
        """The box is rounded outwards, so its very edge may break a bound."""
        return tuple(min(max(t, a), b) for t, (a, b) in zip(x, self._inside, strict=True))

    def refusal(self, fault: object, x: Spot) -> ProblemError:
        pairs = zip(self.problem.variables, x, strict=True)
        place = ", ".join(f"{name} = {round(t, 9) + 0.0:.6g}" for name, t in pairs)
        return ProblemError(
            f"{fault} at or next to {place}: covering needs finite values "
            "on the feasible set and just around it"
        )


def _require_suitable(problem: Problem) -> None:
    require_continuous(problem, "covering")
    for name, row in zip(problem.row_names, problem.constraints, strict=True):
        if row.limits.is_point and not row.is_bound:
            raise ProblemError(
                f"{name} is an equation, which floats seldom meet exactly: "
                "use it to eliminate a variable, or widen it to two inequalities"
            )


def _readings(t: float) -> Range:
    """A range that holds both the float and the decimal that it prints as."""
    printed = Decimal(repr(t))
    return (down(t) if printed < t else t, up(t) if printed > t else t)


def _outside(limits: Interval) -> Range:
    lower, upper = limits
    return (
        -inf if lower is None else enclosure(lower)(())[0],
        inf if upper is None else enclosure(upper)(())[1],
    )


def _inside(name: str, limits: Interval) -> Range:
    a = -inf if limits.lower is None else enclosure(limits.lower)(())[1]
    b = inf if limits.upper is None else enclosure(limits.upper)(())[0]
    a = up(a) if isfinite(a) and _readings(a)[0] < a else a
    b = down(b) if isfinite(b) and _readings(b)[1] > b else b
    if a > b:
        raise ProblemError(f"the bounds of {name} leave no room for a float: substitute its value")
    return a, b
