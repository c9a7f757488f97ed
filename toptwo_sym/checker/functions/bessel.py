"""The Bessel functions J, Y, I and K, of real order. DLMF is https://dlmf.nist.gov."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from .complex_balls import not_analytic
from .libraries import acb, arb, ctx, sp
from .real_balls import monotone
from .record import MAX_SPECIAL_ARGUMENT, Approach, Function, Need, last_is

_MAX_EXPANDED_ORDER = 20


def _first_kind_domain(order: sp.Expr, x: sp.Expr) -> list[Need]:
    """J and I are x^ν times an entire function, and for a whole ν they are entire."""
    if order.is_integer:
        return []
    if order.is_Rational:
        return [("nonnegative" if order > 0 else "positive", x)]
    at_zero = sp.Piecewise((x, sp.Lt(order, 0, evaluate=False)), (1, True), evaluate=False)
    return [("nonnegative", x), ("nonzero", at_zero)]


def _first_kind_analytic(order: sp.Expr, x: sp.Expr) -> list[Need]:
    return [] if order.is_Integer else [("positive", x)]


def _real(letter: str, order: arb, x: arb) -> arb:
    """K falls, and I rises for ν ≥ 0 (DLMF 10.37). Arb's series cancel, so they get more bits."""

    def value(at: arb) -> arb:
        if letter in "ji" and at.is_zero() and order > 0:
            return at
        if not (at > 0 or (letter in "ji" and order.is_integer())):
            return arb.nan()
        with ctx.workprec(2 * ctx.prec):
            return getattr(at, f"bessel_{letter}")(order)

    is_monotone = letter == "k" or (letter == "i" and order >= 0 and x >= 0)
    return monotone(value, x) if is_monotone else value(x)


def _complex(letter: str, is_entire: bool, order: acb, z: acb) -> acb:
    is_whole = order.imag.is_zero() and order.real.is_integer()
    if z.real > 0 or (is_entire and is_whole):
        return getattr(z, f"bessel_{letter}")(order)
    return not_analytic()


