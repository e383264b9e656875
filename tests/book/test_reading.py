"""The code that a reader sees is code that a reader can use."""

import ast

import jupytext
import pytest

from tests.support import ROOT

NOTEBOOKS = [
    path
    for path in sorted((ROOT / "book").rglob("*.md"))
    if "kernelspec:" in path.read_text(encoding="utf-8")
]
# These two pages teach what a check is.
CHECKS_IN_VIEW = {"welcome": 1, "problems": 1}
ROUTINE = ("optlib.display", "optlib.checks")


def code_cells(path):
    cells = [c for c in jupytext.read(path, fmt="md:myst").cells if c.cell_type == "code"]
    return [(list(ast.walk(ast.parse(c.source))), not c.metadata.get("tags")) for c in cells]


def names(nodes):
    return {node.id for node in nodes if isinstance(node, ast.Name)}


def from_library(nodes):
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
    return {
        alias.name
        for node in imports
        if node.module.startswith("optlib") and node.module not in ROUTINE
        for alias in node.names
    }


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_checks_are_folded(path):
    in_view = sum("check" in names(nodes) for nodes, is_shown in code_cells(path) if is_shown)
    assert in_view == CHECKS_IN_VIEW.get(path.stem, 0)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_method_in_view_is_imported_in_view(path):
    folded, shown, unexplained = set(), set(), set()
    for nodes, is_shown in code_cells(path):
        (shown if is_shown else folded).update(from_library(nodes))
        if is_shown:
            unexplained |= names(nodes) & (folded - shown)
    assert unexplained == set()
