"""A Matplotlib figure in the book's style, with the description that is its alt text."""

from base64 import b64encode
from html import escape
from io import BytesIO
from os import PathLike
from typing import Any

from matplotlib.figure import Figure
from matplotlib.text import Text

# Okabe and Ito's colours, which stay distinct under colour blindness.
BLUE, RED, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, GREY, INK = "#cc79a7", "#56b4e9", "#7a7a7a", "#222222"
SHADE, CREAM = "#d6e9f5", "#fbe3b0"
STAR = {"marker": "*", "color": RED, "markersize": 14, "mec": "white", "mew": 0.6, "zorder": 9}


class Picture:
    """Draw on `ax`, or on `axes[k]` if there are several panels. Shows itself in a notebook."""

    def __init__(
        self,
        description: str,
        panels: int | tuple[int, int] = 1,
        size: tuple[float, float] | None = None,
        **subplot_options: Any,
    ) -> None:
        rows, columns = (1, panels) if isinstance(panels, int) else panels
        default = (5.4, 4.0) if rows * columns == 1 else (7.6, 3.3 * rows)
        self.description = description
        self.figure = Figure(figsize=size or default, layout="constrained", facecolor="white")
        grid = self.figure.subplots(rows, columns, squeeze=False, subplot_kw=subplot_options)
        self.axes: list[Any] = list(grid.flat)
        self.ax = self.axes[0]
        for ax in self.axes:
            ax.set_prop_cycle(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY])
            ax.spines[["top", "right"]].set_visible(False)

    def save(self, target: str | PathLike[str] | BytesIO, **options: Any) -> None:
        """Write the picture to a file; the name's ending chooses the format."""
        for text in self.figure.findobj(Text):
            text.set_math_fontfamily("cm")
        self.figure.savefig(target, dpi=150, **options)

    def _repr_html_(self) -> str:
        self.save(svg := BytesIO(), format="svg", metadata={"Date": None})
        source = f"data:image/svg+xml;base64,{b64encode(svg.getvalue()).decode()}"
        style = "display:block;margin:auto;max-width:100%;height:auto"
        return f'<img src="{source}" alt="{escape(self.description)}" style="{style}">'

    def __repr__(self) -> str:
        return f"<Picture: {self.description} Use .save('name.png') to see it.>"
