"""The upper incomplete gamma function with its derivatives in the order, and its recurrence."""

import sympy as sp


class Upper(sp.Function):
    """Upper(s, x, n) = ∂ₛⁿ Γ(s, x), the integral of t^(s−1) log(t)ⁿ e^−t over t > x."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        s, x, n = self.args
        return Upper(s, x, n + 1) if argindex == 1 else -_boundary_term(s - 1, x, n)


def _boundary_term(s: sp.Expr, x: sp.Expr, n: sp.Expr) -> sp.Expr:
    return x**s * sp.log(x) ** n * sp.exp(-x)


def as_upper(node: sp.Expr) -> sp.Expr:
    """SymPy's names for the incomplete gamma functions, in terms of `Upper`."""
    s, x = node.args
    if isinstance(node, sp.expint):
        return x ** (s - 1) * Upper(1 - s, x, 0)
    return sp.gamma(s) - Upper(s, x, 0) if isinstance(node, sp.lowergamma) else Upper(s, x, 0)


def shifted(s: sp.Expr, x: sp.Expr, n: sp.Expr, steps: int) -> sp.Expr | None:
    """One step of Γ(s + 1, x) = s Γ(s, x) + xˢ e^−x (DLMF 8.8.2), differentiated n times in s.

    It lowers s if `steps` is positive, and raises s if negative. At the end of the way, s = 0
    and 1/2 have other names (DLMF 8.4.4 and 8.4.6).
    """
    if steps > 0:
        lower = n * Upper(s - 1, x, n - 1) if n else 0
        return (s - 1) * Upper(s - 1, x, n) + lower + _boundary_term(s - 1, x, n)
    if steps < 0:
        lower = n * Upper(s, x, n - 1) if n else 0
        return (Upper(s + 1, x, n) - lower - _boundary_term(s, x, n)) / s
    if n == 0 and s == 0:
        return -sp.Ei(-x)
    if n == 0 and s == sp.S.Half:
        return sp.sqrt(sp.pi) * (1 - sp.erf(sp.sqrt(x)))
    return None
