"""Cuts closing in on a convex set, tangents under a graph, and chords above one."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.patches import Polygon
from sympy import Expr

from optlib.convex.cutting_plane import CutStep
from optlib.convex.separable import GridStep, split
from optlib.core.function import symbol
from optlib.core.problem import Constraint, Problem
from optlib.core.result import Result
from optlib.display.figures.plane import axis_label, draw_problem, sampled
from optlib.display.picture import BLUE, GREY, ORANGE, RED, Picture
from optlib.display.polygons import clip, fit_window, half_planes
from optlib.display.registry import draw_run, so_far

MAX_PANELS = 3


@draw_run.register
def _cuts(first: CutStep, result: Result, upto: int | None, **options: Any) -> Picture:
    """The picture suits the problem: a graph, a plane, or else the excess at each step."""
    problem = result.problem
    steps = so_far(result.steps, upto)
    if len(problem.variables) == 2:
        return _in_plane(problem, steps, **options)
    if len(problem.variables) == 1 and not problem.objective.is_linear:
        return _under_graph(problem, steps, **options)
    picture = Picture("The greatest violation at each step.", size=options.get("size"))
    ax = options.get("ax") or picture.ax
    ax.semilogy([step.excess or np.nan for step in steps], ".-")
    ax.set(xlabel="cuts", ylabel="greatest violation", xlim=(-0.5, len(result.steps)))
    return picture


def _in_plane(problem: Problem, steps: list[CutStep], ax: Any = None, **options: Any) -> Picture:
    def flat(rows: tuple[Constraint, ...]) -> Problem:
        own = tuple(row for row in rows if set(row.function.linear) <= set(problem.variables))
        bounds = {v: steps[0].relaxation.bounds[v] for v in problem.variables}
        return replace(problem, constraints=own, bounds=bounds)

    window = options.pop("window", None) or fit_window(flat(steps[0].relaxation.constraints))
    picture = draw_problem(problem, ax, window, **options)
    picture.description += f" Round it, the polygon that is left after {len(steps) - 1} cuts."
    ax, last = ax or picture.ax, steps[-1]
    polygon = np.array(clip(half_planes(flat(last.relaxation.constraints)), window), float)
    if len(polygon):
        ax.add_patch(Polygon(polygon, facecolor=ORANGE, alpha=0.2, zorder=-1))
        ax.add_patch(Polygon(polygon, fill=False, edgecolor=ORANGE, linewidth=1.5, zorder=3))
    if last.cut:
        for a, b, c in half_planes(replace(flat((last.cut,)), bounds={})):
            line = np.array(clip([(a, b, c), (-a, -b, -c)], window), float).reshape(-1, 2)
            ax.plot(*line.T, color=RED, linewidth=1.4, zorder=4)
    _dots(ax, [[step.x[v] for v in problem.variables] for step in steps])
    return picture


def _under_graph(
    problem: Problem,
    steps: list[CutStep],
    ax: Any = None,
    size: tuple[float, float] | None = (5.4, 3.4),
) -> Picture:
    picture = Picture("The objective's graph, and the broken line of its tangents.", size=size)
    ax, (name, level) = ax or picture.ax, steps[0].relaxation.variables
    lower, upper = problem.box()[name]
    visited = [float(step.x[name]) for step in steps]
    ends = [
        min(visited) - 1 if lower is None else float(lower),
        max(visited) + 1 if upper is None else float(upper),
    ]
    ts = np.linspace(ends[0], ends[1], 400)
    values = _graph(ax, problem.objective.expr, name, ts)

    def heights(row: Constraint) -> Any:
        terms = row.function.linear
        return (np.float64(row.limits.upper) - float(terms.get(name, 0)) * ts) / float(terms[level])

    rows = steps[-1].relaxation.constraints
    lines = np.array([heights(row) for row in rows if level in row.function.linear])
    model = lines.max(axis=0) if problem.sense == "min" else lines.min(axis=0)
    ax.plot(ts, lines.T, color=ORANGE, linewidth=0.6, alpha=0.6)
    ax.plot(ts, model, color=ORANGE, linewidth=2)
    if (cut := steps[-1].cut) and level in cut.function.linear:
        ax.plot(ts, heights(cut), color=RED, linewidth=1.2)
    _dots(ax, [list(step.x.values()) for step in steps])
    shown = [*values[np.isfinite(values)], float(steps[0].bound)]
    margin = 0.08 * np.ptp(shown) or 1
    ax.set_ylim(min(shown) - margin, max(shown) + margin)
    return picture


@draw_run.register
def _chords(
    first: GridStep, result: Result, upto: int | None, size: tuple[float, float] | None = None
) -> Picture:
    """The objective's term in each of the first variables, with its chords and the point."""
    problem, step = result.problem, result.steps[-1 if upto is None else upto]
    names, terms = problem.variables[:MAX_PANELS], split(problem.objective.expr, problem.variables)
    words = "The objective's term in each variable, with the chords between the nodes."
    picture = Picture(words, len(names), size or (2.2 + 2 * len(names), 2.8))
    for ax, v in zip(picture.axes, names, strict=True):
        nodes = np.array(step.grids[v], float)
        _graph(ax, terms[v], v, np.linspace(nodes[0], nodes[-1], 200))
        ax.plot(nodes, sampled(terms[v], [symbol(v)], nodes), ".-", color=ORANGE, linewidth=1.2)
        if step.x is not None:
            ax.axvline(float(step.x[v]), color=RED, linewidth=1, linestyle="--")
    return picture


def _graph(ax: Any, expr: Expr, name: str, ts: Any) -> Any:
    ax.plot(ts, values := sampled(expr, [symbol(name)], ts), color=BLUE, linewidth=1.8)
    ax.set_xlabel(axis_label(name))
    return values


def _dots(ax: Any, spots: list[list[Expr]]) -> None:
    points = np.array(spots, float)
    ax.plot(*points[:-1].T, "o", color=GREY, markersize=4, zorder=6)
    ax.plot(*points[-1], "o", color=RED, zorder=7)
