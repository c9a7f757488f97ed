"""Σ as Hoeffding's integral over two levels and the shift, on a tensor grid."""

import zlib
from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import sympy as sp
from mpmath import mp

from ..model import Rho, symbols
from ..model.laws import survival, window_survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import u, v, z, zeta
from .grid import Grid, Rule, Span, gauss, half_line, in_mpmath, interval, stored, to_digits
from .rho_integrals import deficits

_UNIT = Span(mp.zero, mp.one)
_MAX_STORED_DIGITS = 50  # beyond the usual digits, a grid is too large and too rare to keep
_rho_value = sp.Dummy("rho")


class _Term(NamedTuple):
    """A function of u and ζ, times a power of ζ, times a function of v."""

    decay: sp.Expr
    shift_power: int
    of_level: sp.Expr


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
    ratios, levels = interval(span, digits).nodes[:, None], half_line(-0.1, digits).nodes
    values = {getattr(symbols, name): value for name, value in parameters.items()}
    return Grid({u: z * v, z: ratios, v: levels, **values})


@cache
def _separated(pair: tuple[int, int], part: sp.Expr, blocks: str) -> dict[_Term, sp.Expr]:
    """One part of the integrand as a sum of terms, each with its factor in z, α and ϖ."""
    lower, upper = (on_level_scale(index).diff(v) for index in pair)
    slopes = lower.subs(v, u) * v * upper
    factors: dict[_Term, sp.Expr] = defaultdict(int)
    for excess in sp.Add.make_args(part if blocks == "sliding" else part.subs(zeta, 0)):
        decay = sp.Mul(*(factor for factor in excess.atoms(sp.exp) if factor.has(u)))
        for term in sp.Add.make_args(sp.expand((excess / decay * slopes).subs(u, z * v))):
            rest, of_level = term.as_independent(v, as_Add=False)
            rest, of_shift = rest.as_independent(zeta, as_Add=False)
            factors[_Term(decay, sp.degree(of_shift, zeta), sp.powsimp(of_level))] += rest
    return factors


@to_digits(keep=8)
def _over_shift(decay: sp.Expr, span: Span, digits: int) -> list[Any]:
    """Twice the integral over ζ of `decay` times 1, ζ and ζ²."""
    plane = _plane(span, digits)

    def integrate() -> list[Any]:
        totals = [0, 0, 0]
        for shift, weight in zip(*gauss(digits), strict=True):
            values = plane.at(decay, zeta, shift)
            totals = [total + values * (2 * weight * shift**m) for m, total in enumerate(totals)]
        return totals

    if span != _UNIT or digits > _MAX_STORED_DIGITS:
        return integrate()
    name = f"shift-{zlib.crc32(str(decay).encode()):08x}-{digits}"
    return list(stored(name, (3, *plane.value(u).shape), integrate))


@to_digits(keep=8)
def _unshifted(decay: sp.Expr, span: Span, digits: int) -> Any:
    return _plane(span, digits).value(decay)


@to_digits(keep=2048)
def _over_level(term: _Term, varpi: Any, span: Span, digits: int) -> Any:
    """The integral over v at each z. Many entries of Σ share it, whatever α is."""
    levels = half_line(-0.1, digits)
    weighted = levels.weights * Grid({v: levels.nodes, symbols.varpi: varpi}).value(term.of_level)
    if term.decay.has(zeta):
        return _over_shift(term.decay, span, digits)[term.shift_power] @ weighted
    return weighted.sum() if term.decay == 1 else _unshifted(term.decay, span, digits) @ weighted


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
    rule, total = interval(span, digits), 0
    ratios = Grid({z: rule.nodes, symbols.alpha: alpha, symbols.varpi: varpi})
    for term, factor in _separated(pair, part, blocks).items():
        if blocks == "sliding" and not term.decay.has(zeta):
            factor *= sp.Rational(2, term.shift_power + 1)
        ratio = varpi if term.of_level.has(symbols.varpi) else None
        total = total + ratios.value(factor) * _over_level(term, ratio, span, digits)
    return rule._replace(weights=rule.weights * total)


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
