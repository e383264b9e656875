"""Beale's method with two-sided bounds, after §1 of Rita Kerge's thesis.

Ours are the search for a first feasible tableau, the rule against cycling, the renewal of free
variables whose numbers have grown long, and the certificates.
"""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Rational

from optlib.core.certificates import DualSolution, FarkasVector, Ray
from optlib.core.guards import refuse_integers
from optlib.core.numbers import ZERO
from optlib.core.options import step_limit
from optlib.core.problem import Problem
from optlib.core.result import Result, Status, Steps
from optlib.integer.bordered import LOWER, UPPER, Bordered, Column
from optlib.integer.grid import Affine
from optlib.integer.record import BorderedStep, Ending, Record

LONG = 10**30
"""Free variables are defined by earlier ones, so their numbers grow. Past this they are renewed."""
Block = tuple[Rational, int, int]
"""A step length, and the row and side whose limit is reached there."""


def beale(problem: Problem, max_steps: int = 10_000) -> Result:
    """Minimize a convex, or maximize a concave, quadratic under linear constraints, exactly.

    >>> from optlib import parse
    >>> result = beale(parse("min (x - 2)^2 + (y - 1)^2; x + y <= 2"))
    >>> result.x, result.value, result.duals, result.verify()
    ({'x': 3/2, 'y': 1/2}, 1/2, (-1,), True)
    """
    start, record = Bordered.of(problem).at_bounds(), Record(step_limit(max_steps))
    refuse_integers(problem, "beale")
    return _result(problem, minimize(start, record), record)


def minimize(tableau: Bordered, record: Record) -> Ending:
    """Make the tableau feasible, and then optimal."""
    ending = make_feasible(tableau, record)
    return descend(ending.tableau, record) if ending.status == Status.OPTIMAL else ending


def descend(tableau: Bordered, record: Record) -> Ending:
    """From a feasible tableau, move one non-basic variable at a time while the objective falls."""
    stalled = False
    while move := entering(tableau, tableau.C.numerators[0], stalled):
        p, sign = move
        name = tableau.columns[p].name
        lowest = abs(tableau.C[0, p]) / tableau.C[p, p] if tableau.C[p, p] else None
        lower, upper = (first_block(tableau, p, sign, side) for side in (LOWER, UPPER))
        block = min(filter(None, (lower, upper)), default=None)
        if lowest is None and block is None:
            reason = f"The objective improves without end as {name} moves, and no row blocks it."
            return record.end(Ending(Status.UNBOUNDED, tableau, p, sign), reason)
        if record.exhausted:
            return record.give_up(tableau)
        if block is None or (lowest is not None and lowest <= block[0]):
            row, stalled = None, False
            after = tableau.exchange(p, tableau.C.row(p), Column(record.new_name("u", tableau)))
            event = "the objective stops improving"
        else:
            length, row, side = block
            after, stalled = tableau.to_limit(p, row, side), length == 0
            if not stalled and after.C.denominator > LONG:
                after = after.with_plain_free_variables()
            event = _reaches(tableau, row, side)
        lengths = (lowest, *(b[0] if b else None for b in (lower, upper)))
        reason = _explain(tableau, after, p, sign, event)
        record.add(BorderedStep(reason, tableau, p, row, lengths, title=record.title))
        tableau = after
    reason = "No non-basic variable can improve the objective, so this tableau is optimal."
    return record.end(Ending(Status.OPTIMAL, tableau), reason)


