"""Quadratic programs from their usual data."""

from dataclasses import replace

from sympy import Matrix

from optlib.core.errors import ProblemError
from optlib.core.function import Function
from optlib.core.numbers import exact, matrix, vector
from optlib.core.points import point_of
from optlib.core.problem import Constraint, Interval, Problem
from optlib.core.quadratic import negative_curvature


def quadratic_program(Q: object, c: object, A: object = (), b: object = ()) -> Problem:
    """``min x'Qx/2 + c'x, Ax <= b, x >= 0``. Only the symmetric part of Q matters."""
    linear = Problem.from_arrays(c, A, b, sense="min")
    x = Matrix(linear.symbols)
    square = x.dot(_table(Q, "Q", len(x), len(x)) * x) / 2
    return replace(linear, objective=Function.of(square.expand() + linear.objective.expr))


def least_squares(data: object, observed: object, region: Problem) -> Problem:
    """Minimize ``|data x - observed|^2`` over the feasible set of `region`."""
    x, target = _unknowns(region), Matrix(vector(observed, "the observations"))
    residual = _table(data, "the data", len(target), len(x)) * x - target
    return replace(region, sense="min", objective=Function.of(residual.dot(residual).expand()))


def projection(point: object, region: Problem) -> Problem:
    """Minimize the squared distance from `point` over the feasible set of `region`."""
    identity = Matrix.eye(len(_unknowns(region)))
    return least_squares(identity, point_of(point, region.variables).values(), region)


def portfolio(
    means: object,
    covariance: object,
    *,
    aversion: object = None,
    least_mean: object = None,
    most_variance: object = None,
) -> Problem:
    """Markowitz's problem for shares ``x >= 0`` that add up to 1. Give one of the keywords.

    They ask for the best ``mean - aversion * variance``, the least variance with a mean of at
    least `least_mean`, or the best mean with a variance of at most `most_variance`.
    """
    if sum(given is not None for given in (aversion, least_mean, most_variance)) != 1:
        raise ProblemError("give exactly one of aversion, least_mean and most_variance")
    n = len(vector(means, "the means"))
    shares = Problem.from_arrays(means, [[1] * n], [1], "=")
    x, V = Matrix(shares.symbols), _table(covariance, "the covariance", n, n)
    if negative_curvature(V + V.T) is not None:
        raise ProblemError("the covariance matrix gives some mixture a negative variance")
    mean, variance = shares.objective, Function.of(x.dot(V * x).expand())
    if aversion is not None:
        if (weight := exact(aversion, "aversion")) < 0:
            raise ProblemError(f"aversion must not be negative, and is {weight}")
        utility = mean.expr - weight * variance.expr
        return replace(shares, objective=Function.of(utility))
    if least_mean is not None:
        row = Constraint(mean, Interval(exact(least_mean, "least_mean"), None))
        return replace(
            shares, sense="min", objective=variance, constraints=(*shares.constraints, row)
        )
    row = Constraint(variance, Interval(None, exact(most_variance, "most_variance")))
    return replace(shares, constraints=(*shares.constraints, row))


def _unknowns(region: Problem) -> Matrix:
    if not isinstance(region, Problem):
        raise ProblemError(f"the region must be a Problem, not a {type(region).__name__}")
    return Matrix(region.symbols)


def _table(entries: object, what: str, rows: int, columns: int) -> Matrix:
    table = Matrix(matrix(entries, what))
    if table.shape != (rows, columns):
        raise ProblemError(
            f"{what} is {table.rows} by {table.cols}, but must be {rows} by {columns}"
        )
    return table
