"""Covers as they grow: pieces under a graph, and slabs or boxes in the plane."""

from collections.abc import Sequence
from itertools import groupby
from math import inf
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from optlib.core.result import Result
from optlib.covering.boxes import Round
from optlib.covering.interval import ShrinkStep
from optlib.covering.scheme import CoverStep, leaves
from optlib.covering.slices import SlabStep
from optlib.display.figures.plane import axis_label, draw_problem, sampled
from optlib.display.picture import BLUE, GREEN, GREY, INK, ORANGE, RED, STAR, Picture
from optlib.display.polygons import Window
from optlib.display.registry import draw_run, so_far

COLOURS = {"infeasible": (GREY, 0.3), "covered": (GREEN, 0.28), "open": (ORANGE, 0.45)}
LEGEND = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "frameon": False, "fontsize": 9}


def _fate(ceiling: float, level: float) -> str:
    return "infeasible" if ceiling == -inf else "covered" if ceiling <= level else "open"


@draw_run.register
def _under_the_graph(
    first: ShrinkStep,
    result: Result,
    upto: int | None,
    ax: Any = None,
    size: tuple[float, float] = (6.4, 3.2),
) -> Picture:
    """The graph of the maximized objective over the cover; with `upto`, that step's lines too."""
    problem, steps = result.problem, so_far(result.steps, upto)
    last, cells = steps[-1], leaves(steps)
    picture = Picture(
        f"The graph of the objective, with the part of the interval that is covered after "
        f"{len(steps) - 1} steps, and a dashed line at the record plus the tolerance.",
        size=size,
    )
    ax = ax or picture.ax
    visited = sorted({t for cell in cells for t in cell.box[0]})
    x = np.union1d(np.linspace(visited[0], visited[-1], 600), visited)
    y = sampled(problem.sign * problem.objective.expr, problem.symbols, x)
    for fate, run in groupby(cells, key=lambda cell: _fate(cell.ceiling, last.level)):
        if fate == "covered":
            sides = [cell.box[0] for cell in run]
            ax.axvspan(sides[0][0], sides[-1][1], color=COLOURS[fate], linewidth=0)
    ax.plot(x, y, color=BLUE, linewidth=1.6)
    ax.plot(visited, np.interp(visited, x, y), "o", color=INK, markersize=2.5)
    level = ax.axhline(last.level, color=RED, linestyle="--", linewidth=1, label="record + tol")
    ax.plot(last.x[0], last.value, **STAR)
    low, high = np.nanmin(y), np.nanmax(y) + last.level - last.value
    ax.set(ylim=(low - 0.06 * (high - low), high + 0.1 * (high - low)))
    ax.set(xlabel=axis_label(problem.variables[0]))
    ax.set(ylabel="objective" if problem.sense == "max" else "negated objective")
    handles = [Patch(color=COLOURS["covered"], linewidth=0, label="covered"), level]
    if upto is not None and last.heights:
        [(u, v)], (least, most), (left, right) = last.cell.box, last.slopes, last.heights
        style = {"color": ORANGE, "linewidth": 1.8, "label": "steepest possible climb"}
        for start, end, height, slope in ((u, v, left, most), (v, u, right, least)):
            rise = slope * (end - start)
            # The step aimed at the level that held before it raised the record.
            share = min(1, (steps[-2].level - height) / rise) if rise > 0 else 1
            ends = [start, start + share * (end - start)], [height, height + share * rise]
            [line] = ax.plot(*ends, **style)
        handles.append(line)
    ax.legend(handles=handles, ncols=3, **LEGEND)
    return picture


@draw_run.register
def _boxes(first: Round, result: Result, upto: int | None, **options: Any) -> Picture:
    steps = [step for done in so_far(result.steps, upto) for step in done.halvings]
    return _in_the_plane(result, steps, "boxes", **options)


@draw_run.register
def _slabs(first: SlabStep, result: Result, upto: int | None, **options: Any) -> Picture:
    steps = so_far(result.steps, upto)
    picture = _in_the_plane(result, steps, "slabs", **options)
    spots = [spot for step in steps for spot, _ in step.solved]
    (options.get("ax") or picture.ax).plot(*np.array(spots).T, "o", color=INK, ms=3.5, zorder=8)
    return picture


def _in_the_plane(
    result: Result,
    steps: Sequence[CoverStep],
    shapes: str,
    ax: Any = None,
    window: Window | None = None,
    **options: Any,
) -> Picture:
    """The options are those of a problem's picture."""
    cells = [cell for cell in leaves(steps) if np.isfinite(cell.box).all()]
    ends = np.array([cell.box for cell in cells])
    low, high = ends[:, :, 0].min(axis=0), ends[:, :, 1].max(axis=0)
    margin = 0.04 * np.where(high > low, high - low, 1)
    around = tuple(np.column_stack([low - margin, high + margin]).flat)
    options = {"levels": 0, "labels": False} | options
    picture = draw_problem(result.problem, ax, window or around, **options)
    ax, last = ax or picture.ax, steps[-1]
    fates = [_fate(cell.ceiling, last.level) for cell in cells]
    corners = [[(a, c), (b, c), (b, d), (a, d)] for (a, b), (c, d) in ends]
    faces: list[Any] = [COLOURS[fate] for fate in fates]
    ax.add_collection(PolyCollection(corners, facecolors=faces, edgecolors=GREY, linewidths=0.4))
    if last.x:
        ax.plot(*last.x, **STAR)
    names = {"covered": "dropped", "open": "open"} if shapes == "slabs" else {k: k for k in COLOURS}
    handles = [Patch(color=COLOURS[fate], linewidth=0, label=name) for fate, name in names.items()]
    ax.legend(handles=handles, ncols=3, columnspacing=1, handlelength=1.2, **LEGEND)
    picture.description = (
        f"The feasible set under {len(cells)} {shapes}, of which {fates.count('open')} are "
        "still open. A star marks the best point so far."
    )
    return picture
