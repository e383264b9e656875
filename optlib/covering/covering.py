"""`covering`: the global optimum on a bounded set, with a proved bound."""

from optlib.core.problem import Problem
from optlib.core.result import Result
from optlib.covering.boxes import cover_boxes
from optlib.covering.interval import cover_interval, is_interval
from optlib.covering.scheme import MAX_STEPS, TOL
from optlib.covering.search import Search


def covering(problem: Problem, tol: float = TOL, max_steps: int = MAX_STEPS) -> Result:
    """Enclose the global maximum or minimum between `value` and `bound`, at most `tol` apart.

    On an interval this is Andres Kerge's method, with halving; on any other bounded set given by
    inequalities it covers with boxes. The point is exactly feasible, whether its floats are read
    as binary numbers or as the decimals that they print as. At the step limit the result is
    inconclusive, and keeps the best point and bound.

    >>> from optlib import parse
    >>> result = covering(parse("min x^4 - 8 x^2 + x; -3 <= x <= 3"), tol=1e-9)
    >>> round(result.value, 6), round(result.x["x"], 3), result.verify()
    (-18.015388, -2.031, True)
    """
    method = cover_interval if is_interval(Search(problem, tol)) else cover_boxes
    return method(problem, tol, max_steps)
