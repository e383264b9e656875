"""The dual of any linear program, and complementary slackness."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sympy import Rational

from optlib.core.function import Function
from optlib.core.guards import feasible_point, require_linear
from optlib.core.names import split_index
from optlib.core.numbers import ONE, ZERO
from optlib.core.problem import FREE, NONNEGATIVE, Constraint, Interval, Problem

NONPOSITIVE = Interval(None, ZERO)


class _Side(NamedTuple):
    """The condition ``function (relation) rhs``, and the name of its dual variable."""

    name: str
    function: Function
    relation: str
    rhs: Rational


def dual(problem: Problem) -> Problem:
    """The dual program: a variable ``y<i>`` for row i, and a row named after each variable.

    A row with two different limits gets ``y<i>`` for the lower and ``y<i>'`` for the upper.
    A bound that is not a sign counts as one more row, after the others. The letter is x
    if `problem` uses y.

    >>> dual(Problem.from_arrays([4, 3], [[2, 1], [1, 1]], [16, 10]))
    minimize 16 y1 + 10 y2
    subject to
      x1: 2 y1 + y2 >= 4
      x2: y1 + y2 >= 3
      y1, y2 >= 0
    """
    require_linear(problem)
    sides, maximum = list(_sides(problem)), problem.sense == "max"
    natural, reverse = ("<=", ">=") if maximum else (">=", "<=")
    sign_for = {natural: NONNEGATIVE, reverse: NONPOSITIVE, "=": FREE}
    relation_for = {NONNEGATIVE: reverse, NONPOSITIVE: natural, FREE: "="}
    columns: dict[str, dict[str, Rational]] = {v: {} for v in problem.variables}
    for side in sides:
        for v, a in side.function.linear.items():
            columns[v][side.name] = a
    rows = []
    for v, column in columns.items():
        relation, cost = relation_for[_sign(problem.bounds[v])], problem.objective.linear.get(v)
        rows.append(Constraint(Function(column), Interval.of(relation, cost or ZERO), v))
    return Problem(
        "min" if maximum else "max",
        Function.of_terms(((side.name, side.rhs) for side in sides), problem.objective.constant),
        tuple(rows),
        tuple(side.name for side in sides),
        {side.name: sign_for[side.relation] for side in sides},
    )


def complementary(problem: Problem, x: object) -> Problem:
    """The dual, cut down to the solutions that are complementary to the feasible point `x`.

    Its feasible points are the optimal dual solutions if `x` is optimal; otherwise it has none.

    >>> complementary(Problem.from_arrays([4, 3], [[2, 1], [1, 1]], [16, 10]), [8, 0])
    minimize 16 y1 + 10 y2
    subject to
      x1: 2 y1 + y2 = 4
      x2: y1 + y2 >= 3
      y1 >= 0
      0 <= y2 <= 0
    """
    prices, point = dual(problem), feasible_point(problem, x)
    idle = [side.name for side in _sides(problem) if side.function.at(point) != side.rhs]
    rows = [
        replace(row, limits=Interval.of("=", row.limits.sides[0][1])) if point[row.name] else row
        for row in prices.constraints
    ]
    bounds = {**prices.bounds, **dict.fromkeys(idle, Interval(ZERO, ZERO))}
    return replace(prices, constraints=tuple(rows), bounds=bounds)


def _sign(bounds: Interval) -> Interval:
    return NONNEGATIVE if bounds.lower == 0 else NONPOSITIVE if bounds.upper == 0 else FREE


def _sides(problem: Problem) -> Iterator[_Side]:
    letter = "x" if {split_index(v.rstrip("'"))[0] for v in problem.variables} == {"y"} else "y"
    rows = [(row.function, row.limits) for row in problem.constraints]
    for v, bounds in problem.bounds.items():
        ends = zip(bounds, _sign(bounds), strict=True)
        rest = Interval(*(end if signed is None else None for end, signed in ends))
        if rest != FREE:
            rows.append((Function({v: ONE}), rest))
    for i, (function, limits) in enumerate(rows, 1):
        for primes, (relation, rhs) in enumerate(limits.sides):
            yield _Side(f"{letter}{i}" + "'" * primes, function, relation, rhs)
