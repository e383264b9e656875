"""Runs of the cutting-plane and separable methods, one line a step."""

from sympy import Expr

from optlib.convex.cutting_plane import CutStep
from optlib.convex.separable import GridStep
from optlib.core.function import Function, Point
from optlib.core.result import Steps
from optlib.display.blocks import Block, Paragraph
from optlib.display.notation import TEXT
from optlib.display.registry import run_table, view, view_run
from optlib.display.values import plain


def short(value: Expr | None) -> object:
    """A short fraction as it is, and anything else as a float."""
    return value if value is None or (value.is_Rational and value.q < 1000) else float(value)


def _point(x: Point | None) -> str:
    return "" if x is None else plain([short(t) for t in x.values()])


def _cut(step: CutStep) -> str:
    if step.cut is None:
        return ""
    terms, rhs = step.cut.function.linear, step.cut.limits.upper
    if all(short(a) is a for a in terms.values()):
        left = TEXT.function(Function(terms), step.relaxation.variables)
    else:
        signed = " ".join(
            f"{'-' if a < 0 else '+'} {abs(float(a)):.4g} {v}" for v, a in terms.items()
        )
        left = signed[0].strip("+") + signed.replace(" 1 ", " ")[2:]
    return f"{left} ≤ {plain(short(rhs))}"


@view.register
def _cut_step(step: CutStep) -> list[Block]:
    found = Paragraph(f"{_point(step.x)}, with the bound {plain(short(step.bound))}.", "Point:")
    return [found, Paragraph(step.reason), *([Paragraph(_cut(step), "Cut:")] if step.cut else [])]


@view_run.register
def _cut_run(first: CutStep, steps: Steps) -> list[Block]:
    def row(s: CutStep) -> list[object]:
        return [_point(s.x), short(s.bound), f"{s.excess:.2g}", s.pivots, _cut(s)]

    table = run_table(["point", "bound", "excess", "pivots", "cut"], steps, row)
    return [table, Paragraph(steps[-1].reason)]


@view.register
def _grid_step(step: GridStep) -> list[Block]:
    if step.x is None:
        return [Paragraph(step.reason)]
    found = f"{_point(step.x)}, with the value {plain(short(step.value))}."
    return [Paragraph(found, "Point:"), Paragraph(step.reason)]


@view_run.register
def _grid_run(first: GridStep, steps: Steps) -> list[Block]:
    def row(s: GridStep) -> list[object]:
        return [sum(map(len, s.grids.values())), _point(s.x), short(s.value), short(s.bound)]

    table = run_table(["nodes", "point", "value", "bound"], steps, row)
    return [table, Paragraph(steps[-1].reason)]
