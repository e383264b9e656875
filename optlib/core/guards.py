"""Refusals of an unsuitable problem or point. `who` names the method or function that refuses."""

from typing import TypeVar

from sympy import Rational

from optlib.core.errors import ProblemError
from optlib.core.points import point_of
from optlib.core.problem import Problem

Kind = TypeVar("Kind")


def require_kind(thing: object, kind: type[Kind], who: str = "this method") -> Kind:
    if not isinstance(thing, kind):
        raise ProblemError(f"{who} needs a {kind.__name__}, not a {type(thing).__name__}")
    return thing


def require_continuous(thing: object, who: str = "this method") -> Problem:
    """Refuse all but a `Problem` that has variables, none of them integer."""
    problem = require_kind(thing, Problem, who)
    if not problem.variables:
        raise ProblemError(f"{who} needs at least one variable, and the problem has no variables")
    refuse_integers(problem, who)
    return problem


def require_linear(problem: Problem) -> None:
    """Refuse anything but a continuous linear program with rational data."""
    if not isinstance(problem, Problem):
        raise ProblemError(f"this method needs a linear program, not a {type(problem).__name__}")
    names = ("the objective", *problem.row_names)
    for name, function in zip(names, problem.functions, strict=True):
        if not function.is_linear:
            raise ProblemError(
                "this method needs a linear program with rational coefficients, "
                f"but {name} contains {function.nonlinear}"
            )
    if not problem.has_linear_rows:
        raise ProblemError("this method is exact, and needs rational bounds and right-hand sides")
    refuse_integers(problem)


def require_linear_rows(problem: Problem) -> None:
    if not problem.has_linear_rows:
        advice = "" if problem.integers else ": use 'penalty'"
        raise ProblemError(f"this method needs linear rows, with rational data{advice}")


def refuse_integers(problem: Problem, who: str = "this method") -> None:
    if names := [v for v in problem.variables if v in problem.integers]:
        raise ProblemError(
            f"{who} is for continuous variables, and cannot keep {', '.join(names[:5])} integer: "
            "for a linear or quadratic program, use 'branch-and-bound'"
        )


def require_integers(problem: Problem, who: str) -> None:
    if others := [v for v in problem.variables if v not in problem.integers]:
        raise ProblemError(f"{who} needs every variable to be integer, and {others[0]} is not")


def feasible_point(problem: Problem, given: object, what: str = "the point") -> dict[str, Rational]:
    """The reader's point in exact numbers; refuses one that breaks a condition."""
    x = point_of(given, problem.variables, what)
    if broken := problem.violations(x):
        raise ProblemError(f"{what} is not feasible: it breaks {', '.join(broken[:5])}")
    return x
