from dataclasses import replace
from itertools import islice
from math import cos, exp, pi
from random import Random

import pytest
import sympy
from scipy.optimize import minimize_scalar
from sympy import Rational

import optlib
from optlib import ProblemError, Status, VerificationError
from optlib.smooth.bracket_certificates import LocalBracket
from optlib.smooth.bracketing import TAU, golden_cuts, halvings

both = pytest.mark.parametrize("method", ["golden-section", "dichotomy"])


def solve(text, method="golden-section", **options):
    return optlib.solve(optlib.parse(text.replace(";", "\n")), method, **options)


@both
@pytest.mark.parametrize(
    ("text", "x", "value"),
    [
        ("max x (12 - 2x)^2; 0 <= x <= 6", 2, 128),
        ("max sin(x); 0 <= x <= pi", pi / 2, 1),
        ("min abs(x - 1/3); 2x <= 4; x >= -1", 1 / 3, 0),
        ("min x log(x); 0 <= x <= 1", exp(-1), -exp(-1)),
        ("min x^3; 1 <= x <= 2", 1, 1),
        ("max x; 1 <= x <= 2", 2, 2),
        ("min x^3; 2 <= x <= 2", 2, 8),
        ("min 1e12 + (x - 1)^4; 0 <= x <= 3", 1, 1e12),
    ],
)
def test_known_optima_are_found_to_the_tolerance(method, text, x, value):
    result = solve(text, method)
    assert result.status == "approximate"
    assert result.x["x"] == pytest.approx(x, abs=1e-8)
    assert result.value == pytest.approx(value, abs=1e-7)
    assert result.verify()


@both
def test_agrees_with_scipy(method):
    chance = Random(1)
    for _ in range(10):
        p, q = chance.randint(1, 9), chance.randint(-9, 9)
        result = solve(f"min exp(x) + {p} x^2 + ({q}) x + cos(x); -3 <= x <= 2", method)
        oracle = minimize_scalar(
            lambda x, p=p, q=q: exp(x) + p * x * x + q * x + cos(x),
            bounds=(-3, 2),
            options={"xatol": 1e-9},
        )
        assert result.x["x"] == pytest.approx(oracle.x, abs=1e-6)


@both
def test_with_many_valleys_the_answer_is_still_a_local_minimum(method):
    for k in range(3, 15):
        result = solve(f"min sin({k} x) + x/5; 0 <= x <= 7", method)
        x = result.x["x"]
        assert result.verify()
        assert abs(k * cos(k * x) + 0.2) < 1e-5 or min(x, 7 - x) < 1e-8


def test_each_golden_step_costs_one_value_and_each_halving_two():
    for method, counts in (("golden-section", [2, 3, 4]), ("dichotomy", [2, 4, 6])):
        steps = solve("min (x - 1)^2; 0 <= x <= 3", method).steps
        assert [step.evaluations for step in steps[:3]] == counts


def test_lengths_follow_the_formulas():
    for k, c in enumerate(islice(golden_cuts(lambda x: abs(x - 0.3), 0, 1), 40)):
        assert c.b - c.a == pytest.approx(TAU**k, rel=1e-6)
    delta = Rational(1, 10)
    for k, c in enumerate(islice(halvings(lambda x: (x - 1) ** 2, 0, 3, delta), 12)):
        assert c.b - c.a == (3 - delta) / 2**k + delta


def test_golden_section_survives_a_huge_interval():
    result = solve("min abs(x - 1/3); -1e30 <= x <= 1e30")
    assert result.x["x"] == pytest.approx(1 / 3, abs=1e-8)


@both
@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("min sqrt(x); -2 <= x <= 1", {}, "no finite real value"),
        ("min x^(1/3); -2 <= x <= 1", {}, "no finite real value"),
        ("min exp(exp(exp(x))); 0 <= x <= 100", {}, "no finite real value"),
        ("min log(x); 0 <= x <= 1", {}, "may be infinite"),
        ("max 1/(x^2 - 2x + 1); 0 <= x <= 3", {"tol": 1e-4}, "may be infinite"),
        ("min (x - 1)^2; 0 <= x <= 3", {"max_steps": 3}, "after 3 steps"),
        ("min (x - 1)^2; 0 <= x <= 3", {"tol": 1e-30}, "too far apart"),
    ],
)
def test_trouble_is_inconclusive(method, text, options, words):
    result = solve(text, method, **options)
    assert result.status == "inconclusive"
    assert words in result.message
    with pytest.raises(VerificationError):
        result.verify()


