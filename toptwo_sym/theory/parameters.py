"""The numerical parameters of the quantities: their symbols, defaults and ranges."""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from ..checker.expressions.parsing import exact_number
from ..checker.expressions.walks import symbols_of
from ..errors import InputError
from ..model import symbols


class Parameter(NamedTuple):
    symbol: sp.Symbol
    default: Any
    low: Any
    high: Any
    rule: str
    excludes_low: bool = False

    def exact(self, name: str, value: Any) -> sp.Expr:
        """The value as an exact number, or the symbol where the value is the symbol's name."""
        if str(value) in (name, self.symbol.name):
            return self.symbol
        number = exact_number(value, name)
        if not self.low <= number <= self.high or (self.excludes_low and number == self.low):
            raise InputError(f"{name} must be {self.rule}, not {value}")
        return number

    def array(self, name: str, value: Any) -> np.ndarray:
        if isinstance(value, str):
            value = self.exact(name, value)
        low = np.nextafter(float(self.low), np.inf) if self.excludes_low else float(self.low)
        return checked_array(name, value, low, float(self.high), self.rule)


def checked_array(name: str, value: Any, low: float, high: float, rule: str) -> np.ndarray:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers") from None
    outside = array[~((array >= low) & (array <= high))]
    if outside.size:
        raise InputError(f"{name} must be {rule}, not {outside[0]:g}")
    return array


def check_sizes(formula: sp.Basic, values: dict) -> None:
    """Where a formula depends on both sizes, the series must hold at least one block."""
    sizes = symbols.block_size, symbols.sample_size
    if any(isinstance(values[it], sp.Symbol) or it not in symbols_of(formula) for it in sizes):
        return
    r, n = np.broadcast_arrays(*(values[it] for it in sizes))
    if (over := np.asarray(r > n, bool)).any():
        size, length = (float(it[over][0]) for it in (r, n))
        raise InputError(f"r = {size:.15g} exceeds n = {length:.15g}: there is not one whole block")


_MICRO = sp.Rational(1, 10**6)

PARAMETERS = {
    "alpha": Parameter(symbols.alpha, 1, _MICRO, 10**6, "positive, from 1e-6 to 1e6"),
    "tau_bar": Parameter(symbols.tau_bar, 1, 0, 50, "from 0 to 50"),
    "c": Parameter(symbols.second_order, sp.Rational(-1, 2), -(10**6), 10**6, "within ±1e6"),
    "block_size": Parameter(symbols.block_size, 100, 1, 10**15, "from 1 to 1e15"),
    "sample_size": Parameter(symbols.sample_size, 10_000, 1, 10**30, "from 1 to 1e30"),
    "period": Parameter(symbols.period, 100, 1 + _MICRO, 10**15, "above 1 and at most 1e15"),
    "at": Parameter(symbols.y, 1, _MICRO - 1, 100, "above -1 and at most 100"),
    "xi": Parameter(
        symbols.xi,
        None,
        -sp.S.Half,
        10,
        "above -1/2, where the information is finite, and at most 10",
        excludes_low=True,
    ),
}

PARAMETERS_OF = {
    "frechet": tuple(name for name in PARAMETERS if name != "xi"),
    "gev": ("xi", "tau_bar", "c", "period", "block_size", "sample_size"),
}
