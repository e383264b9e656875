from dataclasses import replace
from functools import partial
from random import Random

import pytest

import optlib
from optlib import ProblemError, parse
from optlib.checks.lattice import best_by_brute_force, boxed_qps, with_squares
from optlib.checks.samples import mixed_lps
from optlib.integer.direct import direct
from optlib.integer.gomory import gomory
from tests.integer.test_branch_and_bound import boxed

MIXED = (
    "min -6 x1 + 2 x1^2 + 2 x2^2 - 2 x1*x2 \n x1 >= 0 \n 0 <= x2 <= 1 \n x1 + x2 <= 2 \n x2 integer"
)
WHOLE = """
    min -2 x1 - 4 x2 + x1^2 + x2^2
    x3: 2 x1 + 3 x2 <= 6
    x4: x1 + 4 x2 <= 5
    x1, x2 >= 0
    x1, x2 integer
"""
VARIANTS = [gomory, partial(gomory, cuts="pure"), direct, partial(direct, prune=True)]


def assert_honest(result, optimum):
    assert result.verify()
    if result.status != "inconclusive":
        assert result.value == optimum
    elif optimum is not None:
        assert result.problem.sign * (result.bound - optimum) >= 0


def test_the_examples_of_the_thesis():
    mixed = optlib.solve(parse(MIXED), "gomory")
    assert [2 * t for t in (mixed.value, *mixed.x.values())] == [-9, 3, 0] and mixed.verify()
    for row in ("x3", "x4", None):
        whole = optlib.solve(parse(WHOLE), "direct", reference=row)
        assert (whole.value, whole.x) == (-4, {"x1": 1, "x2": 1}) and whole.verify()


@pytest.mark.parametrize("method", VARIANTS)
def test_no_answer_is_wrong(method):
    finished = 0
    for problem in [*boxed_qps(15, 5, integers=2), *boxed_qps(8, 6, columns=3, integers=3)]:
        assert_honest(result := method(problem, max_steps=60), best_by_brute_force(problem))
        finished += result.status == "optimal"
    assert finished >= 12


def test_gomory_takes_any_rows_and_bounds():
    chance, statuses = Random(1), set()
    for k, linear in enumerate(mixed_lps(50, seed=7)):
        problem = boxed(with_squares(linear, chance, k % 4), 1 + k % 3)
        result = gomory(problem, "pure" if k % 6 == 2 else "mixed", max_steps=40)
        assert_honest(result, optlib.solve(problem).value)
        statuses.add(result.status)
    assert statuses >= {"optimal", "infeasible"}


def test_direct_keeps_every_tableau_integral_and_feasible():
    for problem in boxed_qps(6, seed=8, columns=3, integers=3):
        for step in direct(problem, max_steps=40).steps:
            assert all(a.is_Integer for row in step.tableau.entries() for a in row)
            assert not problem.violations(step.tableau.solution())


@pytest.mark.parametrize(
    "text",
    [
        "max 3.5 x + y - (x - y/3)^2 \n -1.5 <= x <= 4.2 \n 0.5 <= y <= 6 \n 0.3 x + 0.7 y <= 3.1",
        "min (x - 2.4)^2 - y \n 2 x >= 1 \n x <= 5 \n 0 <= y <= 4 \n x - y = 1",
        "max 5 x + 8 y \n 0 <= x + y <= 6 \n 5 x + 9 y <= 45 \n 0 <= x, y <= 9",
    ],
)
@pytest.mark.parametrize("method", VARIANTS)
def test_fractional_data_equations_and_maxima(method, text):
    problem = parse(text + "\n x, y integer")
    result = method(problem)
    assert result.status == "optimal"
    assert_honest(result, best_by_brute_force(problem))


@pytest.mark.parametrize("method", VARIANTS)
def test_a_stop_at_any_step_is_honest(method):
    problem = parse(
        "min 2 x^2 - 6 x*y + 5 y^2 - 2 x + y \n 0 <= x <= 5 \n 0 <= y <= 3 \n 2 x + 3 y <= 12"
    )
    problem = replace(problem, integers=frozenset("xy"))
    for limit in range(16):
        result = method(problem, max_steps=limit)
        assert sum(step.column is not None for step in result.steps) <= limit
        if result.certificate:
            assert_honest(result, -2)
        else:
            assert result.status == "inconclusive" and result.bound is None


def test_long_numbers_stop_gomory():
    results = (gomory(p, max_steps=10**6) for p in boxed_qps(20, 4, columns=4, integers=4))
    stopped = next(result for result in results if result.status == "inconclusive")
    assert "digits" in stopped.message and stopped.verify()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: gomory(parse(MIXED), cuts="pure"), "x1 is not"),
        (lambda: gomory(parse(MIXED), cuts="best"), "choose from mixed, pure"),
        (lambda: gomory(parse("max x \n x integer")), "unbounded"),
        (lambda: direct(parse(MIXED)), "x1 is not"),
        (lambda: direct(parse("min x^2 \n x <= 3 \n x integer")), "lower bound"),
        (lambda: direct(parse("min x^2 \n x >= 0 \n x integer")), "bounded"),
        (lambda: direct(parse(WHOLE + "x1 + x2 >= 1")), "must be feasible"),
        (lambda: direct(parse(WHOLE), reference="x9"), "must name a row"),
        (lambda: direct(parse(WHOLE), reference="x1"), "T1 or T2"),
        (lambda: direct(parse(WHOLE), max_steps=-1), "max_steps"),
    ],
)
def test_refusals_name_the_cause(call, words):
    with pytest.raises(ProblemError, match=words):
        call()


@pytest.mark.parametrize("method", ["gomory", "direct", "branch-and-bound"])
def test_runs_are_shown_and_drawn(method):
    result = optlib.solve(parse(WHOLE), method)
    assert ("part of" if method == "branch-and-bound" else "↓") in str(result.steps)
    assert all(picture for picture, _ in result.step_through(frames=2).frames)
    assert "<img" in result.plot()._repr_html_()
