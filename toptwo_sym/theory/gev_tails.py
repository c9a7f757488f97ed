"""ξ, τ̄ and A(r) of the GEV's second-order condition (`model.second_order`), for a distribution.

With δ = r·d/dr, the local shape δ²V/δV is ξ + A(r). It is constant just for the GEV itself.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy as sp

from ..checker.expressions.parsing import exact_number
from ..checker.expressions.size_limits import lazy_power
from ..checker.numerics.arrays import ArrayEvaluator
from ..errors import InputError, choose, shorten
from ..model.symbols import block_size as r
from ..model.symbols import x
from ..symbolic.series import ExpansionError, expand_at_infinity
from .tails import BUILT_IN, LightTailError, for_large_x, read_tail

MAX_XI = 3
_NORMAL = sp.Symbol("z", real=True)  # V(r) of the standard normal law
_EXCEEDANCE = 1 - sp.exp(-1 / r)
_LIGHT = {
    "exponential": -sp.log(_EXCEEDANCE),
    "gumbel": sp.log(r),
    "normal": _NORMAL,
    "lognormal": sp.exp(_NORMAL),
}


@dataclass(frozen=True)
class GevTail:
    """`rate` is A(r): its leading power of r, or all of it where it falls slower (τ̄ = 0)."""

    name: str
    xi: sp.Expr
    tau_bar: sp.Expr
    rate: sp.Expr

    def rates(self, block_size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A(r) and r·A′(r)."""
        return _at(self.rate, block_size), _at(_log_derivative(self.rate), block_size)

    def scale(self, block_size: np.ndarray) -> np.ndarray:
        """a(r) up to a factor, as closely as `rate` has it."""
        if self.tau_bar:
            return _at(r**self.xi * sp.exp(-self.rate / self.tau_bar), block_size)
        return _at(_log_derivative(_LIGHT[self.name]), block_size)


def _at(formula: sp.Expr, block_size: np.ndarray) -> np.ndarray:
    from scipy.special import ndtri

    normal = -ndtri(-np.expm1(-1 / block_size))
    return ArrayEvaluator({r: block_size, _NORMAL: normal})(formula) + 0 * block_size


@lru_cache(maxsize=64)
def read_gev_tail(distribution: str) -> GevTail:
    """What `read_tail` takes, `gpd:XI` from −1/2, `exponential`, `gumbel`, `normal`, `lognormal`.

    >>> read_gev_tail("gpd:-1/4").rate
    5/(8*r)
    """
    text = distribution.strip()
    name, colon, parameter = (part.strip() for part in text.lower().partition(":"))
    if colon or (name.isalpha() and name != "x"):
        choose("distribution", name, (*BUILT_IN, *_LIGHT))
    if name == "gpd":
        if not parameter:
            raise InputError("write gpd:XI")
        shape = _checked(exact_number(parameter, "the parameter of gpd"))
        return _from_values(text, _EXCEEDANCE**-shape if shape else _LIGHT["exponential"])
    if name in _LIGHT:
        if colon:
            raise InputError(f"{name} takes no parameter; location and scale do not matter")
        return _from_values(name, _LIGHT[name])
    return _from_heavy_tail(text)


def _checked(shape: sp.Expr) -> sp.Expr:
    if not -sp.S.Half < shape <= MAX_XI:
        raise InputError(f"the GEV curves need -1/2 < xi <= {MAX_XI}, not xi = {float(shape):g}")
    if not shape.is_Rational:
        raise InputError(f"xi must be a decimal or a fraction, not {shorten(shape)}")
    return shape


@lru_cache(maxsize=64)
def _log_derivative(formula: sp.Expr) -> sp.Expr:
    """δ, by the chain rule through Φ(z) = exp(−1/r)."""
    normal_step = sp.sqrt(2 * sp.pi) * sp.exp(_NORMAL**2 / 2 - 1 / r) / r
    return r * formula.diff(r) + normal_step * formula.diff(_NORMAL)


def _from_values(name: str, values: sp.Expr) -> GevTail:
    """From V(r), or any multiple of it."""
    slope = _log_derivative(values)
    local_shape = _log_derivative(slope) / slope
    if values.has(_NORMAL):
        return GevTail(name, sp.S.Zero, sp.S.Zero, local_shape)
    terms = dict(expand_at_infinity(local_shape, r).terms)
    shape = terms.pop(sp.S.Zero, sp.S.Zero)
    power, factor = next(iter(terms.items()), (sp.S.One, sp.S.Zero))
    return GevTail(name, shape, power, factor * r**-power)


def _from_heavy_tail(text: str) -> GevTail:
    """(−log F)^−ξ = a·x + b + d·x^κ + … gives τ̄ = ξ(1 − κ) and A(r) = d·κ·τ̄·a^−κ·r^−τ̄.

    The shift b does not count, so τ̄ may exceed that of Condition 5.1.
    """
    try:
        tail = read_tail(text)
    except LightTailError as error:
        if ":" in text:
            raise
        raise InputError(f"{error}; other tails go by name: gpd:XI, {', '.join(_LIGHT)}") from None
    shape = _checked(1 / tail.alpha)
    linearised = sp.powdenest(for_large_x(tail.level) ** -shape, force=True)
    if linearised.diff(x, 2) == 0:
        return GevTail(text, shape, sp.S.One, sp.S.Zero)
    for size in (6, 12, 24):
        try:
            (_, slope), *others = expand_at_infinity(linearised, x, size).terms
        except (ExpansionError, ValueError):
            continue
        for power, factor in (it for it in others if it[0] != 0):
            tau_bar = shape * (1 + power)
            c = -factor * power * tau_bar * lazy_power(slope, power)
            return GevTail(text, shape, tau_bar, c * r**-tau_bar)
    raise InputError(f"no departure of {shorten(text)} from the GEV is found in 24 powers of x")
