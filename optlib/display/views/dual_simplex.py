"""Dual pivots, with the ratio test as a last row; condensed and extended tableaux."""

from optlib.core.tableau import VALUE
from optlib.display.blocks import Block, Paragraph, Table
from optlib.display.registry import MAX_ENTRIES, view
from optlib.display.views.tableau import tableau_table
from optlib.linear.condensed import Dictionary
from optlib.linear.dual_rules import least
from optlib.linear.dual_simplex import DualStep, dual_ratios


@view.register
def _dual_step(step: DualStep) -> list[Block]:
    tableau = step.tableau
    reason = Paragraph(step.reason, f"{step.title}:" if step.title else "")
    if len(tableau.rows) * len(tableau.columns) > MAX_ENTRIES:
        return [reason]
    table = tableau_table(tableau, step.row, step.column)
    if step.row is None or step.column is None or len(tableau.objectives) > 1:
        return [table, reason]
    ratios = dual_ratios(tableau, step.row, step.side)
    cells = ratios | {j: f"min {ratios[j]}" for j in least(ratios)}
    rows = [*table.rows, ["ratio", *map(cells.get, [VALUE, *tableau.columns])]]
    return [Table(table.header, rows, (0, len(table.rows) - 1), table.rules_after), reason]


@view.register
def _dictionary(table: Dictionary) -> list[Block]:
    header = ["", "value", *(f"-{name}" for name in table.columns)]
    rows = [[name, *row] for name, row in zip(table.rows, table.entries.tolist(), strict=True)]
    return [Table(header, rows, (0,), (0, 1))]
