"""What can be re-checked about the end of a descent, without the methods' derivatives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from sympy import Dummy, Expr, Rational, lambdify

from optlib.core.certificates import require_unbounded
from optlib.core.errors import VerificationError, require
from optlib.core.function import symbol
from optlib.core.problem import Problem
from optlib.core.result import Result, Status


@dataclass(frozen=True)
class SmallGradient:
    """The value is the objective's at x, where the gradient is no longer than `tolerance`.

    That is all: such a point need not be near a minimizer.
    """

    tolerance: float

    def verify(self, result: Result) -> None:
        problem = result.problem
        require_approximate(result)
        require(result.bound is None and not result.duals, "a small gradient proves no bound")
        if isinstance(problem, Problem):
            _, gradient = checked_objective(result, self.tolerance)
        else:
            x = np.array([result.x[v] for v in problem.variables], float)
            _require_value(result, problem.value(x))
            gradient = problem.gradient(x)
        require(np.linalg.norm(gradient) <= self.tolerance, "the gradient is not that small")


@dataclass(frozen=True)
class FallingRay:
    """Along ``x + t * direction`` the objective is a polynomial in t that improves without end."""

    direction: Mapping[str, Rational]

    def verify(self, result: Result) -> None:
        problem, t = result.problem, Dummy("t", positive=True)
        require_unbounded(result)
        require(problem.is_unconstrained and not problem.integers, "the problem has constraints")
        ray = {symbol(v): result.x[v] + t * self.direction[v] for v in problem.variables}
        along = problem.objective.expr.xreplace(ray).as_poly(t)
        require(along is not None and along.degree() > 0, "it is no polynomial along the ray")
        require(all(a.is_real for a in along.coeffs()), "the ray is outside the domain")
        require((problem.sign * along.LC()).is_positive, "the objective turns back along the ray")


def require_approximate(result: Result) -> None:
    require(result.status == Status.APPROXIMATE, "a tolerance proves only an approximation")
    complete = isinstance(result.x, Mapping) and set(result.x) == set(result.problem.variables)
    require(complete, "x does not give one number for each variable")


def checked_objective(result: Result, tolerance: float) -> tuple[float, Any]:
    """The objective's value and gradient at x, if the value is right and x is on no ridge."""
    problem, x = result.problem, result.x
    value, gradient, jumps = _differences(problem.objective.expr, problem, x)
    _require_value(result, value)
    # Central differences alone would take the peak of -|x| for a stationary point.
    for (v, limits), jump in zip(problem.box().items(), jumps, strict=True):
        at_end = any(float(end) == float(x[v]) for _, end in limits.sides)
        is_ridge = problem.sign * jump > 2 * tolerance and not at_end
        require(not is_ridge, "x is at a kink, from which the objective improves")
    return value, gradient


def precisely(expression: Expr, problem: Problem, x: Mapping[str, Any]) -> tuple[float, Any]:
    """The value and gradient at `x`, by central differences in 70 digits."""
    value, gradient, _ = _differences(expression, problem, x)
    return value, gradient


def _differences(
    expression: Expr, problem: Problem, x: Mapping[str, Any]
) -> tuple[float, Any, Any]:
    """The value, the gradient, and by how much the slope jumps along each axis."""
    function = lambdify(problem.symbols, expression, "mpmath", dummify=True, docstring_limit=0)
    with mpmath.workdps(70):
        point, h = np.array([mpmath.mpf(float(x[v])) for v in problem.variables]), mpmath.mpf(1e-30)
        shifts = np.diag([h] * len(point))
        try:
            value = function(*point)
            ahead, behind = (np.array([function(*point + s * d) for d in shifts]) for s in (1, -1))
            slopes, jumps = (ahead - behind) / (2 * h), (ahead + behind - 2 * value) / h
            numbers = np.array([value, *slopes, *jumps], complex)
        except (ZeroDivisionError, ValueError) as error:
            raise VerificationError("a function is not defined at x") from error
    require(abs(numbers.imag).max() < 1e-12, "a function is not differentiable at x")
    return numbers.real[0], numbers.real[1 : len(point) + 1], numbers.real[len(point) + 1 :]


def _require_value(result: Result, value: float) -> None:
    agrees = result.value is not None and abs(result.value - value) <= 1e-8 * (1 + abs(value))
    require(agrees, "the value is not the objective at x")