def _hankel_terms(approach: Approach, order: sp.Expr, x: sp.Expr) -> list[sp.Expr] | None:
    """aₖ(ν)/xᵏ of DLMF 10.17.1: an even number, and enough for the bounds on the remainders."""
    if approach.side < 0 or not (order.is_Rational and abs(order) <= _MAX_EXPANDED_ORDER):
        return None
    terms = [sp.S.One]
    for k in range(1, 2 * (max(approach.order, int(abs(order))) // 2 + 2)):
        terms.append(terms[-1] * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k * x))
    return terms


def _k_at_infinity(approach: Approach, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """The remainder is a fraction of the first term left out (DLMF 10.40.2 and 10.40(ii))."""
    if not (terms := _hankel_terms(approach, order, x)):
        return None
    *kept, last = terms
    return sp.sqrt(sp.pi / 2) * sp.exp(-x) / sp.sqrt(x) * (sp.Add(*kept) + approach.fraction * last)


def _wave_at_infinity(lag: int, approach: Approach, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """DLMF 10.17.3 for J, and 10.17.4 for Y, which lags by a quarter of a period.

    Each of the two series errs by less than its first term left out (DLMF 10.17(iii)).
    """
    if not (terms := _hankel_terms(approach, order, x)):
        return None
    phase = x - (2 * order + 1 + 2 * lag) * sp.pi / 4
    kept = sp.Add(*(term * sp.cos(phase + k * sp.pi / 2) for k, term in enumerate(terms[:-2])))
    bound = sp.Add(*(term * approach.sign(term) for term in terms[-2:] if term != 0))
    return sp.sqrt(2 / sp.pi) / sp.sqrt(x) * (kept + (2 * approach.fraction - 1) * bound)


def _series_at_zero(sign: int, approach: Approach, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """DLMF 10.2.2 and 10.25.2. For ν > −1 and |x| < 1 each term after the second is less than half
    of the one before, so a tail is a fraction of twice its first term.
    """
    if approach.limit != 0 or approach.sign(1 - x**2) <= 0:
        return None
    if order.is_Rational and -_MAX_EXPANDED_ORDER <= order <= -1:  # DLMF 10.6.1 and 10.29.1
        function = BESSELI if sign > 0 else BESSELJ
        return 2 * (order + 1) / x * function(order + 1, x) + sign * function(order + 2, x)
    if approach.sign(order + 1) <= 0:
        return None
    *terms, last = (
        sign**k * (x / 2) ** (2 * k) / (sp.factorial(k) * sp.gamma(order + k + 1))
        for k in range(approach.order // 2 + 2)
    )
    return (x / 2) ** order * (sp.Add(*terms) + 2 * approach.fraction * last)


def _i_at_infinity(approach: Approach, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """DLMF 10.40.1, with a bound on the remainder after n terms.

    By 10.34.2, π I(x) = ∓i K(xe^∓πi) ± i e^∓νπi K(x). For the first part 10.40.11 and 10.40.12
    give 2χ(n) exp(|ν² − 1/4| π/x) times the first term left out at most, where 2χ(n) < 2n + 4.
    The second is below e^−x √(2π/x). For x > 4ν² + 4 the exponential is below 3.
    """
    terms = _hankel_terms(approach, order, x)
    if not terms or approach.sign(x - 4 * order**2 - 4) <= 0:
        return None
    *kept, last = terms
    bound = 12 * len(terms) * last * approach.sign(last) + 2 * sp.exp(-2 * x)
    series = sp.Add(*((-1) ** k * term for k, term in enumerate(kept)))
    return (
        sp.exp(x) / sp.sqrt(2 * sp.pi) / sp.sqrt(x) * (series + (2 * approach.fraction - 1) * bound)
    )


def _second_kind_near_zero(
    sign: int, approach: Approach, order: sp.Expr, x: sp.Expr
) -> sp.Expr | None:
    """K for the sign 1, and −πY/2 for the sign −1, from the functions of the first kind.

    For a fractional order that is DLMF 10.27.4 and 10.2.3, and for a whole one 10.31.1 and 10.8.1.
    There, for x < 1, each term from the third on is less than half of the one before.
    """
    if approach.limit != 0 or not (order.is_Rational and abs(order) <= _MAX_EXPANDED_ORDER):
        return None
    first_kind = BESSELI if sign > 0 else BESSELJ
    if not order.is_Integer:
        turn = 1 if sign > 0 else sp.cos(sp.pi * order)
        difference = first_kind(-order, x) - turn * first_kind(order, x)
        return sp.pi / 2 * difference / sp.sin(sp.pi * order)
    if approach.sign(1 - x) <= 0:
        return None
    n, square, factorial = abs(order), sign * x**2 / 4, sp.factorial
    pole = sp.Add(*(factorial(n - k - 1) / factorial(k) * (-square) ** k for k in range(n)))
    *terms, last = (
        (sp.digamma(k + 1) + sp.digamma(n + k + 1)) * square**k / (factorial(k) * factorial(n + k))
        for k in range(approach.order // 2 + 3)
    )
    series = (x / 2) ** n * (sp.Add(*terms) + 2 * approach.fraction * last) / 2
    value = pole / (2 * (x / 2) ** n) + (-sign) ** n * (series - sp.log(x / 2) * first_kind(n, x))
    return sign**n * value if order < 0 else value


def _y_near_zero(approach: Approach, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    form = _second_kind_near_zero(-1, approach, order, x)
    return None if form is None else -2 * form / sp.pi


def _half_order(form: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> Callable[..., sp.Expr | None]:
    """For ν = ±1/2 the function is elementary (DLMF 10.16.1 and 10.39.1 to 10.39.2)."""

    def closed_form(order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        is_half = order in (sp.S.Half, -sp.S.Half)
        return form(2 * order, x) * sp.sqrt(2 / sp.pi) / sp.sqrt(x) if is_half else None

    return closed_form


def _bessel(letter: str, **fields: Any) -> Function:
    is_first_kind = letter in "ji"
    return Function(
        f"bessel{letter}",
        mathematica=f"Bessel{letter.upper()}",
        latex_forms=(
            rf"\mathrm{{{letter.upper()}}}_{{#1}}(#2)",
            rf"\mathrm{{bessel{letter}}}(#1, #2)",
        ),
        own_node=True,
        arity=2,
        domain=_first_kind_domain if is_first_kind else last_is("positive"),
        max_argument=MAX_SPECIAL_ARGUMENT,
        arb=partial(_real, letter),
        acb=partial(_complex, letter, is_first_kind),
        mpmath=f"bessel{letter}",
        numpy=f"{letter}v",
        parameters=1,
        analytic=_first_kind_analytic if is_first_kind else last_is("positive"),
        **fields,
    )


BESSELJ: Function = _bessel(
    "j",
    derivative=lambda order, x: (BESSELJ(order - 1, x) - BESSELJ(order + 1, x)) / 2,
    definition=_half_order(lambda side, x: sp.sin(x) if side > 0 else sp.cos(x)),
    at_infinity=partial(_wave_at_infinity, 0),
    near_pole=partial(_series_at_zero, -1),
)
BESSELY: Function = _bessel(
    "y",
    derivative=lambda order, x: (BESSELY(order - 1, x) - BESSELY(order + 1, x)) / 2,
    definition=_half_order(lambda side, x: -sp.cos(x) if side > 0 else sp.sin(x)),
    at_infinity=partial(_wave_at_infinity, 1),
    near_pole=_y_near_zero,
)
BESSELI: Function = _bessel(
    "i",
    grows_exponentially=True,
    derivative=lambda order, x: (BESSELI(order - 1, x) + BESSELI(order + 1, x)) / 2,
    definition=_half_order(lambda side, x: (sp.exp(x) - side * sp.exp(-x)) / 2),
    at_infinity=_i_at_infinity,
    near_pole=partial(_series_at_zero, 1),
)
BESSELK: Function = _bessel(
    "k",
    derivative=lambda order, x: -(BESSELK(order - 1, x) + BESSELK(order + 1, x)) / 2,
    definition=_half_order(lambda _, x: sp.pi / 2 * sp.exp(-x)),
    at_infinity=_k_at_infinity,
    near_pole=partial(_second_kind_near_zero, 1),
)
