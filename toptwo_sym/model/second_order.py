"""The second-order condition for the GEV and independent data. This is ours, not the paper's.

Let V(y) be the value x with −log F(x) = 1/y, and a(r) = r·V′(r). For blocks of size r,

    (V(r/v) − V(r))/a(r) = (v^−ξ − 1)/ξ + A(r)·H(v) + o(A(r)),

where A(r) = r·V″(r)/V′(r) + 1 − ξ varies like r^−τ̄. The true location is V(r), and the true scale
is a(r). The formulas hold where ξ, τ̄ and ξ − τ̄ are not 0, and by continuity there.
"""

import sympy as sp

from .symbols import tau_bar, v, xi


def gev_value(shape: sp.Expr) -> sp.Expr:
    """The value of the standard GEV at the level v = −log G."""
    return (v**-shape - 1) / shape


def departure() -> sp.Expr:
    """H(v), which is the integral of s^(ξ−1)·(1 − s^−τ̄)/τ̄ from 1 to 1/v."""
    return (gev_value(xi) - gev_value(xi - tau_bar)) / tau_bar
