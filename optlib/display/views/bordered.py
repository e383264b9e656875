"""Bordered tableaux with their exchanges, and the regions of branch and bound."""

from itertools import islice

from optlib.core.result import Steps
from optlib.display.blocks import Block, Marked, Paragraph, Table
from optlib.display.registry import MAX_ENTRIES, MAX_SHOWN_STEPS, rest_of, view, view_run
from optlib.display.values import plain
from optlib.integer.bordered import Bordered
from optlib.integer.branch_and_bound import Node
from optlib.integer.record import BorderedStep, NamedRow


def _table(step: BorderedStep) -> Table:
    """C above A, with the limits on the right, and any further rows at the foot."""
    tableau, p, n = step.tableau, step.column, len(step.tableau.columns)
    names = [column.name for column in tableau.columns]
    rows = list(map(NamedRow, [*names, *tableau.names], tableau.entries()))
    limits = [None] * n + [_limits(*pair) for pair in tableau.limits]
    last_of_A = len(rows) - 1
    rows += [NamedRow("tangent", row) for row in tableau.tangent.rows()]
    if step.reference and step.reference.name not in tableau.names:
        rows.append(step.reference)
    pivot = source = None if p is None else p if step.row is None else n + step.row
    if step.cut and step.reference:  # the direct method pivots on a cut below the tableau
        rows.append(step.cut)
        pivot, is_branching = (
            len(rows) - 1,
            step.lengths[0] and step.lengths[1] >= 2 * step.lengths[0],
        )
        if step.row is None and not is_branching:
            source = max(i for i, row in enumerate(rows) if row.name == step.reference.name)
    limits += [None] * (len(rows) - len(limits))
    body = [
        [
            "→ " * (i == source) + name,
            *(Marked(a) if (i, j) == (pivot, p) else a for j, a in enumerate(entries)),
            limits[i],
        ]
        for i, (name, entries) in enumerate(rows)
    ]
    header = ["", *(name + " ↓" * (j == p) for j, name in enumerate(names)), "limits"]
    rules = [n - 1] + [last_of_A] * (last_of_A < len(rows) - 1)
    return Table(header, body, rules, (0, 1, n))


def _limits(lower: object, upper: object) -> str:
    if lower is None or upper is None:
        return f"≥ {lower}" if lower is not None else f"≤ {upper}" if upper is not None else ""
    return f"= {lower}" if lower == upper else f"{lower} … {upper}"


def _too_large(tableau: Bordered) -> bool:
    return (len(tableau.C) + len(tableau.A)) * len(tableau.columns) > MAX_ENTRIES


@view.register
def _tableau(tableau: Bordered) -> list[Block]:
    if _too_large(tableau):
        size = f"{len(tableau.A)} rows and {len(tableau.columns)} columns"
        return [Paragraph(f"A bordered tableau of {size}; entries() lists its numbers.")]
    return [_table(BorderedStep("", tableau))]


@view.register
def _step(step: BorderedStep) -> list[Block]:
    lengths = ", ".join(
        f"t{k} = {'∞' if length is None else plain(length)}"
        for k, length in enumerate(step.lengths, 1)
    )
    text = f"{lengths}. {step.reason}" if lengths else step.reason
    reason = Paragraph(text, f"{step.title}:" if step.title else "")
    return [reason] if _too_large(step.tableau) else [_table(step), reason]


def condition_text(node: Node) -> str:
    if node.condition is None:
        return ""
    name, relation, end = node.condition
    return f"{name} {'≥' if relation == '>=' else '≤'} {plain(end)}"


def _node_table(nodes: list[Node]) -> Table:
    rows = [
        [n.number, n.parent, condition_text(n), n.x and tuple(n.x.values()), n.value, n.reason]
        for n in nodes
    ]
    return Table(["region", "part of", "where", "point", "value", ""], rows)


@view.register
def _node(node: Node) -> list[Block]:
    return [_node_table([node])]


@view_run.register
def _nodes(first: Node, steps: Steps) -> list[Block]:
    return [_node_table(list(islice(steps, MAX_SHOWN_STEPS))), *rest_of(steps)]
