"""The all-integer cut, and the first tableau of the direct method."""

from dataclasses import replace

from sympy import Rational

from optlib.core.errors import ProblemError
from optlib.core.numbers import floor
from optlib.core.problem import NONNEGATIVE, Interval
from optlib.integer.bordered import LOWER, Bordered, Column
from optlib.integer.grid import Affine, Grid
from optlib.integer.proof import Cut
from optlib.integer.search import terms


def all_integer_cut(tableau: Bordered, source: Affine, divisor: Rational) -> tuple[Affine, Cut]:
    """Divide a non-negative function of z, round its rates up and its constant down."""
    value, *rates = (entry / divisor for entry in source)
    entries = (floor(value), *(-floor(-rate) for rate in rates))
    rounding = terms(tableau, (value, *(-(-rate % 1) for rate in rates)))
    return entries, Cut(value % 1, ((-1 / divisor, tableau.in_x(source)), *rounding))


def first_tableau(origin: Bordered, cuts: list[Cut]) -> Bordered:
    """Give each limit a row of its own, and move to the corner of the lower bounds."""
    n, tableau = len(origin.nonbasic), origin
    sides = [(i, side) for i in range(len(origin.A)) for side in origin.sides(i)]
    for j, name in enumerate(origin.names[:n], 1):
        bounds = [
            d
            for d in (origin.distance(*s) for s in sides)
            if d[j] > 0 and sum(map(bool, d[1:])) == 1
        ]
        if not bounds:
            raise ProblemError(f"direct needs a lower bound on every variable, and {name} has none")
        entries, proof = min((all_integer_cut(origin, d, d[j]) for d in bounds), key=lambda c: c[0])
        cuts.append(proof)
        tableau = tableau.exchange(j, entries, Column(name + "⁻" * bool(entries[0]), LOWER))
    slacks = [(i, side) for i, side in sides if i >= n or side != LOWER]
    names = (
        origin.side_name(i, s) if i < n or len(origin.sides(i)) > 1 else origin.names[i]
        for i, s in slacks
    )
    tableau = replace(
        tableau,
        names=(*origin.names[:n], *names),
        limits=(*map(Interval, tableau.point), *[NONNEGATIVE] * len(slacks)),
        A=Grid.of([*tableau.A.rows()[:n], *(tableau.distance(*s) for s in slacks)]),
    )
    if broken := tableau.first_broken():
        raise ProblemError(
            f"direct starts at the corner {tableau.point} of the lower bounds, which must be "
            f"feasible, but {tableau.names[broken[0]]} is broken there: use 'branch-and-bound'"
        )
    return tableau
