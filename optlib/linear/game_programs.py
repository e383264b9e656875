"""From a matrix game to linear programs, and from a linear program to a game."""

from dataclasses import replace

from optlib.core.guards import require_kind
from optlib.core.numbers import ZERO, exact
from optlib.core.problem import Problem
from optlib.linear.forms import standard_form
from optlib.linear.game import MatrixGame


def row_program(game: MatrixGame) -> Problem:
    """Maximize what the mixture x of the rows is sure to win, v."""
    require_kind(game, MatrixGame, "row_program")
    return _guarantee(list(zip(*game.payoff, strict=True)), ">=", "x", "v")


def column_program(game: MatrixGame) -> Problem:
    """Minimize what the mixture y of the columns can lose, w."""
    require_kind(game, MatrixGame, "column_program")
    return replace(_guarantee(list(game.payoff), "<=", "y", "w"), sense="min")


def scaled_program(game: MatrixGame, shift: object = 0) -> Problem:
    """``max sum(q), (A + shift) q <= 1, q >= 0``.

    If the value v of the game exceeds ``-shift``, the maximum is ``1 / (v + shift)``.
    """
    require_kind(game, MatrixGame, "scaled_program")
    shift, names = exact(shift, "the shift"), [f"q{j + 1}" for j in range(len(game.columns))]
    A = [[a + shift for a in row] for row in game.payoff]
    return Problem.from_arrays([1] * len(names), A, [1] * len(A), variables=names)


def symmetric_game(problem: Problem) -> MatrixGame:
    """The game whose optimal strategies ``(y, x, t)`` with t > 0 solve `problem` and its dual.

    The solutions are x/t and y/t, and belong to the standard form of `problem`.
    """
    standard = standard_form(problem).problem
    names, rows = standard.variables, standard.constraints
    A = [[row.function.linear.get(v, ZERO) for v in names] for row in rows]
    b = [row.limits.sides[0][1] for row in rows]
    c = [standard.objective.linear.get(v, ZERO) for v in names]
    m, n = len(b), len(c)
    payoff = [
        *([*[0] * m, *A[i], -b[i]] for i in range(m)),
        *([*(-row[j] for row in A), *[0] * n, c[j]] for j in range(n)),
        [*b, *(-cost for cost in c), 0],
    ]
    choices = [*(f"y{i + 1}" for i in range(m)), *(f"x{j + 1}" for j in range(n)), "t"]
    return MatrixGame(payoff, choices, choices)


def _guarantee(replies: list[tuple[object, ...]], relation: str, stem: str, level: str) -> Problem:
    size = len(replies[0])
    return Problem.from_arrays(
        [*[0] * size, 1],
        [*([*reply, -1] for reply in replies), [*[1] * size, 0]],
        [*[0] * len(replies), 1],
        [*[relation] * len(replies), "="],
        bounds=[*[(0, None)] * size, (None, None)],
        variables=[*(f"{stem}{k + 1}" for k in range(size)), level],
    )
