"""The reference row, which chooses the direct method's columns so that it cannot stall for ever."""

from dataclasses import replace

from optlib.core.errors import ProblemError
from optlib.core.numbers import ONE, floor
from optlib.core.result import Status
from optlib.integer.beale import descend
from optlib.integer.bordered import Bordered
from optlib.integer.grid import Affine, Grid
from optlib.integer.proof import Cut
from optlib.integer.record import Ending, Record
from optlib.integer.search import terms


def long_column(tableau: Bordered, j: int) -> Affine:
    """The vector B_j, as far as the rows of x. They are independent, and settle any comparison."""
    return tableau.C[0, j], *(-tableau.A[i - 1, j] for i in tableau.nonbasic)


def scaled_column(tableau: Bordered, reference: Affine, j: int) -> Affine:
    """The vector B*_j."""
    return tuple(entry / -reference[j] for entry in long_column(tableau, j))


def pivot_column(tableau: Bordered, reference: Affine) -> int | None:
    """Among the columns where the reference row is negative, the one with the least B*_j."""
    negative = [j for j in tableau.nonbasic if reference[j] < 0]
    return min(negative, key=lambda j: scaled_column(tableau, reference, j), default=None)


def is_reference_row(tableau: Bordered, reference: Affine) -> bool:
    """The conditions T1 and T2."""
    if (p := pivot_column(tableau, reference)) is None:
        return False
    least = scaled_column(tableau, reference, p)
    others = [j for j in tableau.nonbasic if reference[j] >= 0]
    first = all(next(filter(None, long_column(tableau, j))) > 0 for j in others)
    return first and all(
        scaled_column(tableau, reference, j) < least for j in others if reference[j]
    )


def sum_row(tableau: Bordered) -> tuple[Affine, Cut]:
    """The row that says the non-basic variables add up to at most their maximum, with its proof."""
    n = len(tableau.nonbasic)
    minus_sum = Grid(((0, *[-1] * n), *[(-1, *[0] * n)] * n), 2)
    ending = relaxation(replace(tableau, C=minus_sum))
    if ending.status == Status.UNBOUNDED:
        raise ProblemError("direct needs a bounded feasible region")
    most, weights = -ending.tableau.value, tuple(-2 * c for c in ending.tableau.C.row(0))
    return (floor(most), *[-ONE] * n), Cut(most % 1, terms(ending.tableau, weights))


def relaxation(tableau: Bordered) -> Ending:
    """Beale's solution over the tableau's rows, with its non-basic variables non-negative."""
    for j in tableau.nonbasic:
        tableau = tableau.restricted(j)
    return descend(tableau, Record())
