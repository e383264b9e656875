"""The simplex tableau, and the one pivot that every exact method uses."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import repeat

from sympy import Rational

from optlib.core.displayable import Displayable
from optlib.core.errors import ProblemError
from optlib.core.numbers import ONE, ZERO
from optlib.core.row import Row

VALUE = -1
"""The column of right-hand sides: stored last, printed first."""


@dataclass(frozen=True, repr=False)
class Tableau(Displayable):
    """Equations solved for a basis, with an objective ``z + d'x = value`` to maximize.

    Attributes
    ----------
    variables
        The name of each column.
    rows, basis
        Row i is the equation of the basic variable in column ``basis[i]``.
    objectives
        Usually one row of reduced costs. Several rank lexicographically: two rows
        p and d stand for ``M p + d`` with M larger than any number.
    label
        What the objective row is called.
    retired
        Columns that are neither shown nor allowed to enter. They are carried along
        because the first basis's columns hold the inverse basis and the prices.
    """

    variables: tuple[str, ...]
    rows: tuple[Row, ...]
    basis: tuple[int, ...]
    objectives: tuple[Row, ...] = ()
    label: str = "z"
    retired: frozenset[int] = frozenset()

    def pivot(self, row: int, column: int) -> Tableau:
        """Make `column` basic in `row`."""
        if column not in self.rows[row].numerators:
            raise ProblemError(
                f"{self.variables[column]} cannot replace {self.basic[row]}: the pivot entry is 0"
            )
        unit = self.rows[row].normalized(column)
        others = (*self.rows[:row], *self.rows[row + 1 :])
        rows = [r.eliminated(column, unit) if column in r.numerators else r for r in others]
        rows.insert(row, unit)
        return replace(
            self,
            rows=tuple(rows),
            basis=(*self.basis[:row], column, *self.basis[row + 1 :]),
            objectives=tuple(r.eliminated(column, unit) for r in self.objectives),
        )

    def with_basic(self, columns: Collection[int]) -> Tableau:
        """Make `columns` basic in turn, but for each that depends on the others."""
        tableau = self
        for column in columns:
            spare = (i for i, basic in enumerate(tableau.basis) if basic not in columns)
            if (row := next((i for i in spare if tableau.rows[i].sign(column)), None)) is not None:
                tableau = tableau.pivot(row, column)
        return tableau

    def maximizing(self, *objectives: Sequence[Rational | int], label: str = "z") -> Tableau:
        """The same equations with a new objective: a cost for each column, then a constant."""
        priced = []
        for *costs, constant in objectives:
            objective = Row.of([*(-cost for cost in costs), constant])
            for column, row in zip(self.basis, self.rows, strict=True):
                objective = objective.eliminated(column, row)
            priced.append(objective)
        return replace(self, objectives=tuple(priced), label=label)

    def without_row(self, row: int) -> Tableau:
        rows, basis = list(self.rows), list(self.basis)
        del rows[row], basis[row]
        return replace(self, rows=tuple(rows), basis=tuple(basis))

    def truncated(self, columns: int) -> Tableau:
        """Only the first `columns` variables, which include the basic ones."""
        rows, objectives = (
            tuple(row.truncated(columns) for row in part) for part in (self.rows, self.objectives)
        )
        return Tableau(self.variables[:columns], rows, self.basis, objectives, self.label)

    @property
    def columns(self) -> list[int]:
        """The columns in play."""
        return [j for j in range(len(self.variables)) if j not in self.retired]

    @property
    def basic(self) -> tuple[str, ...]:
        """The name of each row's basic variable."""
        return tuple(self.variables[j] for j in self.basis)

    @property
    def value(self) -> Rational:
        return self.objectives[-1][VALUE]

    @property
    def is_feasible(self) -> bool:
        return all(row.sign(VALUE) >= 0 for row in self.rows)

    def cost_keys(self) -> list[tuple[int, ...]]:
        """For each column, a key that orders the columns as their reduced costs do."""
        dense = (map(row.numerators.get, range(len(row)), repeat(0)) for row in self.objectives)
        return list(zip(*dense, strict=True))

    def improving_columns(self) -> list[int]:
        """The columns in play whose reduced cost is negative."""
        leading: dict[int, int] = {}
        for objective in reversed(self.objectives):
            leading |= objective.numerators
        leading.pop(len(self.variables), None)  # the value
        return sorted([j for j, d in leading.items() if d < 0 and j not in self.retired])

    def blocking_rows(self, column: int) -> list[int]:
        """The rows whose basic variable falls as the variable of `column` grows."""
        column %= len(self.variables) + 1
        return [i for i, row in enumerate(self.rows) if row.numerators.get(column, 0) > 0]

    def ratio(self, row: int, column: int, top: int = VALUE) -> Rational:
        return Rational(self.rows[row].numerator(top), self.rows[row].numerator(column))

    def least_ratio_rows(self, rows: Iterable[int], column: int, top: int = VALUE) -> list[int]:
        """Those of the blocking `rows` where the entry in `top` over that in `column` is least."""
        best: list[int] = []
        p, q = 1, 0  # the least ratio so far, p/q, starts at infinity
        top %= len(self.variables) + 1
        for i in rows:
            entries = self.rows[i].numerators
            a, b = entries.get(top, 0), entries.get(column, 0)
            if a * q < p * b:
                best, p, q = [i], a, b
            elif a * q == p * b:
                best.append(i)
        return best

    def solution(self) -> dict[str, Rational]:
        """The basic solution."""
        values = {name: row[VALUE] for name, row in zip(self.basic, self.rows, strict=True)}
        return {self.variables[j]: ZERO for j in self.columns} | values

    def edge(self, column: int) -> dict[str, Rational]:
        """How each variable changes as the non-basic variable of `column` grows by 1."""
        rates = {name: -row[column] for name, row in zip(self.basic, self.rows, strict=True)}
        return (
            {self.variables[j]: ZERO for j in self.columns} | rates | {self.variables[column]: ONE}
        )

    def entries(self) -> list[list[Rational]]:
        """The numbers as printed: objective first, and each row led by its value."""
        shown = [VALUE, *self.columns]
        return [[row[j] for j in shown] for row in (*self.objectives, *self.rows)]
