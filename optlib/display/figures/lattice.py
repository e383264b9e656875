"""Paths and cuts over the lattice, and the tree of branch and bound."""

from math import ceil, floor
from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from optlib.core.errors import ProblemError
from optlib.core.problem import Problem
from optlib.core.result import Result, Status
from optlib.display.figures.plane import (
    HALO,
    axis_label,
    dot,
    draw_problem,
    label_spot,
    move,
    star,
)
from optlib.display.figures.simplex import draw_path
from optlib.display.picture import CREAM, GREEN, GREY, INK, ORANGE, PURPLE, SHADE, Picture
from optlib.display.polygons import HalfPlane, Window, clip, half_planes
from optlib.display.registry import draw_run, so_far
from optlib.display.values import plain
from optlib.display.views.bordered import condition_text
from optlib.integer.branch_and_bound import Node
from optlib.integer.grid import Affine
from optlib.integer.record import BorderedStep

MAX_LINES = 40
MAX_NODES = 63
_OFFSET = {"textcoords": "offset points", "ha": "center", "va": "center", "zorder": 8}


def draw_lattice(problem: Problem, ax: Any = None, **options: Any) -> Picture:
    """The region with its feasible points in black: dots, or lines if one variable is integer."""
    picture = draw_problem(problem, ax, **options)
    ax = ax or picture.ax
    window, planes = _window(ax), half_planes(problem)
    xs, ys = (range(ceil(window[k]), floor(window[k + 1]) + 1) for k in (0, 2))
    first, second = (v in problem.integers for v in problem.variables)
    if not problem.integers or max(len(xs), len(ys)) > MAX_LINES:
        return picture
    ax.locator_params(integer=True)
    if first and second:
        spots = [(x, y) for x in xs for y in ys]
        inside = [(x, y) for x, y in spots if all(a * x + b * y <= c for a, b, c in planes)]
        for dots, colour, size in ((spots, GREY, 2), (inside, INK, 4.5)):
            ax.plot(*np.array(dots).reshape(-1, 2).T, "o", color=colour, markersize=size, zorder=4)
    else:
        for k in xs if first else ys:
            line = [(int(first), int(second), k), (-int(first), -int(second), -k)]
            ends = np.array(clip(planes + line, window), float).reshape(-1, 2)
            ax.plot(*ends.T, color=INK, linewidth=3, zorder=4)
    picture.description += " The feasible points are black."
    return picture


@draw_run.register
def _path(
    first: BorderedStep,
    result: Result,
    upto: int | None,
    ax: Any = None,
    branch: str | None = None,
    **options: Any,
) -> Picture:
    """Cuts are orange, a free variable is 0 on a dotted line, and a hollow dot breaks a row.

    `branch`, the title of a step, keeps only what leads to that branch.
    """
    if len(result.problem.variables) == 1 and not result.problem.integers:
        points = (step.tableau.solution() for step in result.steps)
        return draw_path(result, points, upto, ax, **options)
    steps = so_far(result.steps, upto)
    if upto is not None and branch is None:
        branch = steps[-1].title
    if branch is not None:
        steps = [s for s in steps if branch.startswith(s.title) or s.title == "Phase I"]
        if not steps:
            raise ProblemError(f"no step leads to a branch called {branch!r}")
    spots = [step.tableau.point for step in result.steps]
    picture = draw_lattice(result.problem, ax, **{"include": spots} | options)
    ax = ax or picture.ax
    cuts = [step for step in steps if step.cut]
    for step in cuts[:MAX_LINES]:
        _cut(ax, step, labelled=len(cuts) < 7)
    if cuts:  # then the way to the relaxation's optimum is of no interest
        steps = steps[max(steps.index(cuts[0]) - 1, 0) :]
    last, dividing = steps[-1].tableau, steps[0 if cuts else -1].tableau
    for j in dividing.free:
        _free_line(ax, dividing.forms.row(j), dividing.columns[j].name)
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        here = step.tableau.point
        dot(ax, here, bool(step.cut) or not step.tableau.first_broken())
        if following and step.column and following.tableau.point != here:
            move(ax, here, following.tableau.point)
    finished = result.x is not None and (upto is None and branch is None)
    end = tuple(result.x.values()) if finished else last.point
    if finished and result.status == Status.OPTIMAL:
        star(ax, end)
    if len(label := plain(end)) < 24:
        label_spot(ax, end, label)
        picture.description += f" Arrows show the method's moves, which lead to {label}."
    return picture


