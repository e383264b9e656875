"""Stationary points and solutions of Lagrange's system, as a table."""

from optlib.display.blocks import Block, Paragraph, Table
from optlib.display.registry import view
from optlib.display.values import readable
from optlib.smooth.candidates import Candidates


@view.register
def _candidates(found: Candidates) -> list[Block]:
    blocks: list[Block] = []
    if found.points:
        names, count = found.problem.variables, len(found[0].multipliers)
        weights = ["λ₀", *(f"μ{_subscript(j)}" for j in range(1, count))][:count]
        rows = [
            [*map(readable, [*p.x.values(), *p.multipliers, p.value]), p.kind.value, p.reason]
            for p in found
        ]
        after = [len(names) - 1, len(names) + count]
        blocks.append(Table([*names, *weights, "f", "locally", "why"], rows, rules_after=after))
    if found.doubt:
        blocks.append(Paragraph(f"{found.doubt}.", "Points may be missing:"))
    return blocks or [Paragraph("There is no such point.")]


def _subscript(index: int) -> str:
    return str(index).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
