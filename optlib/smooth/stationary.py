"""Stationary points, found and classified exactly."""

from collections.abc import Iterator
from itertools import chain

import sympy
from sympy import hessian, oo
from sympy.calculus.util import continuous_domain

from optlib.core.errors import ProblemError
from optlib.core.options import flag
from optlib.core.problem import Problem
from optlib.smooth.candidates import (
    Candidate,
    Candidates,
    gather,
    is_defined,
    is_inside,
    require_smooth,
)
from optlib.smooth.classify import Kind, curvature_test, derivative_test
from optlib.smooth.equations import real_solutions
from optlib.smooth.time_limit import SECONDS


def stationary_points(problem: Problem, ends: bool = False, seconds: float = SECONDS) -> Candidates:
    """The points strictly within the bounds where the gradient exists and is zero.

    With `ends`, the ends of a single variable's interval are classified too. If the list
    may be incomplete, or SymPy needs more than `seconds`, the answer's `doubt` says so.

    >>> from optlib import parse
    >>> [(p.x, p.kind) for p in stationary_points(parse("min 3 x^4 - 4 x^3"))]
    [({'x': 0}, 'neither'), ({'x': 1}, 'minimum')]
    """
    require_smooth(problem, "stationary_points")
    for name, row in zip(problem.row_names, problem.constraints, strict=True):
        if not row.is_bound:
            raise ProblemError(f"{name} is not a bound: for equations, use lagrange_points")
    if flag(ends, "ends") and len(problem.variables) > 1:
        raise ProblemError("only a problem in one variable has ends")
    finders = (_ends, _inner, _gaps) if ends else (_inner,)
    return gather(problem, lambda: chain(*(find(problem) for find in finders)), seconds)


def _inner(problem: Problem) -> Iterator[Candidate | str]:
    f, x, box = problem.objective.expr, problem.symbols, problem.box()
    gradient = [f.diff(s) for s in x]
    solutions, doubt = real_solutions(gradient, x, _span(problem))
    yield doubt
    for point in solutions:
        if not (is_inside(point, box) and is_defined([f], point)):
            continue
        if not is_defined(gradient, point):
            yield f"the gradient's formula fails at {point}"
        elif len(x) == 1:
            yield Candidate.at(problem, point, derivative_test(f, x[0], point[x[0]]))
        else:
            yield Candidate.at(problem, point, curvature_test(hessian(f, x).xreplace(point)))


def _ends(problem: Problem) -> Iterator[Candidate]:
    f, [x], [limits] = problem.objective.expr, problem.symbols, problem.box().values()
    for end, side, name in ((limits.lower, 1, "left"), (limits.upper, -1, "right")):
        if end is None or limits.is_empty or not is_defined([f], {x: end}):
            continue
        if limits.is_point:
            yield Candidate.at(problem, {x: end}, (Kind.ISOLATED, "the only feasible point"))
            return
        kind, reason = derivative_test(f, x, end, side)
        yield Candidate.at(problem, {x: end}, (kind, f"{name} end; {reason}"))


def _gaps(problem: Problem) -> Iterator[str]:
    """The ends and the stationary points are all the candidates only if f is smooth in between."""
    f, [x], inside = problem.objective.expr, problem.symbols, _span(problem).interior
    if any(
        inside != continuous_domain(g, x, inside) for g in (f, f.diff(x)) if not g.is_polynomial(x)
    ):
        yield "the objective or its derivative is undefined somewhere between the ends"


def _span(problem: Problem) -> sympy.Set:
    lower, upper = problem.box()[problem.variables[0]]
    return sympy.Interval(-oo if lower is None else lower, oo if upper is None else upper)
