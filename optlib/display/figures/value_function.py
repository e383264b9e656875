"""The graph of a value function, with the slope of each piece."""

from typing import Any

from optlib.core.numbers import exact
from optlib.core.problem import Interval
from optlib.display.figures.plane import HALO
from optlib.display.picture import BLUE, GREY, STAR, Picture
from optlib.display.registry import draw
from optlib.linear.value_function import ValueFunction


@draw.register
def _graph(
    function: ValueFunction,
    ax: Any = None,
    window: tuple[float, float] | None = None,
    size: tuple[float, float] | None = (5.4, 3.2),
) -> Picture:
    """The star marks the problem as it stands; grey means that there is no optimum."""
    slopes = ", ".join(str(piece.slope) for piece in function.pieces)
    words = f"The optimal value against the {function.parameter}: a broken line of slopes {slopes}."
    picture = Picture(words, size=size)
    ax = ax or picture.ax
    marks = sorted([*function.breakpoints, function.current])
    margin = (marks[-1] - marks[0]) / 4 or 1
    left, right = map(exact, window or (marks[0] - margin, marks[-1] + margin))
    for piece in function.pieces:
        if (ends := piece.interval.meet(Interval(left, right))).is_empty:
            continue
        ts = [float(t) for t in ends if t is not None]
        values = [float(piece.intercept + piece.slope * t) for t in ends]
        ax.plot(ts, values, color=BLUE, linewidth=2)
        middle = (sum(ts) / 2, sum(values) / 2)
        style = {"textcoords": "offset points", "ha": "center", "fontsize": 9, "bbox": HALO}
        ax.annotate(str(piece.slope), middle, (-5, 10), color=BLUE, **style)
    for t in function.breakpoints:
        ax.plot(float(t), float(function.at(t)), "o", color=BLUE, markersize=4)
    here = float(function.current), float(function.at(function.current))
    ax.plot(*here, **STAR)
    first, last = function.pieces[0].interval.lower, function.pieces[-1].interval.upper
    for a, b in ((left, first), (last, right)):
        if a is not None and b is not None and a < b:
            ax.axvspan(float(a), float(b), color=GREY, alpha=0.15, linewidth=0)
            place = {"transform": ax.get_xaxis_transform(), "ha": "center", "va": "center"}
            ax.text(float(a + b) / 2, 0.5, "no optimum", rotation=90, color=GREY, **place)
    ax.set(xlim=(float(left), float(right)), ylabel="optimal value")
    ax.set_xlabel(function.parameter, parse_math=False)
    ax.margins(y=0.14)
    return picture
