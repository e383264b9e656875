"""The least of several affine functions, maximized or minimized by linear programming."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Expr, oo

from optlib.core.errors import ProblemError
from optlib.core.function import Function
from optlib.core.guards import require_linear
from optlib.core.names import fresh_name, natural_order
from optlib.core.numbers import ONE, ZERO
from optlib.core.problem import Constraint, Interval, Problem
from optlib.core.result import Result, Status
from optlib.linear.two_phase import two_phase


def max_min(pieces: Sequence[Expr], region: Problem) -> Problem:
    """The linear program that maximizes the least piece over the feasible set of `region`.

    Its last variable z stays below every piece. The objective of `region` is not used.

    >>> from sympy.abc import x
    >>> from optlib import solve
    >>> solve(max_min([x, 3 - 2 * x], Problem.from_sympy(0, [x >= 0]))).x
    {'x': 1, 'z': 1}
    """
    functions, region = _checked(pieces, region)
    z = fresh_name("z", set(region.variables))
    below = [
        Constraint.of(Function({**(-f).linear, z: ONE}, -f.constant), Interval(None, ZERO))
        for f in functions
    ]
    return replace(
        region,
        sense="max",
        objective=Function({z: ONE}),
        constraints=(*region.constraints, *below),
        variables=(*region.variables, z),
    )


def min_min(pieces: Sequence[Expr], region: Problem) -> list[Result]:
    """Minimize each piece by itself. The first result, the lowest, minimizes the least piece."""
    functions, region = _checked(pieces, region)
    results = [two_phase(replace(region, sense="min", objective=f)) for f in functions]
    infinite = {Status.UNBOUNDED: -oo, Status.INFEASIBLE: oo, Status.INCONCLUSIVE: oo}
    return sorted(results, key=lambda result: infinite.get(result.status, result.value))


def _checked(pieces: Sequence[Expr], region: Problem) -> tuple[list[Function], Problem]:
    """The pieces as functions, and the region with any further variables that they use."""
    require_linear(region)
    if isinstance(pieces, str) or not isinstance(pieces, Sequence) or not pieces:
        raise ProblemError("the pieces are a list of one or more affine SymPy expressions")
    functions = [Function.of(piece) for piece in pieces]
    if curved := [f.expr for f in functions if not f.is_linear]:
        raise ProblemError(f"each piece must be affine with rational data, but one is {curved[0]}")
    extra = natural_order(v for f in functions for v in f.variables if v not in region.variables)
    return functions, replace(region, variables=(*region.variables, *extra))
