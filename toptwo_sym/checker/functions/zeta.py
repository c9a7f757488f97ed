"""Riemann's and Hurwitz's ζ, harmonic numbers and polylogarithms. DLMF is https://dlmf.nist.gov."""

from __future__ import annotations

from collections.abc import Iterator

from .complex_balls import not_analytic, on_right
from .gamma import MAX_POLYGAMMA_ORDER, build_polygamma
from .libraries import acb, arb, mp, np, sp, special
from .real_balls import monotone
from .record import MAX_ELEMENTARY_ARGUMENT, MAX_SPECIAL_ARGUMENT, Approach, Function, Need
from .steps import above_zero, at_least_zero, by_cases

_MAX_WRITTEN_OUT = 30  # terms of a sum, or the degree of a polynomial


def _hurwitz_domain(s: sp.Expr, *shift: sp.Expr) -> list[Need]:
    """For a negative shift the conventions differ."""
    return [("nonzero", s - 1), *(("positive", a) for a in shift)]


def _zeta_near_pole(approach: Approach, s: sp.Expr) -> sp.Expr | None:
    """For s > 0, ζ(s) − 1/(s − 1) = γ + O(s − 1), with a slope between 0 and 1/8 up to s = 2.

    The slope at 1 is −γ₁ = 0.0728…, and Berndt's bound |γₙ| ≤ 4 (n − 1)!/πⁿ leaves less than 0.05
    for the later terms of DLMF 25.2.4 where |s − 1| < 1/8.
    """
    if approach.limit != 1 or approach.sign(sp.Rational(1, 64) - (s - 1) ** 2) <= 0:
        return None
    return 1 / (s - 1) + sp.EulerGamma + approach.fraction * (s - 1) / 8


ZETA = Function(
    "zeta",
    mathematica="Zeta",
    latex_forms=(r"\zeta(#1)", r"\mathrm{zeta}(#1)", r"\zeta(#1, #2)", r"\mathrm{zeta}(#1, #2)"),
    max_arity=2,
    domain=_hurwitz_domain,
    max_argument=MAX_SPECIAL_ARGUMENT,
    build=lambda s, *shift: HURWITZ(s, *shift) if shift else sp.zeta(s),
    expands=True,
    arb="zeta",
    acb=lambda s, *shift: not_analytic() if shift else s.zeta(),
    mpmath="zeta",
    numpy="zeta",
    parameters=1,
    analytic=lambda s, *_: [("nonzero", s - 1)],
    meromorphic=True,
    near_pole=_zeta_near_pole,
)


def _hurwitz_closed_form(s: sp.Expr, a: sp.Expr) -> sp.Expr | None:
    """DLMF 25.11.2, 25.11.11, 25.11.12 and 25.11.14."""
    if s.is_Integer and 2 <= s <= MAX_POLYGAMMA_ORDER + 1:
        return (-1) ** s * build_polygamma(s - 1, a) / sp.factorial(s - 1)
    if s.is_Integer and -_MAX_WRITTEN_OUT < s <= 0:
        return -sp.bernoulli(1 - s, a) / (1 - s)
    if a in (1, sp.S.Half) and not (s.is_Rational and abs(s) > MAX_SPECIAL_ARGUMENT):
        return sp.zeta(s) if a == 1 else (2**s - 1) * sp.zeta(s)
    return None


def _hurwitz_at_infinity(approach: Approach, s: sp.Expr, a: sp.Expr) -> sp.Expr | None:
    """Euler and Maclaurin's formula (DLMF 25.11.43).

    Once the even derivatives of a⁻ˢ keep one sign and vanish at ∞, the remainder is a fraction of
    the first term left out (DLMF 2.10(i)).
    """
    count = approach.order // 2 + 1
    if approach.side < 0 or approach.sign(s + 2 * count - 2) <= 0:
        return None
    *terms, last = (
        sp.bernoulli(2 * k) / sp.factorial(2 * k) * sp.rf(s, 2 * k - 1) * a ** (1 - s - 2 * k)
        for k in range(1, count + 1)
    )
    return a ** (1 - s) / (s - 1) + a**-s / 2 + sp.Add(*terms) + approach.fraction * last


HURWITZ: Function = Function(
    "hurwitz_zeta",
    internal=True,
    own_node=True,
    arity=2,
    domain=_hurwitz_domain,
    closed_form=_hurwitz_closed_form,
    arb=lambda s, a: (monotone(s.zeta, a) if s > 1 else s.zeta(a)) if a > 0 else arb.nan(),
    acb=on_right(lambda s, a: s.zeta(a)),
    mpmath="zeta",
    numpy="zeta",
    derivative=lambda s, a: sp.S.NegativeOne if s == 0 else -s * HURWITZ(s + 1, a),
    parameters=1,
    analytic=_hurwitz_domain,
    at_infinity=_hurwitz_at_infinity,
    near_pole=lambda approach, s, a: a**-s + HURWITZ(s, a + 1) if approach.limit == 0 else None,
)


