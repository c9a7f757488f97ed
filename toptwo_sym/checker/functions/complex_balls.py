"""Tools for functions of complex balls, whose values are finite only if analytic on the ball."""

from __future__ import annotations

from collections.abc import Callable

from .libraries import acb, arb

_NARROW = 0.03  # the radius beyond which Arb's special functions are slow and overestimate


def not_analytic() -> acb:
    return acb(arb.nan(), arb.nan())


def disc(radius: arb) -> acb:
    """A ball that contains every number of at most that size."""
    side = arb(0, radius.abs_upper()) if radius.is_finite() else arb.nan()
    return acb(side, side)


def on_right(function: Callable[..., acb]) -> Callable[..., acb]:
    """Keeps to the right half-plane a function whose last argument has a cut on the left."""
    return lambda *values: function(*values) if values[-1].real > 0 else not_analytic()


def sharper(bound: acb, by_arb: Callable[[], acb], *arguments: acb) -> acb:
    """Arb's value where the balls are narrow enough for it to beat a bound on the size."""
    if bound.is_finite() and any(argument.rad() > _NARROW for argument in arguments):
        return bound
    value = by_arb()
    return value if value.is_finite() and not value.rad() > bound.rad() else bound
