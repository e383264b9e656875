"""The options of the methods, checked in one way for all."""

from collections.abc import Collection, Hashable
from contextlib import suppress
from math import inf
from numbers import Integral
from random import Random

from optlib.core.errors import ProblemError
from optlib.core.numbers import constant


def whole_number(value: object, name: str, least: int = 0, most: int | None = None) -> int:
    """The option `name` as an int, from `least` to `most`. NumPy's and SymPy's integers pass."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if least <= number and (most is None or number <= most):
            return number
    allowed = f", {least} or more" if most is None else f" from {least} to {most}"
    raise ProblemError(f"{name} must be a whole number{allowed}, not {value!r}")


def step_limit(max_steps: object, least: int = 0) -> int:
    return whole_number(max_steps, "max_steps", least)


def positive(value: object, name: str) -> float:
    """The option `name` as a float, which must be positive and finite."""
    with suppress(ProblemError):
        if not isinstance(value, bool) and 0 < (number := float(constant(value))) < inf:
            return number
    raise ProblemError(f"{name} must be positive and finite, not {value!r}")


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """The option `name`, which must be one of the words in `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ProblemError(f"unknown {name} {value!r}: choose from {', '.join(choices)}")
    return value


def flag(value: object, name: str) -> bool:
    """The option `name` as a bool. A word is refused, since even "no" would count as true."""
    if not isinstance(value, Hashable) or value not in (True, False):
        raise ProblemError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def seeded(seed: object) -> Random:
    return Random(whole_number(seed, "seed"))
