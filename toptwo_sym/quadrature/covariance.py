"""Σ as Hoeffding's integral over two levels and the shift, on a tensor grid."""

from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..model import Rho, symbols
from ..model.laws import survival, window_survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import eta, u, v, zeta
from .grid import Grid, Rule, gauss, half_line, in_mpmath, interval, to_digits, to_gmpy, to_mpmath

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


@to_digits
def _plane(low: Any, high: Any, digits: int) -> Grid:
    """The levels u = zv, with z in (low, high) down the rows and v across the columns."""
    levels = half_line(-0.1, digits).nodes
    return Grid({u: np.outer(interval(low, high, digits).nodes, levels), v: levels})


@to_digits
def _over_shift(factor: sp.Expr, blocks: str, low: Any, high: Any, digits: int) -> Any:
    """Disjoint blocks have shift 0; sliding blocks take twice the integral over the shift."""
    plane = _plane(low, high, digits)
    if blocks == "disjoint":
        return plane.value(factor.subs(zeta, 0))
    power, decay = factor.as_independent(u, as_Add=False)
    total = 0
    for shift, weight in zip(*gauss(digits), strict=True):
        shifted = plane.remember(("shift", shift), lambda s=shift: plane.bind(zeta, lambda _: s))
        total = total + shifted.value(decay) * (2 * weight * shifted.value(power))
    return total


@to_digits
def _excess_grid(part: sp.Expr, blocks: str, low: Any, high: Any, digits: int) -> Any:
    terms = (term.as_independent(zeta, as_Add=False) for term in sp.Add.make_args(part))
    plane = _plane(low, high, digits)
    return sum(plane.value(a) * _over_shift(b, blocks, low, high, digits) for a, b in terms)


@to_digits
def _functions(alpha: Any, varpi: Any, low: Any, high: Any, digits: int) -> Grid:
    levels = _plane(low, high, digits).bindings
    return Grid({**levels, symbols.alpha: alpha, symbols.varpi: varpi})


@to_digits
def _profile(
    pair: tuple[int, int],
    part: sp.Expr,
    blocks: str,
    alpha: Any,
    varpi: Any,
    span: tuple,
    digits: int,
) -> Rule:
    """The rule in z, weighted by the integral over v of one part of the excess."""
    functions = _functions(alpha, varpi, *span, digits)
    lower = functions.value(on_level_scale(pair[0]).diff(v).subs(v, u))
    upper = functions.value(v * on_level_scale(pair[1]).diff(v)) * half_line(-0.1, digits).weights
    over_level = (_excess_grid(part, blocks, *span, digits) * lower) @ upper
    rule = interval(*span, digits)
    return rule._replace(weights=rule.weights * over_level)


@to_digits
def _deficits(rho: Rho, digits: int) -> list[tuple[tuple[Any, Any], Any]]:
    """Each span on which ρ is smooth and not flat, with ρ₀ − ρ at its nodes."""
    spans = []
    for low, high, body in rho.pieces:
        deficit, at_zero = symbols.rho0 - body, {symbols.rho0: rho.rho0}
        if deficit.xreplace(at_zero) != 0:
            span = (in_mpmath(low, at_zero), in_mpmath(high, at_zero))
            nodes = (to_mpmath(node) for node in interval(*span, digits).nodes)
            values = [to_gmpy(in_mpmath(deficit, {**at_zero, eta: node})) for node in nodes]
            spans.append((span, np.array(values)))
    return spans


@to_digits
def rho1(rho: Rho, digits: int) -> Any:
    """ρ₁ of Lemma E.1."""
    rules = ((interval(*span, digits), values) for span, values in _deficits(rho, digits))
    return mp.fsum(rule.integrate(values / rule.nodes) for rule, values in rules)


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
    """σᵢⱼ for `disjoint`, `sliding` or `all` blocks."""
    if blocks == "all":
        return half_line(-0.1, digits).integrate(
            _hajek(i, alpha, digits) * _hajek(j, alpha, digits)
        )
    rho0, total = in_mpmath(rho.rho0, {}), mp.zero
    for n, e, profile in _by_powers(i, j, blocks, alpha, varpi, digits):
        total += rho0 ** (n + e) * profile((mp.zero, mp.one)).integrate(1)
        for span, deficit in _deficits(rho, digits) if e else ():
            total -= rho0**n * profile(span).integrate(deficit)
    return total


@to_digits
def sliding_parts(i: int, j: int, part: int, alpha: Any, varpi: Any, rho: Rho, digits: int) -> Any:
    """The coefficient of ρ₀^part in sᵢⱼ for part 0 to 2, and the rest for part 3."""
    if part == 3:
        rho0 = in_mpmath(rho.rho0, {})
        parts = (rho0**n * sliding_parts(i, j, n, alpha, varpi, rho, digits) for n in range(3))
        return covariance(i, j, "sliding", alpha, varpi, rho, digits) / 2 - mp.fsum(parts)
    both_second = MOMENT_FUNCTIONS[i].rank == MOMENT_FUNCTIONS[j].rank == 2
    return mp.fsum(
        profile((mp.zero, mp.one)).integrate(1) / 2
        for n, e, profile in _by_powers(i, j, "sliding", alpha, varpi, digits)
        if n + e == part and not (e and both_second)
    )


@to_digits
def _hajek(index: int, alpha: Any, digits: int) -> Any:
    """E φ(min(U, v)) − E φ(U): what one observation at level v adds to a mean over all blocks."""
    functions = _functions(alpha, mp.one, mp.zero, mp.one, digits)
    phi = on_level_scale(index)
    at_level = functions.value(phi * sp.exp(-v))
    below = interval(mp.zero, mp.one, digits).weights @ functions.value(
        v * (phi * sp.exp(-v)).subs(v, u)
    )
    return at_level + below - at_level @ half_line(-0.1, digits).weights
