"""The primal simplex method, from a feasible tableau."""

from dataclasses import dataclass

from optlib.core.errors import ProblemError
from optlib.core.options import seeded
from optlib.core.result import Status, limit_reached
from optlib.core.tableau import VALUE, Tableau
from optlib.core.trail import PivotStep, Trail
from optlib.linear.rules import Rule, RuleMaker, rule_named


@dataclass(frozen=True)
class Ending:
    """Where and why a run stopped. `column` is the unblocked column of an unbounded run."""

    status: Status
    tableau: Tableau
    reason: str
    column: int | None = None


def simplex(
    tableau: Tableau,
    trail: Trail,
    rule: str | RuleMaker = "lexicographic",
    seed: int = 0,
    title: str = "",
) -> Ending:
    """Pivot until no column improves or no row blocks, and record each step in `trail`."""
    if not tableau.is_feasible:
        raise ProblemError("the simplex method starts from a feasible tableau")
    choose = rule_named(rule)(tableau, seeded(seed))
    stalled: dict[tuple[int, ...], int] = {}  # the bases met since the objective last rose

    def stop(status: Status, reason: str, column: int | None = None) -> Ending:
        trail.record(PivotStep(reason, tableau, None, column, title))
        return Ending(status, tableau, reason, column)

    while improving := tableau.improving_columns():
        column = choose.entering(tableau, improving)
        tied = tableau.least_ratio_rows(tableau.blocking_rows(column), column)
        if not tied:
            name = tableau.variables[column]
            return stop(Status.UNBOUNDED, f"{name} improves, and no row blocks it.", column)
        if choose.deterministic and tableau.basis in stalled:
            return stop(Status.INCONCLUSIVE, in_a_cycle(trail.pivots - stalled[tableau.basis]))
        if trail.exhausted:
            return stop(Status.INCONCLUSIVE, limit_reached(trail.max_steps))
        row = choose.leaving(tableau, column, tied)
        stalled[tableau.basis] = trail.pivots
        if tableau.rows[row].sign(VALUE) > 0:
            stalled.clear()
        reason = _explain(tableau, choose, row, column, tied)
        tableau = trail.record(PivotStep(reason, tableau, row, column, title))
    return stop(Status.OPTIMAL, "No reduced cost is negative, so this basis is optimal.")


def in_a_cycle(length: int) -> str:
    return (
        f"This basis was met {length} pivots ago, so the rule is in a cycle. "
        "The rules 'lexicographic' and 'bland' never cycle."
    )


def ratio_test_winner(name: str, tied: list[str], kind: str, tie_break: str) -> str:
    """Why `name` won among the `tied` variables, which belong to rows or to columns."""
    if len(tied) == 1:
        return f"{name} has the least ratio"
    rivals = f"{', '.join(tied[:-1])} and {tied[-1]}" if len(tied) < 6 else f"Several {kind}"
    return f"{rivals} tie for the least ratio; {name} {tie_break}"


def _explain(tableau: Tableau, rule: Rule, row: int, column: int, tied: list[int]) -> str:
    name, *names = (tableau.variables[tableau.basis[i]] for i in (row, *tied))
    entering = f"{tableau.variables[column]} {rule.entering.__doc__ or 'is chosen'}"
    leaving = ratio_test_winner(name, names, "rows", rule.tie_break)
    stalls = " The ratio is 0, so the point stays." if tableau.rows[row].sign(VALUE) == 0 else ""
    return f"{entering}, and enters. {leaving}, and leaves.{stalls}"
