"""A point that a reader supplies, as numbers under the variables' names."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Real

from sympy import Expr

from optlib.core.errors import ProblemError
from optlib.core.numbers import exact, listed


def point_of(
    given: object,
    names: Sequence[str],
    what: str = "the point",
    read: Callable[[object, str], Expr] = exact,
) -> dict[str, Expr]:
    """Read a mapping by name or by symbol, a list in the order of `names`, or a single number.

    >>> point_of([0.1, 2], ["x", "y"])
    {'x': 1/10, 'y': 2}
    """
    if isinstance(given, Mapping):
        named = {str(name): entry for name, entry in given.items()}
        if set(named) != set(names):
            raise ProblemError(f"{what} must give one number for each of {', '.join(names)}")
        given = [named[name] for name in names]
    is_number = isinstance(given, Real | Expr) and not getattr(given, "is_Matrix", False)
    entries = [given] if is_number else listed(given, what)
    if len(entries) != len(names):
        raise ProblemError(f"{what} has {len(entries)} entries, but needs {len(names)}")
    return {v: read(t, f"{v} in {what}") for v, t in zip(names, entries, strict=True)}
