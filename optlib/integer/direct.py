"""A direct all-integer method, after §3 of Rita Kerge's thesis: every point visited is feasible.

Ours are the renewal of the reference row, the option `prune`, and the certificate.
"""

from dataclasses import dataclass, replace

from sympy import Rational

from optlib.core.errors import ProblemError
from optlib.core.guards import require_integers
from optlib.core.numbers import floor
from optlib.core.options import flag, step_limit
from optlib.core.problem import Problem
from optlib.core.result import Result, Status, Steps, limit_reached
from optlib.integer.bordered import LOWER, Bordered, Column
from optlib.integer.grid import Grid
from optlib.integer.record import BorderedStep, Ending, NamedRow, Record
from optlib.integer.reference import is_reference_row, pivot_column, relaxation, sum_row
from optlib.integer.rounding import all_integer_cut, first_tableau
from optlib.integer.search import Search


@dataclass(frozen=True)
class Move:
    """The choice of a column, and of the non-negative function `source` that gives the cut."""

    column: int
    source: NamedRow
    lengths: tuple[Rational | None, Rational]
    row: int | None = None
    sign: str = ""


@dataclass(frozen=True)
class Branch:
    """A region, the tableau reached in it, and the move to come, if that is already chosen."""

    region: int
    tableau: Bordered
    reference: NamedRow | None
    signs: str = ""
    move: Move | None = None
    is_new: bool = False


def direct(
    problem: Problem, reference: str | None = None, prune: bool = False, max_steps: int = 5000
) -> Result:
    """Solve an all-integer convex quadratic program, walking from integer point to integer point.

    The region must be bounded, and hold the corner where each variable is at its lower bound.
    `reference` names the row to serve first as the reference row. With `prune`, a branch is
    dropped if its relaxation cannot beat the best point. A step is one cut with its exchange.

    >>> from optlib import parse
    >>> result = direct(parse("min (3 x - 4)^2; 0 <= x <= 5; x integer"))
    >>> result.x, result.verify()
    ({'x': 1}, True)
    """
    origin, record = Bordered.of(problem), Record(step_limit(max_steps))
    require_integers(problem, "direct")
    search, prune = Search(problem), flag(prune, "prune")
    start = first_tableau(origin, search.cuts[0])
    sum_row(start)  # refuses a region that is not bounded
    search.offer(start)
    waiting = [Branch(0, start, _named_reference(start, reference))]
    while waiting and not (waiting[-1].move and record.exhausted):
        branch = waiting.pop()
        tableau, record.title = branch.tableau, _title(branch.signs)
        if branch.move:
            waiting.append(carry_out(search, record, branch, branch.move))
        elif min(tableau.C.numerators[0][1:], default=0) >= 0:
            reason = "No entry of the top row is negative: the branch is solved."
            search.settle(branch.region, record.end(Ending(Status.OPTIMAL, tableau), reason))
        elif not (prune and branch.is_new and _is_hopeless(search, record, branch)):
            waiting += reversed(choose(search, branch))
    for branch in waiting:
        search.settle(branch.region, relaxation(branch.tableau))
    return search.result("direct", Steps(record.steps), limit_reached(record.max_steps))


def choose(search: Search, branch: Branch) -> list[Branch]:
    """Give the branch its next move, or part it into two with a move each."""
    tableau, reference = branch.tableau, branch.reference
    if reference is None or not is_reference_row(tableau, reference.entries):
        entries, proof = sum_row(tableau)
        search.cuts[branch.region].append(proof)
        reference = NamedRow("sum", entries)
    branch = replace(branch, reference=reference)
    p = pivot_column(tableau, reference.entries)
    assert p is not None
    rows: list[tuple[int | None, NamedRow]] = [(None, reference)]
    rows += [
        (i, NamedRow(tableau.names[i], tableau.distance(i, LOWER)))
        for i, entries in enumerate(tableau.A.numerators)
        if entries[p] < 0
    ]
    rooms = [floor(entries[0] / -entries[p]) for _, (_, entries) in rows]
    lowest, room = -tableau.C[0, p] / tableau.C[p, p] if tableau.C[p, p] else None, min(rooms)
    if lowest is None or room < 2 * lowest:
        row, source = rows[rooms.index(room)]
        return [replace(branch, move=Move(p, source, (lowest, room), row))]
    u = tableau.C.row(p)
    regions = search.split(branch.region, tableau.in_x(u), gap=0)
    sources = {"+": NamedRow("u", u), "−": NamedRow("-u", tuple(-c for c in u))}
    return [
        Branch(
            region,
            tableau,
            reference,
            branch.signs + sign,
            Move(p, source, (lowest, room), sign=sign),
        )
        for region, (sign, source) in zip(regions, sources.items(), strict=True)
    ]


def carry_out(search: Search, record: Record, branch: Branch, move: Move) -> Branch:
    """Make the cut, and exchange it for the chosen column. Its pivot entry is 1 or -1."""
    tableau, p, reference = branch.tableau, move.column, branch.reference
    assert reference
    entries, proof = all_integer_cut(tableau, move.source.entries, abs(move.source.entries[p]))
    search.cuts[branch.region].append(proof)
    cut = NamedRow(record.new_name("s", tableau), entries)
    reason = _explain(tableau, move, cut)
    record.add(
        BorderedStep(reason, tableau, p, move.row, move.lengths, cut, reference, record.title)
    )
    if move.sign == "+":  # the row stays, to forbid a return to the point that it cuts off
        tableau = tableau.with_row(*cut)
    after = tableau.exchange(p, entries, Column(cut.name, LOWER))
    search.offer(after)
    carried = Grid.of([reference.entries]).substituted(p, Grid.of([entries])).row(0)
    reference = reference._replace(entries=carried)
    return Branch(branch.region, after, reference, branch.signs, is_new=bool(move.sign))


def _is_hopeless(search: Search, record: Record, branch: Branch) -> bool:
    """Bound the branch by its relaxation, and say whether that rules out a better point."""
    search.settle(branch.region, relaxed := relaxation(branch.tableau))
    if hopeless := not search.can_improve(relaxed.tableau.value):
        reason = "The relaxation cannot beat the best point: the branch is dropped."
        record.add(BorderedStep(reason, branch.tableau, title=record.title))
    return hopeless


def _named_reference(tableau: Bordered, name: str | None) -> NamedRow | None:
    if name is None:
        return None
    if name not in tableau.names:
        raise ProblemError(f"reference must name a row: choose from {', '.join(tableau.names)}")
    entries = tableau.distance(tableau.names.index(name), LOWER)
    if not is_reference_row(tableau, entries):
        raise ProblemError(f"{name} cannot be the reference row: it fails the condition T1 or T2")
    return NamedRow(name, entries)


def _title(signs: str) -> str:
    return f"Branch {signs}" if signs else ""


def _explain(tableau: Bordered, move: Move, cut: NamedRow) -> str:
    name = tableau.columns[move.column].name
    cause = "As t2 ≥ 2 t1, we branch on u" if move.sign else "As t2 < 2 t1, a row decides"
    effect = f"{name} rises to {abs(cut.entries[0])}" if cut.entries[0] else "the point stays"
    return f"{cause}. The row of {move.source.name} gives the cut {cut.name}, and {effect}."
