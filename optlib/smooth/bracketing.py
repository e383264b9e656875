"""Dichotomy and golden section: shrink an interval by comparing two values inside it."""

from collections.abc import Callable, Iterator
from math import sqrt
from typing import Any

from optlib.core.errors import ProblemError
from optlib.core.options import positive
from optlib.core.problem import Problem
from optlib.core.result import Result
from optlib.smooth.bracket_search import Comparison, Search

TAU = (sqrt(5) - 1) / 2
MAX_STEPS = 2000


def halvings(f: Callable[[Any], Any], a: Any, b: Any, delta: Any) -> Iterator[Comparison]:
    """The comparisons by which dichotomy minimizes any callable, in any arithmetic."""
    while True:
        x, z = (a + b - delta) / 2, (a + b + delta) / 2
        fx, fz = f(x), f(z)
        yield Comparison(a, x, z, b, fx, fz)
        a, b = (a, z) if fx <= fz else (x, b)


def golden_cuts(f: Callable[[Any], Any], a: Any, b: Any, tau: Any = TAU) -> Iterator[Comparison]:
    """The comparisons by which golden section minimizes any callable, in any arithmetic."""
    x, z = b - tau * (b - a), a + tau * (b - a)
    fx, fz = f(x), f(z)
    while True:
        yield Comparison(a, x, z, b, fx, fz)
        # The new probe is measured from the kept one, so rounding cannot make them cross.
        if fx <= fz:
            b, z, fz = z, x, fx
            x = a + tau * (z - a)
            fx = f(x)
        else:
            a, x, fx = x, z, fz
            z = b - tau * (b - x)
            fz = f(z)


def golden_section(problem: Problem, tol: float = 1e-8, max_steps: int = MAX_STEPS) -> Result:
    """Bracket a local optimum to within `tol`, with one new value a step.

    >>> from optlib import parse
    >>> result = golden_section(parse("max x (12 - 2x)^2; 0 <= x <= 6"), tol=1e-3)
    >>> result.status, round(result.x["x"], 3), result.steps[-1].evaluations
    ('approximate', 2.0, 20)
    """
    search = Search(problem, "golden-section", tol, max_steps)
    return search.run(golden_cuts(search.f, search.a, search.b))


def dichotomy(
    problem: Problem, tol: float = 1e-8, delta: float | None = None, max_steps: int = MAX_STEPS
) -> Result:
    """Bracket a local optimum to within `tol`, with two new values a step, `delta` apart.

    By default `delta` is a tenth of `tol`, or of the interval if that is shorter.
    """
    search = Search(problem, "dichotomy", tol, max_steps)
    room = min(search.tol, search.b - search.a)
    gap = room / 10 if delta is None else positive(delta, "delta")
    if 0 < room <= gap:
        raise ProblemError("delta must be less than tol, and less than the interval's length")
    return search.run(halvings(search.f, search.a, search.b, min(gap, room)))
