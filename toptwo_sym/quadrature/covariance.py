"""Σ as Hoeffding's integral over two levels and the shift, on a tensor grid."""

import zlib
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..model import Rho, symbols
from ..model.laws import survival, window_survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import u, v, zeta
from .grid import Grid, Rule, Span, gauss, half_line, in_mpmath, interval, stored, to_digits
from .rho_integrals import deficits

_UNIT = Span(mp.zero, mp.one)
_MAX_STORED_DIGITS = 50  # beyond the usual digits, a grid is too large and too rare to keep
_rho_value = sp.Dummy("rho")


@cache
def on_level_scale(index: int) -> sp.Expr:
    """fᵢ as a function of v = t^−α."""
    return sp.expand_log(MOMENT_FUNCTIONS[index].of(v ** (-1 / symbols.alpha)))


@cache
def _excess(ranks: tuple[int, int]) -> dict[tuple[int, int], sp.Expr]:
    """The joint law minus the product of its margins, by powers of ρ₀ and of ρ(u/v)."""
    excess = window_survival(*ranks) - survival(ranks[0], u) * survival(ranks[1], v)
    excess = sp.expand(excess.xreplace({symbols.rho(u / v): _rho_value}))
    return sp.Poly(excess, symbols.rho0, _rho_value, domain="EX").as_dict()


def _plane(span: Span, digits: int, **parameters: Any) -> Grid:
    """The levels u = zv, with z in `span` down the rows and v across the columns."""
    levels = half_line(-0.1, digits).nodes
    values = {getattr(symbols, name): value for name, value in parameters.items()}
    return Grid({u: np.outer(interval(span, digits).nodes, levels), v: levels, **values})


@to_digits(keep=8)
def _over_shift(decay: sp.Expr, blocks: str, span: Span, digits: int) -> list[Any]:
    """`decay` times 1, ζ and ζ²: at ζ = 0 for disjoint blocks, and twice ∫ dζ for sliding."""
    plane = _plane(span, digits)

    def integrate() -> list[Any]:
        totals = [0, 0, 0]
        rule = zip(*gauss(digits), strict=True) if blocks == "sliding" else [(0, 0.5)]
        for shift, weight in rule:
            values = plane.at(decay, zeta, shift)
            totals = [total + values * (2 * weight * shift**m) for m, total in enumerate(totals)]
        return totals

    if blocks != "sliding" or not decay.has(u) or span != _UNIT or digits > _MAX_STORED_DIGITS:
        return integrate()
    name = f"shift-{zlib.crc32(str(decay).encode()):08x}-{digits}"
    return list(stored(name, (3, *plane.value(u).shape), integrate))


@to_digits(keep=24)
def _excess_grid(part: sp.Expr, blocks: str, span: Span, digits: int) -> Any:
    plane, total = _plane(span, digits), 0
    for term in sp.Add.make_args(part):
        fixed, shifted = term.as_independent(zeta, as_Add=False)
        power, decay = shifted.as_independent(u, as_Add=False)
        mean = _over_shift(decay, blocks, span, digits)[sp.degree(power, zeta)]
        total = total + plane.value(fixed) * mean
    return total


@to_digits(keep=14)
def _slopes(index: int, alpha: Any, varpi: Any, span: Span, digits: int) -> tuple[Any, Any]:
    """dfᵢ at the lower level, and at the upper level times the weights of the rule in v."""
    plane, slope = _plane(span, digits, alpha=alpha, varpi=varpi), on_level_scale(index).diff(v)
    return plane.value(slope.subs(v, u)), plane.value(v * slope) * half_line(-0.1, digits).weights


@to_digits
def _profile(
    pair: tuple[int, int],
    part: sp.Expr,
    blocks: str,
    alpha: Any,
    varpi: Any,
    span: Span,
    digits: int,
) -> Rule:
    """The rule in z, weighted by the integral over v of one part of the excess."""
    (lower, _), (_, upper) = (_slopes(index, alpha, varpi, span, digits) for index in pair)
    over_level = (_excess_grid(part, blocks, span, digits) * lower) @ upper
    rule = interval(span, digits)
    return rule._replace(weights=rule.weights * over_level)


def _by_powers(i: int, j: int, blocks: str, alpha: Any, varpi: Any, digits: int) -> list[tuple]:
    """Each part of Hoeffding's integral: its powers of ρ₀ and ρ, and its profile over a span."""
    return [
        (
            n,
            e,
            lambda span, pair=pair, part=part: _profile(
                pair, part, blocks, alpha, varpi, span, digits
            ),
        )
        for pair in ((i, j), (j, i))
        for (n, e), part in _excess(tuple(MOMENT_FUNCTIONS[k].rank for k in pair)).items()
    ]


@to_digits
def covariance(i: int, j: int, blocks: str, alpha: Any, varpi: Any, rho: Rho, digits: int) -> Any:
    """σᵢⱼ for `disjoint`, `sliding` or `all` blocks.

    Args:
        i: the row, which counts the moment functions from 1.
        j: the column, likewise.
        blocks: `disjoint`, `sliding` or `all`.
        alpha: the Fréchet shape α.
        varpi: ϖ, the limit of the uncorrected shape estimate over α.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    if blocks == "all":
        return half_line(-0.1, digits).integrate(
            _hajek(i, alpha, digits) * _hajek(j, alpha, digits)
        )
    rho0, total = in_mpmath(rho.rho0, {}), mp.zero
    for n, e, profile in _by_powers(i, j, blocks, alpha, varpi, digits):
        total += rho0 ** (n + e) * profile(_UNIT).integrate(1)
        for span, deficit in deficits(rho, digits) if e else ():
            total -= rho0**n * profile(span).integrate(deficit)
    return total


@to_digits
def sliding_parts(i: int, j: int, part: int, alpha: Any, varpi: Any, rho: Rho, digits: int) -> Any:
    """The coefficient of ρ₀^part in sᵢⱼ for part 0 to 2, and the rest for part 3.

    Args:
        i: the row, which counts the moment functions from 1.
        j: the column, likewise.
        part: from 0 to 3.
        alpha: the Fréchet shape α.
        varpi: ϖ, the limit of the uncorrected shape estimate over α.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    if part == 3:
        rho0 = in_mpmath(rho.rho0, {})
        parts = (rho0**n * sliding_parts(i, j, n, alpha, varpi, rho, digits) for n in range(3))
        return covariance(i, j, "sliding", alpha, varpi, rho, digits) / 2 - mp.fsum(parts)
    both_second = MOMENT_FUNCTIONS[i].rank == MOMENT_FUNCTIONS[j].rank == 2
    return mp.fsum(
        profile(_UNIT).integrate(1) / 2
        for n, e, profile in _by_powers(i, j, "sliding", alpha, varpi, digits)
        if n + e == part and not (e and both_second)
    )


@to_digits
def _hajek(index: int, alpha: Any, digits: int) -> Any:
    """E φ(min(U, v)) − E φ(U): what one observation at level v adds to a mean over all blocks."""
    functions = _plane(_UNIT, digits, alpha=alpha)
    phi = on_level_scale(index)
    at_level = functions.value(phi * sp.exp(-v))
    below = interval(_UNIT, digits).weights @ functions.value(v * (phi * sp.exp(-v)).subs(v, u))
    return at_level + below - at_level @ half_line(-0.1, digits).weights
