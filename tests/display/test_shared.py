"""What the views of all the parts have in common."""

import pytest
from sympy import CRootOf, Rational, Symbol, pi, sqrt

from optlib import ProblemError, parse, solve
from optlib.display.values import readable

x = Symbol("x")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Rational(-7, 3), "-7/3"),
        (sqrt(3) / 2, "√3/2"),
        (2 * pi, "2π"),
        (2 ** Rational(1, 3), "≈ 1.25992"),
        (CRootOf(x**3 - x - 1, 0), "≈ 1.32472"),
    ],
)
def test_a_number_is_exact_if_that_is_readable(number, text):
    assert readable(number) == text


def test_a_stepper_passes_over_a_missing_picture_but_not_a_bad_option():
    solid = solve(parse("max x + y + z; x + y + z <= 1; x, y, z >= 0"))
    assert [picture for picture, _ in solid.step_through().frames] == [None, None]
    walk = solve(parse("max x + y; 2 x + 2 y <= 3; x, y >= 0; x, y integer"), "gomory")
    line = solve(parse("max x; x <= 1; x >= 0"))
    with pytest.raises(ProblemError, match="window"):
        line.step_through(window=(0, 1, 2, 3))
    assert all(picture for picture, _ in walk.step_through(frames=2).frames)
