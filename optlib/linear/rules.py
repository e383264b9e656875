"""Pivot rules: which improving column enters, and which of the tied rows leaves."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from optlib.core.options import one_of
from optlib.core.tableau import VALUE, Tableau


def most_negative(tableau: Tableau, improving: list[int]) -> int:
    """has the most negative reduced cost"""
    return min(improving, key=tableau.cost_keys().__getitem__)


def leftmost(tableau: Tableau, improving: list[int]) -> int:
    """is the first variable with a negative reduced cost"""
    return improving[0]


@dataclass(frozen=True)
class Rule:
    """Two choices. The docstring of `entering` and the text `tie_break` give the reasons."""

    entering: Callable[[Tableau, list[int]], int]
    leaving: Callable[[Tableau, int, list[int]], int]
    tie_break: str
    deterministic: bool = True


RuleMaker = Callable[[Tableau, Random], Rule]


def dantzig(start: Tableau, chance: Random) -> Rule:
    """The most negative reduced cost, and the topmost of the tied rows. Can cycle."""
    return Rule(most_negative, lambda tableau, column, tied: tied[0], "is topmost")


def first(start: Tableau, chance: Random) -> Rule:
    """The first improving column, and the topmost of the tied rows. Can cycle."""
    return Rule(leftmost, lambda tableau, column, tied: tied[0], "is topmost")


def bland(start: Tableau, chance: Random) -> Rule:
    """The variable of least index, both to enter and to leave. Never cycles."""

    def leaving(tableau: Tableau, column: int, tied: list[int]) -> int:
        return min(tied, key=lambda row: tableau.basis[row])

    return Rule(leftmost, leaving, "has the least index")


def lexicographic(start: Tableau, chance: Random) -> Rule:
    """The most negative reduced cost; a tie goes on to the next column. Never cycles."""
    order = lexicographic_order(start)

    def leaving(tableau: Tableau, column: int, tied: list[int]) -> int:
        # A column that is 0 in all the rows cannot break the tie.
        telling = {VALUE}.union(*(tableau.rows[i].numerators for i in tied))
        for top in filter(telling.__contains__, order):
            if len(tied := tableau.least_ratio_rows(tied, column, top)) == 1:
                break
        return tied[0]

    return Rule(most_negative, leaving, "is lexicographically least")


def random(start: Tableau, chance: Random) -> Rule:
    """The most negative reduced cost, and a tie drawn by lot. Ends with probability 1."""
    return Rule(
        most_negative,
        lambda tableau, column, tied: chance.choice(tied),
        "is drawn by lot",
        deterministic=False,
    )


def lexicographic_order(start: Tableau) -> list[int]:
    """An order of the columns in which each row of `start`, unless it is 0, begins positive."""
    natural = [VALUE, *start.columns]
    if all(next(filter(None, map(row.sign, natural)), 1) > 0 for row in start.rows):
        return natural
    basic = set(start.basis)
    return [VALUE, *sorted(start.columns, key=lambda column: column not in basic)]


RULES: dict[str, RuleMaker] = {
    rule.__name__: rule for rule in (dantzig, first, bland, lexicographic, random)
}


def rule_named(rule: str | RuleMaker) -> RuleMaker:
    return rule if callable(rule) else RULES[one_of(rule, "rule", RULES)]
