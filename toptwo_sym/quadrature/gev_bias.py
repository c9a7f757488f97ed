"""The first-order bias of the top-m GEV fit to independent data, from the likelihood (ours).

Both disturbances move a block's values. The second-order term moves each by A(r)·H. And by Rényi's
representation the level of rank j in r values is Σ Eᵢ·r/(r − i + 1), whose mean given the limit
v = Σ Eᵢ is v·(1 + (j − 1)/(2r)) to first order. The bias is the mean change of the score, over
minus the mean Hessian.
"""

from functools import cache
from typing import Any

import sympy as sp
from mpmath import mp

from ..model import symbols
from ..model.second_order import departure, gev_value
from ..model.symbols import v, x
from .grid import Grid, half_line, to_digits, to_gmpy

_LOCATION, _SCALE = sp.symbols("mu sigma", real=True)
_THETA = _LOCATION, _SCALE, symbols.xi


@cache
def _derivatives() -> tuple[sp.Matrix, sp.Matrix]:
    """For log λ and for −Λ: the Hessian, beside how the score changes under each disturbance."""
    xi, base = symbols.xi, sp.Dummy(positive=True)
    linear = 1 + xi * (x - _LOCATION) / _SCALE
    moves = sp.Matrix([[departure(), v * gev_value(xi).diff(v)]])

    def at_truth(term: sp.Expr) -> sp.Matrix:
        score = sp.Matrix([term.diff(it) for it in _THETA])
        both = score.jacobian(_THETA).row_join(score.diff(x) * moves).xreplace({linear: base})
        return both.xreplace({_LOCATION: 0, _SCALE: 1, base: v**-xi, x: gev_value(xi)})

    log_level = -sp.log(linear) / xi
    return at_truth((1 + xi) * log_level - sp.log(_SCALE)), at_truth(-sp.exp(log_level))


@to_digits
def _bias(top: int, xi: Any, tau_bar: Any, digits: int) -> Any:
    rule = half_line(min(0.0, float(2 * xi)), digits)
    grid = Grid({v: rule.nodes, symbols.xi: xi, symbols.tau_bar: tau_bar})
    of_each, of_last = _derivatives()
    means = mp.zeros(3, 5)
    for rank, terms in (*((j, of_each) for j in range(1, top + 1)), (top, of_last)):
        density = grid.value(v ** (rank - 1) * sp.exp(-v) / sp.factorial(rank - 1))
        for (i, j), term in terms.todok().items():
            factor = to_gmpy(mp.mpf(rank - 1) / 2) if j == 4 else 1
            means[i, j] += rule.integrate(factor * density * grid.value(term))
    return -mp.inverse(means[:, :3]) * means[:, 3:]


def gev_bias(top: int, row: int, column: int, xi: Any, tau_bar: Any, digits: int) -> Any:
    """The bias of location, scale or ξ (the row), per A(r) or per 1/r (the column).

    Args:
        top: m, how many of a block's largest values enter.
        row: 1 for the location, 2 for the scale, 3 for ξ.
        column: 1 for the term in A(r), 2 for that in 1/r.
        xi: the GEV shape ξ.
        tau_bar: τ̄ = −τ/α of Condition 5.1.
        digits: how many significant digits to compute.
    """
    if not (-0.5 < xi <= 3 and 0 < tau_bar <= 5 and xi not in (0, tau_bar)):
        return mp.nan
    return _bias(top, xi, tau_bar, digits + top + 5)[row - 1, column - 1]
