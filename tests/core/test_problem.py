import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, ImmutableMatrix, Matrix, Rational, symbols

from optlib import Problem, ProblemError, parse, solve
from optlib.core.numbers import exact
from optlib.core.quadratic import Quadratic, negative_curvature
from optlib.smooth.time_limit import time_limit

x1, x2 = sympy.symbols("x1 x2")
TEXT = parse("max 0.1 x1 + 2 x2 \n x1 + x2 <= 4 \n x1 - x2 = 1 \n x1, x2 >= 0")


@pytest.mark.parametrize("wrap", [list, np.array, Matrix])
def test_arrays_give_the_same_problem_as_text(wrap):
    built = Problem.from_arrays(wrap([0.1, 2]), wrap([[1, 1], [1, -1]]), wrap([4, 1]), ["<=", "="])
    assert built == TEXT


def test_sympy_gives_the_same_problem_as_text():
    bounds = {x1: (0, None), "x2": (0, np.inf)}
    rows = [x1 + x2 <= 4, Eq(x1, x2 + 1)]
    assert Problem.from_sympy(0.1 * x1 + 2 * x2, rows, sense="max", bounds=bounds) == TEXT


@pytest.mark.parametrize("value", [0.1, np.float32(0.1), "1e-1", "1/10", sympy.Float("0.1")])
def test_a_float_means_its_decimal(value):
    assert exact(value) == Rational(1, 10)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Problem.from_arrays([1, 2], [[1, 2], [3]], [1, 1]), "row 2 of A has 1"),
        (lambda: Problem.from_arrays([1, 2], [[1, 2]], [1, 1]), "b has 2"),
        (lambda: Problem.from_arrays([1], [[1, 2]], [1]), "row of A has 2"),
        (lambda: Problem.from_arrays([1, np.nan]), "entry 2 of c"),
        (lambda: Problem.from_arrays([1], [[None]], [1]), "entry 1 of row 1"),
        (lambda: Problem.from_arrays([1], [[1]], [1], "<"), "relation"),
        (lambda: Problem.from_arrays([1], sense="best"), "sense"),
        (lambda: Problem.from_arrays([1, 1], bounds=(0, 1)), "pairs"),
        (lambda: Problem.from_sympy(x1, [x1 < 1]), "constraint 1"),
        (lambda: Problem.from_sympy(x1, [x1 == 1]), "Eq"),
        (lambda: Problem.from_sympy(x1, integers=[x2]), "x2"),
    ],
)
def test_bad_data_is_named(build, words):
    with pytest.raises(ProblemError, match=words):
        build()


def test_quadratic_data():
    problem = parse("min (x - 1)^2 + 3 x y + y")
    data = Quadratic.of(problem.objective, problem.variables)
    assert (data.Q, data.c, data.constant) == (Matrix([[2, 3], [3, 0]]), Matrix([-2, 1]), 1)
    assert Quadratic.of(parse("min x^3").objective, ["x"]) is None
    assert Quadratic.of(parse("min sin(x)").objective, ["x"]) is None


@given(st.lists(st.integers(-1, 2), min_size=6, max_size=6))
def test_negative_curvature_agrees_with_eigenvalues(entries):
    a, b, c, d, e, f = entries
    Q = Matrix([[a, b, c], [b, d, e], [c, e, f]])
    direction = negative_curvature(Q)
    assert (direction is None) == (np.linalg.eigvalsh(np.array(Q, float)).min() > -1e-9)
    assert direction is None or (direction.T * Q * direction)[0] < 0


def test_violations_reads_a_point_as_the_methods_do():
    problem, (x, y) = parse("max x; x + y <= 0.3; x, y >= 0"), symbols("x y")
    for point in ([0.1, 0.2], np.array([0.1, 0.2]), {x: 0.1, y: "1/5"}, {"x": 0, "y": 0, "s1": -1}):
        assert problem.violations(point) == []
    assert problem.violations((0.4, -0.05)) == ["row 1", "the bounds of y"]
    with pytest.raises(ProblemError, match="one number for each of x, y"):
        problem.violations({"x": 0})


@pytest.mark.parametrize(("row", "x"), [("log(x)", -1), ("1/x", 0), ("x log(x)", 0)])
def test_a_row_without_a_value_is_broken(row, x):
    problem = parse(f"max x; {row} <= 1")
    assert (problem.violations([x]), problem.violations([1])) == (["row 1"], [])


def test_names_may_be_symbols_or_an_array():
    for names in (symbols("a b"), np.array(["a", "b"])):
        built = Problem.from_arrays([1, 2], [[1, 1]], [4], variables=names)
        assert built == parse("max a + 2 b; a + b <= 4; a, b >= 0")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda x: Problem.from_sympy(x, x >= 0), "constraints must be a list"),
        (lambda x: Problem.from_sympy(x, integers=x), "integers must be a list"),
        (lambda x: Problem.from_sympy(x, variables=x), "variables must be a list"),
        (lambda x: Problem.from_sympy(x, bounds=[(0, 1)]), "bounds must be a dictionary"),
        (lambda x: Problem.from_sympy(ImmutableMatrix([x])), "not Matrix"),
        (lambda x: Problem.from_arrays([1], [[1]], [1], None), "relations must be a list"),
        (lambda x: Problem.from_arrays([1], bounds=3), "bounds must be a list"),
        (lambda x: Problem.from_arrays([1], [[1]], np.array(1)), "b must be a list"),
    ],
)
def test_an_argument_of_the_wrong_shape_is_named(build, words):
    with pytest.raises(ProblemError, match=words):
        build(symbols("x"))


def test_a_high_power_of_a_long_sum_is_not_multiplied_out():
    # Multiplied out it has two million terms. By symmetry, 14 t^2 + (14 t - 1)^10 is least.
    names = [f"x{j}" for j in range(14)]
    problem = parse(f"min ({' + '.join(names)} - 1)^10 + {' + '.join(f'{v}^2' for v in names)}")
    with time_limit(60):
        assert Quadratic.of(problem.objective, names) is None
    t = np.linspace(0, 0.1, 100_001)
    assert solve(problem).value == pytest.approx(min(14 * t**2 + (14 * t - 1) ** 10))


def test_higher_powers_may_cancel():
    data = Quadratic.of(parse("min (x + 1)^3 - x^3").objective, ["x"])
    assert (data.Q[0], data.c[0], data.constant) == (6, 3, 1)
