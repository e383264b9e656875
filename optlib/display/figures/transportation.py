"""A transportation plan as a network beside its table, with the cycle drawn in both."""

from typing import Any

from matplotlib.patches import Polygon, Rectangle

from optlib.core.result import Result
from optlib.display.figures.plane import HALO
from optlib.display.picture import BLUE, GREY, INK, RED, SHADE, Picture
from optlib.display.registry import NoPicture, draw_run
from optlib.display.views.transportation import MAX_SIDE
from optlib.linear.potentials import PotentialStep


@draw_run.register
def _plan(
    first: PotentialStep, result: Result, upto: int | None, size: tuple[float, float] | None = None
) -> Picture:
    step = result.steps[-1 if upto is None else upto]
    m, n = len(step.u), len(step.v)
    if max(m, n) > MAX_SIDE:
        raise NoPicture(f"a table is drawn up to {MAX_SIDE} rows and columns")
    picture = Picture(
        f"A plan of cost {step.cost}, as a tree of routes and as a table. {step.reason}",
        panels=2,
        size=size or (7.4, max(2.9, 0.55 * max(m, n))),
    )
    _network(picture.axes[0], step)
    _table(picture.axes[1], step)
    for ax in picture.axes:
        ax.axis("off")
    return picture


def _network(ax: Any, step: PotentialStep) -> None:
    p = step.problem
    left, right = ([-(k + 0.5) / len(side) for k in range(len(side))] for side in (step.u, step.v))
    for i, j in [*step.plan, *step.cycle[:1]]:
        color = RED if (i, j) in step.cycle else BLUE
        style = "-" if (i, j) in step.plan else "--"
        ax.plot([0, 1], [left[i], right[j]], style, color=color, linewidth=1.8)
        if (i, j) in step.plan:
            height = 0.2 * left[i] + 0.8 * right[j]
            ax.text(0.8, height, step.plan[i, j], ha="center", va="center", bbox=HALO, fontsize=9)
    sides = (0, left, p.sources, p.supply, "right"), (1, right, p.destinations, p.demand, "left")
    for x, heights, names, amounts, align in sides:
        ax.plot([x] * len(heights), heights, "so"[x], color=INK, markersize=8)
        for y, name, amount in zip(heights, names, amounts, strict=True):
            label = f"{name}: {amount}"
            ax.text(x + 0.14 * (x - 0.5), y, label, ha=align, va="center", parse_math=False)
    ax.set(xlim=(-0.5, 1.5), ylim=(-1, 0))


def _table(ax: Any, step: PotentialStep) -> None:
    p = step.problem
    for i, row in enumerate(p.costs):
        ax.text(-0.6, -i, p.sources[i], ha="right", va="center", parse_math=False)
        for j, cost in enumerate(row):
            fill = SHADE if (i, j) in step.plan else "white"
            ax.add_patch(Rectangle((j - 0.5, -i - 0.5), 1, 1, facecolor=fill, edgecolor=GREY))
            ax.text(j - 0.44, 0.44 - i, cost, va="top", color=GREY, fontsize=8)
    for j, name in enumerate(p.destinations):
        ax.text(j, 0.58, name, ha="center", fontsize=9, parse_math=False)
    if step.cycle:
        corners = [(j, -i) for i, j in step.cycle]
        ax.add_patch(Polygon(corners, fill=False, edgecolor=RED, linewidth=1.8))
    for k, (i, j) in enumerate(step.cycle):
        ax.text(j + 0.3, 0.28 - i, "+−"[k % 2], ha="center", va="center", color=RED, weight="bold")
    for (i, j), amount in step.plan.items():
        box = {"boxstyle": "round,pad=0.15", "facecolor": SHADE, "edgecolor": "none"}
        ax.text(j, -i, amount, ha="center", va="center", fontsize=12, bbox=box)
    ax.set(xlim=(-1.3, len(step.v) - 0.45), ylim=(0.45 - len(step.u), 0.9), aspect="equal")
