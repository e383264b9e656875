"""A matrix of rationals, stored fraction-free, whose rows are affine functions.

An exchange works on rows and columns alike, so unlike a `Row` it is dense, over one denominator.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from math import gcd, lcm
from operator import mul

from sympy import Rational

Affine = tuple[Rational, ...]
"""A constant, and then one coefficient a variable."""


@dataclass(frozen=True, slots=True)
class Grid:
    """Integer numerators over one positive denominator, in lowest terms."""

    numerators: tuple[tuple[int, ...], ...]
    denominator: int = 1

    @staticmethod
    def of(rows: Iterable[Sequence[Rational | int]]) -> Grid:
        table = list(rows)
        common = lcm(*(a.denominator for row in table for a in row))
        scaled = (tuple([a.numerator * (common // a.denominator) for a in row]) for row in table)
        return Grid(tuple(scaled), common)

    @staticmethod
    def reduced(rows: list[list[int]], denominator: int) -> Grid:
        divisor = gcd(denominator, *chain(*rows)) * (1 if denominator > 0 else -1)
        lowest = (tuple([a // divisor for a in row]) for row in rows)
        return Grid(tuple(lowest), denominator // divisor)

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, place: tuple[int, int]) -> Rational:
        return Rational(self.numerators[place[0]][place[1]], self.denominator)

    def row(self, i: int) -> Affine:
        return tuple([Rational(a, self.denominator) for a in self.numerators[i]])

    def rows(self) -> list[Affine]:
        return [self.row(i) for i in range(len(self))]

    def transposed(self) -> Grid:
        return Grid(tuple(zip(*self.numerators, strict=True)), self.denominator)

    def spliced(self, start: int, stop: int, new: Grid) -> Grid:
        """This grid with `new` in the place of its rows from `start` up to `stop`."""
        rows = [[a * new.denominator for a in row] for row in self.numerators]
        rows[start:stop] = [[a * self.denominator for a in row] for row in new.numerators]
        return Grid.reduced(rows, self.denominator * new.denominator)

    def __matmul__(self, other: Grid) -> Grid:
        columns = other.transposed().numerators
        rows = [[sum(map(mul, row, column)) for column in columns] for row in self.numerators]
        return Grid.reduced(rows, self.denominator * other.denominator)

    def substituted(self, p: int, new: Grid) -> Grid:
        """The same functions, with the one row of `new` as the variable of column `p`."""
        [d] = new.numerators
        rows = []
        for old in self.numerators:
            rows.append([a * d[p] - old[p] * b for a, b in zip(old, d, strict=True)])
            rows[-1][p] = old[p] * new.denominator
        return Grid.reduced(rows, self.denominator * d[p])
