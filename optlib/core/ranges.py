"""Interval arithmetic that passes over the points where a formula has no value.

It never refuses, which suits a question about signs. A covering must know that a formula is
defined on a whole box, and so has the stricter `optlib.covering.enclosure`.
"""

from collections.abc import Mapping
from math import prod
from typing import Any

from mpmath import iv
from sympy import Abs, E, Expr, Max, Min, cos, exp, log, pi, sin, tan

from optlib.core.problem import FREE, Interval

Box = Mapping[str, Interval]
"""The range of each variable; one that is left out is free."""

_HUGE = 10**6
_ANYTHING = iv.mpf(["-inf", "inf"])


def range_of(e: Expr, box: Box) -> Any:
    """An interval, rounded outwards, that holds every real value of `e` on the box."""
    if e.is_Rational:
        return iv.mpf(e.p) / e.q
    if e.is_Symbol:
        lower, upper = (_ANYTHING if t is None else range_of(t, {}) for t in box.get(e.name, FREE))
        return iv.mpf([lower.a, upper.b])
    if e in (pi, E):
        return +(iv.pi if e == pi else iv.e)
    if e.func is tan:
        return range_of(sin(*e.args), box) / range_of(cos(*e.args), box)
    if not (e.is_Add or e.is_Mul or e.is_Pow or e.func in (exp, log, sin, cos, Abs, Max, Min)):
        return _ANYTHING
    parts = [range_of(part, box) for part in e.args]
    if e.is_Add or e.is_Mul:
        return sum(parts) if e.is_Add else prod(parts)
    if e.func in (Max, Min):
        pick = max if e.func is Max else min
        return iv.mpf([pick(part.a for part in parts), pick(part.b for part in parts)])
    if e.is_Pow and e.exp.is_Integer:
        return parts[0] ** int(e.exp)
    if e.is_Pow or e.func is log:
        logarithm = iv.log(iv.mpf([max(parts[0].a, 0), parts[0].b])) if parts[0].b > 0 else None
        if logarithm is None or (e.is_Pow and parts[0].a < 0 and not e.exp.is_Rational):
            return _ANYTHING
        return _exp(parts[1] * logarithm) if e.is_Pow else logarithm
    if e.func in (sin, cos):
        return (
            getattr(iv, e.func.__name__)(parts[0]) if abs(parts[0]).b < _HUGE else iv.mpf([-1, 1])
        )
    return _exp(parts[0]) if e.func is exp else abs(parts[0])


def _exp(power: Any) -> Any:
    """Towers of exponentials would fill the memory, so huge ends are widened."""
    lower = "-inf" if power.a < -_HUGE else min(power.a, _HUGE)
    upper = "inf" if power.b > _HUGE else max(power.b, -_HUGE)
    return iv.exp(iv.mpf([lower, upper]))
