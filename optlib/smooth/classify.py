"""The tests that tell a minimum from a maximum, and say when they cannot."""

from itertools import pairwise

from sympy import Dummy, Expr, Matrix, Poly, Symbol, eye, zeros
from sympy.polys.matrices import DomainMatrix

from optlib.core.algebraic import real_sign
from optlib.core.result import Word

MAX_ORDER = 20


class Kind(Word):
    """What a point is, locally. A minimum or maximum found by these tests is strict."""

    MINIMUM = "minimum"
    MAXIMUM = "maximum"
    NEITHER = "neither"
    ISOLATED = "isolated"
    UNDECIDED = "undecided"


def derivative_test(f: Expr, x: Symbol, at: Expr, side: int = 0) -> tuple[Kind, str]:
    """Classify by the first derivative that is not zero.

    `side` is 1 at the left end of an interval, where x can only grow, and -1 at the right end.
    """
    for order in range(1, MAX_ORDER + 1):
        f = f.diff(x)
        sign = real_sign(f.xreplace({x: at}))
        if sign is None:
            return Kind.UNDECIDED, f"the derivative of order {order} has no known sign"
        if sign:
            reason = f"the derivative of order {order} is {'positive' if sign > 0 else 'negative'}"
            if order % 2 and not side:
                return Kind.NEITHER, reason
            rises = sign * (side if order % 2 else 1) > 0
            return Kind.MINIMUM if rises else Kind.MAXIMUM, reason
    return Kind.UNDECIDED, f"{MAX_ORDER} derivatives are zero"


def curvature_test(hessian: Matrix, normals: Matrix | None = None) -> tuple[Kind, str]:
    """Classify by the sign of ``p' hessian p`` where ``normals p = 0``; the rows are independent.

    The form's eigenvalues on that subspace are the roots s of a bordered determinant. They are
    all real, so Descartes' rule of signs counts the positive ones exactly.
    """
    n, s = hessian.rows, Dummy("s")
    J = zeros(0, n) if normals is None else normals
    if J.rows == n:
        return Kind.ISOLATED, "no tangent direction"
    # Stand-ins for irrational entries keep the determinant within polynomial arithmetic.
    names = {entry: Dummy() for entry in [*hessian, *J] if not entry.is_Rational}
    H, J = (M.applyfunc(lambda entry: names.get(entry, entry)) for M in (hessian, J))
    bordered = DomainMatrix.from_Matrix(
        (H - s * eye(n)).row_join(J.T).col_join(J.row_join(zeros(J.rows)))
    )
    coefficients = Poly(bordered.domain.to_sympy(bordered.det()), s).all_coeffs()
    entries = {name: entry for entry, name in names.items()}
    signs = [real_sign(c.xreplace(entries)) for c in coefficients]
    if None in signs:
        return Kind.UNDECIDED, "curvature of unknown sign"
    flat = next(k for k, sign in enumerate(reversed(signs)) if sign)
    up = sum(a != b for a, b in pairwise(filter(None, signs)))
    down = n - J.rows - up - flat
    if up and down:
        return Kind.NEITHER, "indefinite"
    if flat:
        return Kind.UNDECIDED, "only semidefinite"
    return (Kind.MINIMUM, "positive definite") if up else (Kind.MAXIMUM, "negative definite")
