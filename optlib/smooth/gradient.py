"""Gradient methods: move against the gradient, by a fixed step or by a line search."""

from optlib.core import numbers
from optlib.core.errors import ProblemError
from optlib.core.options import flag, positive
from optlib.core.result import Result
from optlib.smooth.black_box import Callback
from optlib.smooth.descent import Move, Stop, descend
from optlib.smooth.line_search import backtrack, minimize_along
from optlib.smooth.objective import Vector, norm, unconstrained
from optlib.smooth.verdict import verdict


def gradient(
    problem: object,
    start: object = None,
    step: float | None = None,
    tol: float = 1e-6,
    max_steps: int = 30_000,
    exact: bool = False,
    grad: Callback | None = None,
) -> Result:
    """Repeat ``x -= step * gradient`` until the gradient is no longer than `tol`.

    Without a `step`, each one is found by Armijo's rule: halve until the gain is enough.
    The other arguments are those of `optlib.smooth.newton.newton`.

    >>> from optlib import parse
    >>> run = gradient(parse("min x^2"), start=8, step=0.25, max_steps=3, exact=True)
    >>> [step.x for step in run.steps]
    [(8,), (4,), (2,), (1,)]
    """
    f, x = unconstrained(problem, start, flag(exact, "exact"), grad)
    tol = positive(tol, "tol")
    if step is not None:
        length = positive(step, "step")
        step = numbers.exact(step) if f.exact else length
    elif f.exact:
        raise ProblemError("an exact run of the gradient method needs a step")

    def rule(x: Vector, g: Vector) -> Move | Stop:
        if norm(g) <= tol:
            return Stop.CONVERGED
        if step is None:
            return Move(-g, backtrack(f, x, -g, share=0.5), "Downhill, by Armijo's rule.")
        return Move(-g, step, "Downhill, by the fixed step.")

    return verdict(f, descend(f, x, rule, max_steps), "gradient", tol)


def steepest_descent(
    problem: object,
    start: object = None,
    tol: float = 1e-6,
    max_steps: int = 30_000,
    exact: bool = False,
    grad: Callback | None = None,
) -> Result:
    """Move against the gradient as far as the function falls, and repeat.

    The step has a closed form on a quadratic. Otherwise a search finds a local minimum
    on the line. The arguments are those of `optlib.smooth.newton.newton`.

    >>> from optlib import parse
    >>> steepest_descent(parse("min x^2 + 2 y^2"), (2, 1), max_steps=1, exact=True).x
    {'x': 2/3, 'y': -1/3}
    """
    f, x = unconstrained(problem, start, flag(exact, "exact"), grad)
    tol = positive(tol, "tol")

    def rule(x: Vector, g: Vector) -> Move | Stop:
        if norm(g) <= tol:
            return Stop.CONVERGED
        return Move(-g, minimize_along(f, x, -g), "Downhill, to the lowest point of the line.")

    return verdict(f, descend(f, x, rule, max_steps), "steepest-descent", tol)
