from functools import partial

import pytest
from hypothesis import given

from optlib import canonical_form, inequality_form, parse, solve, standard_form
from optlib.core.certificates import ceiling
from optlib.core.problem import FREE, NONNEGATIVE
from tests.support import highs, linear_programs

STYLES = ["plain", "shifted", "economical"]
CASES = [
    *((partial(canonical_form, style=style), "=", NONNEGATIVE) for style in STYLES),
    *((partial(standard_form, style=style), "<=", NONNEGATIVE) for style in STYLES),
    (inequality_form, "<=", FREE),
]


@pytest.mark.parametrize(("convert", "relation", "bound"), CASES)
@given(problem=linear_programs())
def test_a_form_has_its_shape_and_maps_answers_back(convert, relation, bound, problem):
    form = convert(problem)
    assert form.problem.sense == "max"
    assert set(form.problem.bounds.values()) == {bound}
    assert {r for row in form.problem.constraints for r, _ in row.limits.sides} <= {relation}
    result, (status, value) = solve(form.problem), highs(problem)
    assert result.status == status
    if status == "optimal":
        x = form.point(result.x)
        assert not problem.violations(x)
        assert problem.objective.at(x) == form.value(result.value)
        assert float(form.value(result.value)) == pytest.approx(value, abs=1e-7)
        costs = {v: problem.sign * c for v, c in problem.objective.linear.items()}
        assert ceiling(problem, costs, form.multipliers(result.duals)) == result.value


def test_a_point_goes_back_from_a_list():
    form = canonical_form(parse("max x; x + y <= 3; 1 <= x <= inf; y <= 0"))
    assert form.point([4, 2, 0]) == {"x": 5, "y": -2}