def _build_harmonic(n: sp.Expr, *order: sp.Expr) -> sp.Expr:
    """Σ k⁻ᵐ over k = 1, …, n, and its usual continuation to n > −1."""
    m = order[0] if order else sp.S.One
    if n.is_Integer and 0 <= n <= _MAX_WRITTEN_OUT and not (m.is_Rational and abs(m) > 100):
        return sp.Add(*(sp.Integer(k) ** -m for k in range(1, n + 1)))
    return by_cases(
        (lambda: HURWITZ(m, sp.S.One) - HURWITZ(m, n + 1), above_zero((m - 1) ** 2)),
        (lambda: build_polygamma(sp.S.Zero, n + 1) + sp.EulerGamma, sp.true),
    )


def _harmonic_domain(n: sp.Expr, *order: sp.Expr) -> list[Need]:
    return [("positive" if order else "off-poles", n + 1)]


HARMONIC = Function(
    "harmonic",
    mathematica="HarmonicNumber",
    max_arity=2,
    domain=_harmonic_domain,
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    build=_build_harmonic,
    # SymPy's own node, which its rewriting brings in.
    arb=lambda n, *order: arb.nan() if order else (n + 1).digamma() + arb.const_euler(),
    mpmath="harmonic",
)


def _polylog_domain(s: sp.Expr, z: sp.Expr) -> Iterator[Need]:
    """At z = 1 the series converges only for s > 1. For s = 0, −1, … it is a rational function."""
    if s.is_Integer and s <= 0:
        yield "nonzero", 1 - z
    elif s.is_Rational:
        yield "nonnegative" if s > 1 else "positive", 1 - z
    else:
        is_rational = at_least_zero(-s) if s.is_integer else sp.false
        yield "nonnegative", by_cases((lambda: sp.S.One, is_rational), (lambda: 1 - z, sp.true))
        yield "nonzero", by_cases((lambda: sp.S.One, above_zero(s - 1)), (lambda: 1 - z, sp.true))


def _polylog_closed_form(s: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if z == 0:
        return z
    if s == 1:
        return -sp.log(1 - z)
    if s.is_Integer and -_MAX_WRITTEN_OUT < s <= 0:  # by Stirling numbers of the second kind
        stirling = sp.functions.combinatorial.numbers.stirling
        terms = (
            sp.factorial(k) * stirling(1 - s, k + 1) * (z / (1 - z)) ** (k + 1)
            for k in range(1 - s)
        )
        return sp.Add(*terms)
    if z in (1, -1) and s.is_Rational and 1 < s <= MAX_SPECIAL_ARGUMENT:
        return sp.zeta(s) if z == 1 else (2 ** (1 - s) - 1) * sp.zeta(s)
    return None


def _real_polylog(s: arb, z: arb) -> arb:
    """For s > 0 it is ∫ t^(s−1) z/(eᵗ − z) dt / Γ(s) over t > 0 (DLMF 25.12.11), and so rises."""

    def value(at: arb) -> arb:
        if at == 1:
            return s.zeta() if s > 1 else arb.nan()
        is_real = at < 1 or (s.is_integer() and s <= 0)
        return acb(at).polylog(acb(s)).real if is_real else arb.nan()

    return monotone(value, z) if s > 0 else value(z)


def _complex_polylog(s: acb, z: acb) -> acb:
    """Its cut runs along the real axis, from 1 onwards."""
    return z.polylog(s) if z.real < 1 or z.imag != 0 else not_analytic()


def _polylog_in_mpmath(s: mp.mpf, z: mp.mpf) -> mp.mpf:
    return mp.re(mp.polylog(s, z)) if z <= 1 or (mp.isint(s) and s <= 0) else mp.nan


def _polylog_near_zero_or_one(approach: Approach, s: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """Its series, whose tail for s ≥ 0 and |z| < 1/2 is a fraction of twice its first term.

    At 1 the dilogarithm has Euler's reflection (DLMF 25.12.6).
    """
    if approach.limit == 1 and s == 2:
        return sp.pi**2 / 6 - sp.log(z) * sp.log(1 - z) - POLYLOG(s, 1 - z)
    if approach.limit != 0 or approach.sign(s) < 0 or approach.sign(1 - 4 * z**2) <= 0:
        return None
    *terms, last = (z**k / sp.Integer(k) ** s for k in range(1, approach.order + 2))
    return sp.Add(*terms) + 2 * approach.fraction * last


def _dilogarithm_at_infinity(approach: Approach, s: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """The inversion DLMF 25.12.4."""
    if approach.side > 0 or s != 2:
        return None
    return -(sp.pi**2) / 6 - sp.log(-z) ** 2 / 2 - POLYLOG(s, 1 / z)


POLYLOG: Function = Function(
    "polylog",
    mathematica="PolyLog",
    latex_forms=(r"\mathrm{Li}_{#1}(#2)", r"\mathrm{polylog}(#1, #2)"),
    own_node=True,
    arity=2,
    domain=_polylog_domain,
    max_argument=MAX_SPECIAL_ARGUMENT,
    closed_form=_polylog_closed_form,
    arb=_real_polylog,
    acb=_complex_polylog,
    mpmath=_polylog_in_mpmath,
    numpy=lambda s, z: np.where(s == 2, special.spence(1 - z), np.nan),
    derivative=lambda s, z: POLYLOG(s - 1, z) / z,
    parameters=1,
    analytic=lambda _, z: [("positive", 1 - z), ("nonzero", z)],  # its derivative is 0/0 at 0
    at_infinity=_dilogarithm_at_infinity,
    near_pole=_polylog_near_zero_or_one,
)
