"""Tableaux, with the pivot and the ratio test marked."""

from optlib.core.tableau import VALUE, Tableau
from optlib.core.trail import PivotStep
from optlib.display.blocks import Block, Marked, Paragraph, Table
from optlib.display.registry import MAX_ENTRIES, view
from optlib.linear.by_hand import Attempt


def tableau_table(tableau: Tableau, row: int | None = None, column: int | None = None) -> Table:
    """The tableau, with arrows at the entering and leaving variables and the pivot marked."""
    shown = [VALUE, *tableau.columns]
    header = ["", "value", *(tableau.variables[j] + " ↓" * (j == column) for j in shown[1:])]
    top = [[tableau.label, *(_cost(tableau, j) for j in shown)]] if tableau.objectives else []
    body = [
        [
            "← " * (i == row) + name,
            *(Marked(r[j]) if (i, j) == (row, column) else r[j] for j in shown),
        ]
        for i, (name, r) in enumerate(zip(tableau.basic, tableau.rows, strict=True))
    ]
    return Table(header, top + body, range(len(top)), (0, 1))


def _cost(tableau: Tableau, column: int) -> object:
    *penalty, cost = (objective[column] for objective in tableau.objectives)
    if not penalty or not (p := penalty[0]):
        return cost
    multiple = {1: "M", -1: "-M"}.get(p, f"{p}M" if p.q == 1 else f"{p} M")
    return f"{multiple} {'+' if cost > 0 else '-'} {abs(cost)}" if cost else multiple


def _with_ratios(table: Table, tableau: Tableau, column: int) -> Table:
    blocking = tableau.blocking_rows(column)
    least = tableau.least_ratio_rows(blocking, column)
    ratios = {i: tableau.ratio(i, column) for i in blocking}
    cells = ratios | {i: f"min {ratios[i]}" for i in least}
    first = len(tableau.rows) - len(table.rows)
    rows = [[*row, cells.get(i)] for i, row in enumerate(table.rows, first)]
    return Table([*table.header, "ratio"], rows, table.rules_below, (0, 1, len(table.header) - 1))


def _too_large(tableau: Tableau) -> bool:
    return len(tableau.rows) * len(tableau.columns) > MAX_ENTRIES


@view.register
def _tableau(tableau: Tableau) -> list[Block]:
    if _too_large(tableau):
        size = f"{len(tableau.rows)} rows and {len(tableau.columns)} columns"
        return [Paragraph(f"A tableau of {size}; entries() lists its numbers.")]
    return [tableau_table(tableau)]


@view.register
def _step(step: PivotStep) -> list[Block]:
    tableau, column = step.tableau, step.column
    reason = Paragraph(step.reason, f"{step.title}:" if step.title else "")
    if _too_large(tableau):
        return [reason]
    table = tableau_table(tableau, step.row, column)
    tested = isinstance(step, Attempt) or column in tableau.improving_columns()
    if column is not None and tested and tableau.is_feasible and step.title != "Clean-up":
        table = _with_ratios(table, tableau, column)
    return [table, reason, *(view(step.after) if isinstance(step, Attempt) else [])]
