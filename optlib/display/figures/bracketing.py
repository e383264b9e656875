"""The brackets that close in on an optimum, under the graph of the objective."""

from optlib.core.result import Result
from optlib.display.figures.graph import draw_graph
from optlib.display.picture import BLUE, GREY, INK, RED, SHADE, Picture
from optlib.display.registry import draw_run, so_far
from optlib.smooth.bracket_search import BracketStep


@draw_run.register
def _brackets(
    first: BracketStep,
    result: Result,
    upto: int | None,
    rows: int = 8,
    size: tuple[float, float] = (6.0, 4.6),
) -> Picture:
    """The graph above, and below it one bar for each of the first `rows` brackets."""
    steps = so_far(result.steps, upto)
    last, rows = steps[-1], min(rows, len(result.steps))
    picture = Picture(
        f"The graph of the objective above the nested brackets of {result.method}. "
        f"Step {len(steps)} keeps the part from {last.kept[0]:.4g} to {last.kept[1]:.4g}.",
        panels=(2, 1),
        size=size,
    )
    graph, bars = picture.axes
    graph.sharex(bars)
    draw_graph(graph, result.problem, first.bracket)
    graph.axvspan(*last.kept, color=SHADE, zorder=0)
    bars.set(xlabel=graph.get_xlabel(), ylabel="step", ylim=(rows + 0.6, 0.4))
    bars.set_yticks(range(1, rows + 1))
    graph.set_xlabel("")
    graph.tick_params(labelbottom=False)
    seen: set[float] = set()
    for k, step in enumerate(steps[:rows], 1):
        bars.plot(step.bracket, [k, k], color="#d0d0d0", linewidth=6, solid_capstyle="butt")
        bars.plot(step.kept, [k, k], color=BLUE, linewidth=6, solid_capstyle="butt")
        for probe in step.probes:
            fill = "white" if probe in seen else RED
            bars.plot(probe, k, "o", color=RED, mfc=fill, markersize=6)
        graph.plot(step.probes, step.values, "o", color=GREY, markersize=3.5)
        seen.update(step.probes)
    graph.plot(last.probes, last.values, "o", color=RED, markersize=7)
    if upto is None:
        for ax in picture.axes:
            ax.axvline(sum(last.kept) / 2, color=INK, linewidth=0.6, linestyle=":", zorder=1)
    return picture