def _window(ax: Any) -> Window:
    return (*ax.get_xlim(), *ax.get_ylim())


def _where_positive(form: Affine) -> HalfPlane:
    return -form[1], -form[2], form[0]


def _cut(ax: Any, step: BorderedStep, labelled: bool) -> None:
    """A cut is drawn only where it holds: where the non-basic variables are non-negative."""
    assert step.cut
    tableau, window = step.tableau, _window(ax)
    cone = [_where_positive(tableau.forms.row(j)) for j in tableau.nonbasic]
    kept = _where_positive(tableau.in_x(step.cut.entries))
    lost = (-kept[0], -kept[1], -kept[2])
    region = [
        _where_positive(tableau.in_x(tableau.distance(i, side)))
        for i, name in enumerate(tableau.names)
        for side in tableau.sides(i)
        if name != step.cut.name
    ]
    if len(piece := clip([lost, *cone, *region], window)) > 2:
        ax.add_patch(Polygon(np.array(piece, float), color=CREAM, lw=0, zorder=0.5))
    if len(ends := np.array(clip([kept, lost, *cone], window), float)) == 2:
        ax.plot(*ends.T, color=ORANGE, linewidth=2, zorder=3)
        if labelled:
            outward = np.array(kept[:2], float)
            spot = ends[0] + (0.35 if ends[0, 0] > ends[1, 0] else 0.65) * (ends[1] - ends[0])
            offset = 9 * outward / np.linalg.norm(outward)
            ax.annotate(axis_label(step.cut.name), spot, offset, color="#9a6700", **_OFFSET)


def _free_line(ax: Any, form: Affine, name: str) -> None:
    c, a, b = form
    ends = np.array(sorted(clip([(a, b, -c), (-a, -b, c)], _window(ax))), float)
    if len(ends) == 2:
        ax.plot(*ends.T, color=PURPLE, linestyle=":", linewidth=1.7, zorder=3)
        spot = ends[0] + 0.88 * (ends[1] - ends[0])
        ax.annotate(f"{axis_label(name)} = 0", spot, (0, 0), color="#a34d7c", bbox=HALO, **_OFFSET)


@draw_run.register
def _tree(
    first: Node, result: Result, upto: int | None, size: tuple[float, float] | None = None
) -> Picture:
    """Each region with its relaxation's value. Integer solutions are green."""
    nodes: list[Node] = list(result.steps)[:MAX_NODES]
    children = {
        n.number: [c.number for c in reversed(nodes) if c.parent == n.number] for n in nodes
    }
    places: dict[int, tuple[float, int]] = {}
    leaves: list[int] = []

    def place(number: int, depth: int) -> float:
        below = [place(child, depth + 1) for child in children[number]]
        leaves.extend([] if below else [number])
        places[number] = (sum(below) / len(below) if below else len(leaves), -depth)
        return places[number][0]

    place(first.number, 0)
    height = 1 - min(y for _, y in places.values())
    description = f"The search tree of branch and bound, with {len(nodes)} regions."
    picture = Picture(description, size=size or (max(4, 1.3 * len(leaves)), 0.3 + 0.95 * height))
    ax = picture.ax
    ax.set(xlim=(0.4, len(leaves) + 0.6), ylim=(0.6 - height, 0.4))
    ax.set_axis_off()
    centred = {"ha": "center", "va": "center", "fontsize": 9}
    for node in so_far(nodes, upto):
        here = np.array(places[node.number])
        if node.parent is not None:
            ax.plot(*np.array([here, places[node.parent]]).T, color=GREY, linewidth=1)
            middle = (here + places[node.parent]) / 2
            ax.text(*middle, condition_text(node), bbox=HALO, parse_math=False, **centred)
        fill = "#cdeee3" if node.is_integer else SHADE if children[node.number] else "white"
        box = {
            "boxstyle": "round",
            "facecolor": fill,
            "edgecolor": GREEN if node.is_integer else GREY,
        }
        ax.text(*here, _node_label(node), bbox=box, **centred)
    if len(result.steps) > MAX_NODES:
        ax.set_title(f"The first {MAX_NODES} of {len(result.steps)} regions")
    return picture


def _node_label(node: Node) -> str:
    if node.x is None or node.value is None:
        return f"{node.number}: empty"
    value = plain(node.value) if len(plain(node.value)) < 9 else f"≈ {float(node.value):.5g}"
    point = plain(tuple(node.x.values()))
    label = f"{node.number}: {value}" + f"\nat {point}" * (len(point) < 15)
    return label.replace("-", "\N{MINUS SIGN}")
