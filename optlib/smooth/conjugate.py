"""Conjugate gradients, and descent along given conjugate directions."""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

from optlib.core.errors import ProblemError
from optlib.core.numbers import matrix
from optlib.core.options import one_of, positive, whole_number
from optlib.core.result import Result
from optlib.smooth.black_box import Callback
from optlib.smooth.descent import Move, Stop, descend
from optlib.smooth.line_search import minimize_along
from optlib.smooth.objective import Vector, norm, unconstrained
from optlib.smooth.verdict import verdict

FORMULAS: dict[str, Callable[[Vector, Vector], Any]] = {
    "polak-ribiere": lambda g, old: g @ (g - old) / (old @ old),
    "fletcher-reeves": lambda g, old: g @ g / (old @ old),
}
"""The share of the old direction in the new one, from the new gradient and the old."""


def conjugate_gradient(
    problem: object,
    start: object = None,
    formula: str = "polak-ribiere",
    restart: int | None = None,
    tol: float = 1e-8,
    max_steps: int = 10_000,
    exact: bool | None = None,
    grad: Callback | None = None,
) -> Result:
    """Minimize along the negative gradient plus a share of the last direction, and repeat.

    The last direction is forgotten every `restart` steps, if that is given, and whenever the
    new one would not lead downhill. The other arguments are those of
    `optlib.smooth.newton.newton`. An exact run ignores `tol`, and goes on to the minimizer.

    >>> from optlib import parse
    >>> result = conjugate_gradient(parse("min x^2 + 2 y^2"), start=(2, 1))
    >>> result.status, [step.x for step in result.steps]
    ('optimal', [(2, 1), (2/3, -1/3), (0, 0)])
    """
    share = FORMULAS[one_of(formula, "formula", FORMULAS)]
    restart = None if restart is None else whole_number(restart, "restart", least=1)
    f, x = unconstrained(problem, start, exact, grad)
    tol = positive(tol, "tol")
    old_g, old_p, k = x, x, 0

    def rule(x: Vector, g: Vector) -> Move | Stop:
        nonlocal old_g, old_p, k
        if not any(g) or (not f.exact and norm(g) <= tol):
            return Stop.CONVERGED
        p, reason = -g, "Along the negative gradient."
        if k % restart if restart else k:
            beta = share(g, old_g)
            if g @ (bent := -g + beta * old_p) < 0:
                p, reason = bent, f"The last direction is added with weight {float(beta):.4g}."
        old_g, old_p, k = g, p, k + 1
        return Move(p, minimize_along(f, x, p), reason)

    return verdict(f, descend(f, x, rule, max_steps), "conjugate-gradient", tol)


def conjugate_directions(
    problem: object, directions: Iterable[object], start: object = None
) -> Result:
    """Minimize a quadratic exactly along each of the mutually conjugate `directions` in turn.

    >>> from optlib import parse
    >>> conjugate_directions(parse("min x^2 + x*y + y^2 - x"), [(1, 0), (1, -2)]).x
    {'x': 2/3, 'y': -1/3}
    """
    f, x = unconstrained(problem, start, exact=True)
    Q = f.hessian(x)
    lines = [f.point(row, "a direction") for row in matrix(directions, "the directions")]
    if any(p @ Q @ p <= 0 for p in lines):
        raise ProblemError("each direction p needs p'Qp > 0")
    for (i, p), (j, q) in combinations(enumerate(lines, 1), 2):
        if p @ Q @ q != 0:
            raise ProblemError(f"directions {i} and {j} are not conjugate")
    unused = iter(lines)

    def rule(x: Vector, g: Vector) -> Move | Stop:
        if not any(g):
            return Stop.CONVERGED
        if (p := next(unused, None)) is None:
            return Stop.LIMIT
        return Move(p, minimize_along(f, x, p), "To the lowest point along the next direction.")

    return verdict(f, descend(f, x, rule, len(lines)), "conjugate-directions", 0)
