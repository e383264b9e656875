"""Whether a formula in one variable can blow up on an interval."""

from sympy import Expr, Pow, Rational, cos, log, tan

from optlib.core.problem import Interval
from optlib.core.ranges import range_of


def may_have_pole(f: Expr, a: float, b: float) -> bool:
    """False if interval arithmetic keeps every divisor and logarithm's argument off zero."""
    risky = [power.base for power in f.atoms(Pow) if power.exp.is_negative]
    risky += [call.args[0] for call in f.atoms(log)] + [cos(call.args[0]) for call in f.atoms(tan)]
    box = {s.name: Interval(Rational(a), Rational(b)) for s in f.free_symbols}
    return any(0 in range_of(part, box) for part in risky if part.free_symbols)
