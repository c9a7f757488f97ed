"""First-order bias of the moments, as a difference quotient of the exact finite-block laws."""

from typing import Any

import sympy as sp
from mpmath import mp

from ..model import symbols
from ..model.laws import iid_survival, mori_survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import block_size, v
from .covariance import on_level_scale
from .grid import Grid, half_line, to_digits, working_precision

_small = sp.Dummy("epsilon", positive=True)
_tau = sp.Dummy("tau", real=True)


def _response(index: int, moved: sp.Expr, still: sp.Expr, values: dict, digits: int) -> Any:
    """{E fᵢ under the law `moved` − E fᵢ under `still`}/ε, integrated by parts."""
    rule = half_line(-0.1, digits)
    with working_precision(4 * digits + 35):
        grid = Grid({**values, v: rule.nodes, _small: mp.mpf(10) ** -(digits + 10)})
        return rule.integrate(grid.value(on_level_scale(index).diff(v) * (moved - still) / _small))


def _iid_law(index: int, level: sp.Expr, size: sp.Expr = _small**-2) -> sp.Expr:
    return iid_survival(MOMENT_FUNCTIONS[index].rank, level).subs(block_size, size)


def _iid_response(index: int, moved: sp.Expr, alpha: Any, tau: Any, digits: int) -> Any:
    values = {symbols.alpha: alpha, symbols.varpi: mp.one, _tau: tau}
    return _response(index, moved, _iid_law(index, v), values, digits)


@to_digits
def block_size_bias(index: int, alpha: Any, digits: int) -> Any:
    """Λ₁ of (5.9)."""
    return alpha * _iid_response(index, _iid_law(index, v, 1 / _small), alpha, mp.zero, digits)


@to_digits
def normalisation_bias(index: int, alpha: Any, digits: int) -> Any:
    """Λ₃ of (5.9)."""
    return alpha * _iid_response(index, _iid_law(index, v * (1 + _small)), alpha, mp.zero, digits)


@to_digits
def second_order_bias(index: int, alpha: Any, tau_bar: Any, digits: int) -> Any:
    """Λ₂ of (5.9), for a tail that meets Condition 5.1 exactly."""
    y = v ** (-1 / symbols.alpha)
    h = (y**_tau - 1) / _tau if tau_bar else sp.log(y)
    moved = _iid_law(index, v * (1 + _small * h))
    return alpha**2 * _iid_response(index, moved, alpha, -alpha * tau_bar, digits)


@to_digits
def mori_bias(index: int, alpha: Any, rho0: Any, varpi: Any, digits: int) -> Any:
    """B'(fᵢ) of Section B.3."""
    law = mori_survival(MOMENT_FUNCTIONS[index].rank, v / block_size)
    moved, still = (law.subs(block_size, size) for size in (1 / _small, _small**-2))
    values = {symbols.alpha: alpha, symbols.rho0: rho0, symbols.varpi: varpi}
    return _response(index, moved, still, values, digits)
