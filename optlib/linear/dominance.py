"""Shrinking a game by striking out the choices that a mixture of others strictly beats."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Rational

from optlib.core.displayable import Displayable
from optlib.core.guards import require_kind
from optlib.core.numbers import ONE
from optlib.core.result import Step, Steps
from optlib.linear.game import MatrixGame
from optlib.linear.minimax import minimax


@dataclass(frozen=True, repr=False)
class Removal(Step):
    """In `game`, the row or column `removed` is worse for its player than the mixture `by`."""

    game: MatrixGame
    removed: str
    by: Mapping[str, Rational]


@dataclass(frozen=True, repr=False)
class Reduction(Displayable):
    """The `game` that is left after the removals in `steps`."""

    game: MatrixGame
    steps: Steps


def eliminate_dominated(game: MatrixGame) -> Reduction:
    """Remove strictly dominated rows and columns for as long as there are any.

    >>> eliminate_dominated(MatrixGame([[3, 0], [0, 3], [1, 1]])).game.rows
    ('r1', 'r2')
    """
    require_kind(game, MatrixGame, "eliminate_dominated")
    steps: list[Removal] = []
    while True:
        if found := _dominated_row(game):
            kind, smaller = "Row", _without_row(game, found[0])
        elif found := _dominated_row(game.swapped()):
            kind, smaller = "Column", _without_row(game.swapped(), found[0]).swapped()
        else:
            return Reduction(game, Steps(steps))
        name, mixture = found
        better = " + ".join(v if t == 1 else f"{t} {v}" for v, t in mixture.items())
        steps.append(Removal(f"{kind} {name} is strictly dominated by {better}.", game, *found))
        game = smaller


def _dominated_row(game: MatrixGame) -> tuple[str, dict[str, Rational]] | None:
    """A mixture beats a row everywhere if it wins the game of the differences from that row."""
    maxima = game.column_maxima
    for name, row in zip(game.rows, game.payoff, strict=True):
        if any(a == greatest for a, greatest in zip(row, maxima, strict=True)):
            continue  # a best reply to some column
        others = _without_row(game, name)
        gains = [[b - a for a, b in zip(row, other, strict=True)] for other in others.payoff]
        differences = MatrixGame(gains, others.rows)
        if (margin := differences.lower_value) > 0:
            return name, {others.rows[differences.row_minima.index(margin)]: ONE}
        if (best := minimax(differences)).value > 0:
            return name, {other: t for other, t in best.x.items() if t}
    return None


def _without_row(game: MatrixGame, name: str) -> MatrixGame:
    kept = {v: row for v, row in zip(game.rows, game.payoff, strict=True) if v != name}
    return MatrixGame(list(kept.values()), kept, game.columns)