@both
def test_an_empty_interval_is_infeasible(method):
    result = solve("min x^3; x >= 2; x <= 1", method)
    assert (result.status, result.verify()) == ("infeasible", True)
    with pytest.raises(VerificationError):
        replace(result, problem=optlib.parse("min x^3 \n 1 <= x <= 2")).verify()


@pytest.mark.parametrize(
    "change",
    [
        {"status": Status.OPTIMAL},
        {"value": 129.0},
        {"x": {"x": 2.1}},
        {"bound": 128.0},
        {"certificate": LocalBracket(1.0, 3.0, 1e-8)},
        {"x": {"x": 1.0}, "value": 100.0, "certificate": LocalBracket(0.9, 1.1, 1.0)},
    ],
)
def test_a_tampered_result_is_rejected(change):
    with pytest.raises(VerificationError):
        replace(solve("max x (12 - 2x)^2; 0 <= x <= 6"), **change).verify()


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("min x^2 + y^2; 0 <= x <= 1", {}, "one variable"),
        ("min x^4; x >= 0", {}, "bounded interval"),
        ("min x^4; 0 <= x <= 3; x integer", {}, "integer"),
        ("min x^4; 0 <= x <= 3; x^2 >= 1", {}, "not a linear limit"),
        ("min x^4; 0 <= x <= 3", {"tol": 0}, "tol must be positive"),
        ("min x^4; 0 <= x <= 3", {"tol": float("nan")}, "tol must be"),
        ("min x^4; 0 <= x <= 3", {"max_steps": 1.5}, "max_steps"),
        ("min x^4; 0 <= x <= 3", {"delta": 0.1}, "delta must be less than tol"),
    ],
)
def test_bad_input_is_refused(text, options, words):
    with pytest.raises(ProblemError, match=words):
        solve(text, "dichotomy", **options)


@both
def test_a_callable_is_refused(method):
    with pytest.raises(ProblemError, match="needs a Problem"):
        optlib.solve(abs, method)


def test_a_run_shows_as_a_table_and_steps_through():
    result = solve("max x (12 - 2x)^2; 0 <= x <= 6", tol=2)
    assert "[126.056]" in str(result.steps)
    frames = result.step_through().frames
    assert [len(picture.axes[1].lines) for picture, _ in frames] == [4, 8, 12]


@pytest.mark.parametrize(
    ("text", "shaded"),
    [
        ("max x^3 \n 0 <= x <= 6", [(0, 6)]),
        ("min x^3 \n 3 x >= 1 \n x <= 2", [(1 / 3, 2)]),
        ("min x^3 \n x^2 >= 1 \n -2 <= x <= 2", [(-2, -1), (1, 2)]),
        ("min x^3 \n x >= 2 \n x <= 1", []),
        ("min x^3", []),
    ],
)
def test_a_problem_draws_its_graph_over_the_feasible_set(text, shaded):
    ax = optlib.parse(text).plot().ax
    xs, ys = ax.lines[0].get_data()
    assert ys == pytest.approx(xs**3)
    bands = [path.vertices[:, 0] for band in ax.collections for path in band.get_paths()]
    assert [(xs.min(), xs.max()) for xs in bands] == [pytest.approx(b, abs=0.02) for b in shaded]


def test_a_pole_does_not_flatten_the_graph():
    low, high = optlib.parse("min x + 1/x \n x >= 0").plot().ax.get_ylim()
    assert -40 < low < 2 < high < 40


def test_an_unknown_function_is_named():
    x = sympy.Symbol("x")
    with pytest.raises(ProblemError, match=r"cannot be evaluated.*'g'"):
        optlib.solve(optlib.Problem.from_sympy(sympy.Function("g")(x), bounds={x: (0, 1)}))


def test_the_default_method_takes_a_row_whose_terms_cancel():
    result = optlib.solve(optlib.parse("min x^4; 1 <= x <= 3; x <= x + 1"))
    assert result.verify() and result.value == pytest.approx(1)
