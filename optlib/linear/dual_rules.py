"""Dual pivot rules: which negative row leaves, and which of the tied columns enters.

They mirror those of `rules` under the same names, but choose the row first and so share no code.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from sympy import Rational

from optlib.core.numbers import ONE, ZERO
from optlib.core.options import one_of
from optlib.core.tableau import VALUE, Tableau


def most_negative(tableau: Tableau, negative: list[int]) -> int:
    """has the most negative value"""
    return min(negative, key=lambda row: tableau.rows[row][VALUE])


def topmost(tableau: Tableau, negative: list[int]) -> int:
    """has the first row with a negative value"""
    return negative[0]


def least_index(tableau: Tableau, negative: list[int]) -> int:
    """is the first variable with a negative value"""
    return min(negative, key=lambda row: tableau.basis[row])


@dataclass(frozen=True)
class DualRule:
    """Two choices. The docstring of `leaving` and the text `tie_break` give the reasons."""

    leaving: Callable[[Tableau, list[int]], int]
    entering: Callable[[Tableau, int, list[int]], int]
    tie_break: str
    deterministic: bool = True


DualRuleMaker = Callable[[Tableau, Random], DualRule]


def dantzig(start: Tableau, chance: Random) -> DualRule:
    """The most negative value, and the leftmost column of a tie. Can cycle."""
    return DualRule(most_negative, lambda tableau, row, tied: tied[0], "is the leftmost")


def first(start: Tableau, chance: Random) -> DualRule:
    """The top negative row, and the leftmost column of a tie. Can cycle."""
    return DualRule(topmost, lambda tableau, row, tied: tied[0], "is the leftmost")


def bland(start: Tableau, chance: Random) -> DualRule:
    """The variable of least index, both to leave and to enter. Never cycles."""
    return DualRule(least_index, lambda tableau, row, tied: tied[0], "has the least index")


def lexicographic(start: Tableau, chance: Random) -> DualRule:
    """The most negative value; a tie goes on down the extended columns. Never cycles."""
    order = lexicographic_order(start)

    def entering(tableau: Tableau, row: int, tied: list[int]) -> int:
        for sign, variable in order:
            if len(tied) == 1:
                break
            tops = {j: sign * extended_entry(tableau, variable, j) for j in tied}
            tied = least({j: tops[j] / abs(tableau.rows[row][j]) for j in tied})
        return tied[0]

    return DualRule(most_negative, entering, "is lexicographically least")


def random(start: Tableau, chance: Random) -> DualRule:
    """The most negative value, and a tie drawn by lot. Ends with probability 1."""
    return DualRule(
        most_negative,
        lambda tableau, row, tied: chance.choice(tied),
        "is drawn by lot",
        deterministic=False,
    )


def least(ratios: dict[int, Rational]) -> list[int]:
    """The columns whose ratio is the least."""
    smallest = min(ratios.values(), default=None)
    return [column for column, ratio in ratios.items() if ratio == smallest]


def extended_entry(tableau: Tableau, variable: int, column: int) -> Rational:
    """How fast `variable` falls as the non-basic variable of `column` grows."""
    if variable in tableau.basis:
        return tableau.rows[tableau.basis.index(variable)][column]
    return -ONE if variable == column else ZERO


def lexicographic_order(start: Tableau) -> list[tuple[int, int]]:
    """Signed rows (sign, variable) under which each extended column of `start` begins positive.

    The natural order is kept where it serves. Otherwise the rows are those of ``-x_j``
    for the non-basic variables, which amounts to lowering their costs by powers of epsilon.
    """
    columns, basic = start.columns, set(start.basis)
    non_basic = [j for j in columns if j not in basic]
    level = [j for j in non_basic if not any(row.sign(j) for row in start.objectives)]
    if all(next(filter(None, (extended_entry(start, v, j) for v in columns))) > 0 for j in level):
        return [(1, variable) for variable in columns]
    return [(-1, variable) for variable in non_basic]


DUAL_RULES: dict[str, DualRuleMaker] = {
    rule.__name__: rule for rule in (dantzig, first, bland, lexicographic, random)
}


def dual_rule_named(rule: str | DualRuleMaker) -> DualRuleMaker:
    return rule if callable(rule) else DUAL_RULES[one_of(rule, "rule", DUAL_RULES)]
