"""Descent within linear constraints, along directions of the reader's choice."""

import math
from collections.abc import Iterable
from typing import Any

from optlib.core.errors import ProblemError
from optlib.core.guards import feasible_point, require_linear_rows
from optlib.core.problem import Problem
from optlib.core.result import Result, Status, Steps
from optlib.core.sides import rows_and_bounds
from optlib.smooth.descent import Move, Stop, descend
from optlib.smooth.line_search import minimize_along
from optlib.smooth.objective import Objective, Vector


def feasible_directions(
    problem: Problem, start: object, directions: Iterable[object], max_steps: int = 100
) -> Result:
    """Go along each direction in turn, to the best feasible point on it, in exact arithmetic.

    The objective must be linear or quadratic. Good moves can converge to a bad point, so the
    result is always inconclusive; `frank_wolfe` chooses directions for which they cannot.

    >>> from optlib import parse
    >>> feasible_directions(parse("min x + y; x, y >= 0"), (2, 0), [(-2, 1)]).x
    {'x': 0, 'y': 1}
    """
    f = Objective.of(problem, exact=True)
    require_linear_rows(problem)
    if not isinstance(directions, Iterable):
        raise ProblemError("directions must be a list of vectors")
    x, unused = f.point(feasible_point(problem, start, "the start")), iter(directions)

    def rule(x: Vector, g: Vector) -> Move | Stop:
        if (given := next(unused, None)) is None:
            return Stop.LIMIT
        p = f.point(given, "a direction")
        if g @ p >= 0:
            raise ProblemError(f"{tuple(p)} does not improve the objective at {tuple(x)}")
        if (limit := _longest_step(problem, x, p)) == 0:
            raise ProblemError(f"{tuple(p)} leaves the feasible set at {tuple(x)}")
        return Move(p, minimize_along(f, x, p, limit), "To the best feasible point of the line.")

    run = descend(f, x, rule, max_steps)
    ending = (Status.INCONCLUSIVE, run.steps[-1].value, _named(problem, run.x))
    steps, message = Steps(run.steps), run.stop.value
    return Result(problem, "feasible-directions", *ending, steps=steps, message=message)


def _longest_step(problem: Problem, x: Vector, p: Vector) -> Any:
    """The ratio test: the largest t for which x + t p is feasible."""
    here, way = _named(problem, x), _named(problem, p)
    rows = [(f.at(here), f.slope(way), limits) for f, limits in rows_and_bounds(problem)]
    ratios = [
        (end - level) / rate
        for level, rate, (lower, upper) in rows
        if rate and (end := upper if rate > 0 else lower) is not None
    ]
    return min(ratios, default=math.inf)


def _named(problem: Problem, x: Vector) -> dict[str, Any]:
    return dict(zip(problem.variables, x, strict=True))
