"""A run shown one step at a time, on a static page."""

from __future__ import annotations

from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from optlib.core.errors import ProblemError
from optlib.core.result import Result
from optlib.display import html, text
from optlib.display.blocks import Block
from optlib.display.picture import Picture
from optlib.display.registry import NoPicture, draw, view

MAX_FRAMES = 40


@dataclass(frozen=True, repr=False)
class Stepper:
    """One frame a step. A script adds the controls; without it, every frame shows."""

    frames: list[tuple[Picture | None, list[Block]]]

    @staticmethod
    def of(
        result: Result, pictures: bool = True, frames: int = MAX_FRAMES, **options: Any
    ) -> Stepper:
        """The first `frames` steps of `result`; the options go to its picture."""
        if not result.steps:
            raise ProblemError("this run has no steps")

        def picture(k: int) -> Picture | None:
            try:
                return draw(result, upto=k, **options) if pictures else None
            except NoPicture:  # too many variables to draw: the steps alone still teach
                return None

        shown = [(picture(k), view(step)) for k, step in enumerate(result.steps[:frames])]
        if len(result.steps) > frames:
            shown[-1][1].extend(view(f"The run goes on, to {len(result.steps)} steps in all."))
        return Stepper(shown)

    def _repr_html_(self) -> str:
        frames = "".join(
            f'<div class="optlib-frame">{picture._repr_html_() if picture else ""}'
            f"{html.render(blocks)}</div>"
            for picture, blocks in self.frames
        )
        assets = files(__package__).joinpath("stepper.html").read_text(encoding="utf-8")
        return f'<div class="optlib-stepper">{frames}</div>{assets}'

    def __repr__(self) -> str:
        return text.render([block for _, blocks in self.frames for block in blocks])
