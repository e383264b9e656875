"""Rows and bounds taken one limit at a time, as ``side * (function - end) <= 0``."""

from collections.abc import Callable

from sympy import Expr

from optlib.core.function import Function
from optlib.core.numbers import ONE
from optlib.core.problem import Constraint, Interval, Problem


def signed_ends(limits: Interval) -> list[tuple[int, Expr]]:
    """The limits that exist, as (side, end): side -1 for the lower one, and 1 for the upper."""
    return [(side, end) for side, end in zip((-1, 1), limits, strict=True) if end is not None]


def rows_and_bounds(problem: Problem) -> list[tuple[Function, Interval]]:
    """Each row's function with its limits, and then each variable with its bounds."""
    rows = [(row.function, row.limits) for row in problem.constraints]
    return rows + [(Function({v: ONE}), limits) for v, limits in problem.bounds.items()]


def inequalities(
    problem: Problem, skip: Callable[[Constraint], bool]
) -> list[tuple[int, int, Expr]]:
    """Each limit of each row not skipped, as (row, side, g) with ``g <= 0``."""
    return [
        (i, side, side * (row.function.expr - end))
        for i, row in enumerate(problem.constraints)
        if not skip(row)
        for side, end in signed_ends(row.limits)
    ]
