"""What a search of an interval can claim, checked against the problem as stated."""

from dataclasses import dataclass
from math import isclose

from sympy import Expr, Float

from optlib.core.certificates import require_infeasible
from optlib.core.errors import require
from optlib.core.result import Result, Status
from optlib.smooth.poles import may_have_pole

DIGITS = 60


@dataclass(frozen=True)
class LocalBracket:
    """Each end of [a, b] is no better than x, or is an end of the problem's interval.

    A continuous objective then has a local optimum in [a, b]. Values are compared to
    nearly `DIGITS` digits, not exactly.
    """

    a: float
    b: float
    tol: float

    def verify(self, result: Result) -> None:
        problem = result.problem
        require(result.status == Status.APPROXIMATE, "a bracket proves only a local estimate")
        require(result.bound is None and result.duals is None, "a bracket proves no bound or dual")
        [(name, limits)] = problem.box().items()
        require(set(result.x or ()) == {name}, "x does not give the one variable")
        x, (lower, upper) = result.x[name], map(float, limits)
        require(lower <= self.a <= x <= self.b <= upper, "x is not in a feasible bracket")
        require(self.b - self.a <= self.tol, "the bracket is longer than the tolerance")
        f = problem.objective.expr
        require(not may_have_pole(f, self.a, self.b), "the objective may have a pole here")

        def at(t: float) -> Expr:
            value = f.xreplace({problem.symbols[0]: Float(float(t), 2 * DIGITS)}).evalf(2 * DIGITS)
            require(value.is_real, f"the objective is not defined at {t}")
            return value

        here = at(x)
        noise = (1 + abs(here)) / 10 ** (DIGITS - 10)
        agrees = result.value is not None and isclose(here, result.value, abs_tol=noise)
        require(agrees, "the value is not the objective at x")
        for end in {self.a, self.b} - {lower, upper}:
            require(problem.sign * (at(end) - here) <= noise, f"the end {end} is better than x")


@dataclass(frozen=True)
class EmptyInterval:
    """The limits on some variable contradict each other."""

    def verify(self, result: Result) -> None:
        require_infeasible(result, "an empty interval")
        box = result.problem.box().values()
        require(any(limits.is_empty for limits in box), "the limits leave room for a point")