def make_feasible(tableau: Bordered, record: Record) -> Ending:
    """Bring the rows within their limits one by one, never letting go of one that is within."""
    stalled = False
    while broken := tableau.first_broken():
        k, side = broken
        distance = tableau.distance(k, side)
        move = entering(tableau, [-rate for rate in distance], stalled)
        if move is None or tableau.limits[k].is_empty:
            reason = f"Nothing can bring {tableau.names[k]} within its limits."
            return record.end(Ending(Status.INFEASIBLE, tableau, k, side), reason)
        if record.exhausted:
            return record.give_up(tableau)
        p, sign = move
        arrival = (abs(distance[0] / distance[p]), k, side)
        blocks = (first_block(tableau, p, sign, side) for side in (LOWER, UPPER))
        length, row, side = min([arrival, *filter(None, blocks)])
        after, stalled = tableau.to_limit(p, row, side), length == 0
        reason = f"{tableau.names[k]} is beyond a limit. "
        reason += _explain(tableau, after, p, sign, _reaches(tableau, row, side))
        record.add(BorderedStep(reason, tableau, p, row, title=record.title or "Phase I"))
        tableau = after
    return Ending(Status.OPTIMAL, tableau)


def entering(
    tableau: Bordered, slopes: Sequence[Rational | int], stalled: bool = False
) -> tuple[int, int] | None:
    """A column, and the way to move it downhill. Free variables come first."""
    for j in tableau.free:
        if slopes[j]:
            return j, -1 if slopes[j] > 0 else 1
    falling = [j for j in tableau.nonbasic if slopes[j] < 0 and not tableau.is_fixed(j)]
    if not falling:
        return None
    # While the point stands still, Bland's rule prevents a cycle.
    return min(falling, key=lambda j: (tableau.columns[j].row or 0) if stalled else slopes[j]), 1


def first_block(tableau: Bordered, p: int, sign: int, side: int) -> Block | None:
    """Where a row that is within its limits first reaches the one on `side`, as z_p moves."""
    scale = tableau.A.denominator
    blocks = [
        (Rational(sign * (end.p * scale - row[0] * end.q), end.q * row[p]), i, side)
        for i, row in enumerate(tableau.A.numerators)
        if sign * side * row[p] < 0
        and (end := tableau.limit(i, side)) is not None
        and not tableau.broken_side(i)
    ]
    return min(blocks, default=None)


def ray(ending: Ending) -> dict[str, Rational]:
    """The direction in which an unbounded run leaves."""
    tableau = ending.tableau
    return {v: ending.sign * tableau.A[i, ending.index] for i, v in enumerate(tableau.solution())}


def _reaches(tableau: Bordered, row: int, side: int) -> str:
    return f"{tableau.names[row]} reaches its {'lower' if side == LOWER else 'upper'} limit"


def _explain(tableau: Bordered, after: Bordered, p: int, sign: int, event: str) -> str:
    old, new = tableau.columns[p].name, after.columns[p].name
    return f"{old} {'rises' if sign > 0 else 'falls'} until {event}, and {new} takes its column."


def _result(problem: Problem, ending: Ending, record: Record) -> Result:
    tableau, steps = ending.tableau, Steps(record.steps)
    result = Result(problem, "beale", ending.status, steps=steps, message=steps[-1].reason)
    if ending.status == Status.INFEASIBLE:
        weights = _by_row(tableau, tableau.distance(ending.index, ending.sign))
        weights[ending.index] -= ending.sign
        return replace(result, certificate=FarkasVector(tuple(weights[len(problem.variables) :])))
    if tableau.first_broken():
        return result
    result = replace(result, x=tableau.solution())
    if ending.status == Status.UNBOUNDED:
        return replace(result, certificate=Ray(ray(ending)))
    result = replace(result, value=-problem.sign * tableau.value)
    if ending.status == Status.INCONCLUSIVE:
        return result
    halves = _by_row(tableau, tableau.C.row(0))[len(problem.variables) :]
    duals = tuple(-2 * problem.sign * half for half in halves)
    return replace(result, duals=duals, bound=result.value, certificate=DualSolution(duals))


def _by_row(tableau: Bordered, function: Affine) -> list[Rational]:
    """The function's coefficients, each passed to the row that its column measures."""
    weights = [ZERO] * len(tableau.A)
    for column, coefficient in zip(tableau.columns, function, strict=True):
        if column.row is not None:
            weights[column.row] = column.side * coefficient
    return weights
