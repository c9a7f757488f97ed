"""The gamma function and its relatives. DLMF is https://dlmf.nist.gov."""

from __future__ import annotations

import math

from ...errors import InputError, shorten
from .complex_balls import disc, not_analytic, on_right
from .libraries import acb, arb, sp, special
from .real_balls import monotone, whole_power
from .record import (
    MAX_ELEMENTARY_ARGUMENT,
    MAX_GAMMA_ARGUMENT,
    Approach,
    Ends,
    Function,
    Need,
    last_is,
)
from .steps import above_zero, by_cases

MAX_POLYGAMMA_ORDER = 6  # as users write it; derivatives go further
_MAX_EVALUATED_ORDER = 1000
_MAX_RECURRENCE = 10_000  # steps from x to x + 1
_MAX_POLE = 20


def _complex_gamma(z: acb) -> acb:
    """By Euler's integral |Γ(z)| ≤ Γ(Re z) for Re z > 0. That is convex, so largest at an end."""
    value = z.gamma()
    if not z.real > 0:
        return value
    bound = disc(z.real.lower().gamma().max(z.real.upper().gamma()))
    return value if value.is_finite() and value.rad() < bound.rad() else bound


def _gamma_on_interval(x: Ends) -> Ends:
    """Γ is convex on the positive numbers, so it is greatest at an end of an interval.

    It is monotone where ψ = Γ′/Γ keeps its sign, and its minimum is 0.8856… (DLMF 5.4(iii)).
    """
    low, high = x
    if low < 0:
        value = low.union(high).gamma() if (high - low).is_finite() else arb.nan()
        return value, value
    ends = low.gamma(), high.gamma()
    if not all(value.is_finite() for value in ends):
        return arb(0.885), arb.nan()
    is_monotone = low.digamma() > 0 or high.digamma() < 0
    least = min(value.lower() for value in ends) if is_monotone else arb(0.885)
    return least, max(value.upper() for value in ends)


def _gamma_at_infinity(approach: Approach, x: sp.Expr) -> sp.Expr | None:
    return sp.exp(sp.loggamma(x), evaluate=False) if approach.side > 0 else None


def _gamma_near_pole(approach: Approach, x: sp.Expr) -> sp.Expr | None:
    is_pole = approach.limit.is_Integer and -_MAX_POLE < approach.limit <= 0
    return sp.gamma(x + 1, evaluate=False) / x if is_pole else None


GAMMA = Function(
    "gamma",
    aliases=("Gamma",),
    mathematica="Gamma",
    latex_forms=(r"\Gamma(#1)",),
    domain=last_is("off-poles"),
    max_argument=MAX_GAMMA_ARGUMENT,
    expands=True,
    grows_exponentially=True,
    arb="gamma",
    acb=_complex_gamma,
    series="gamma",
    mpmath="gamma",
    numpy="gamma",
    floats="gamma",
    analytic=last_is("positive"),
    meromorphic=True,
    on_interval=_gamma_on_interval,
    at_infinity=_gamma_at_infinity,
    near_pole=_gamma_near_pole,
)


def _build_loggamma(x: sp.Expr) -> sp.Expr:
    """SymPy would write out the factorial of a large number."""
    return sp.loggamma(x, evaluate=not x.is_number or (x.is_comparable and bool(x < 30)))


def _stirling(approach: Approach, x: sp.Expr) -> sp.Expr | None:
    """The remainder is a fraction of the first term left out (DLMF 5.11.1 and 5.11(ii))."""
    if approach.side < 0:
        return None
    return (x - sp.S.Half) * sp.log(x) - x + sp.log(2 * sp.pi) / 2 + approach.fraction / (12 * x)


def _loggamma_near_zero(approach: Approach, x: sp.Expr) -> sp.Expr | None:
    return sp.loggamma(x + 1) - sp.log(x) if approach.limit == 0 else None


LOGGAMMA = Function(
    "loggamma",
    mathematica="LogGamma",
    domain=last_is("positive"),
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    build=_build_loggamma,
    expands=True,
    arb=lambda x: x.lgamma() if x > 0 else arb.nan(),
    acb=on_right(lambda z: z.lgamma()),
    mpmath="loggamma",
    numpy="loggamma",
    analytic=last_is("positive"),
    definition=lambda x: sp.log(sp.gamma(x)),
    at_infinity=_stirling,
    near_pole=_loggamma_near_zero,
)
FACTORIAL = Function(
    "factorial",
    mathematica="Factorial",
    domain=lambda n: [("off-poles", n + 1)],
    max_argument=MAX_GAMMA_ARGUMENT,
    build=lambda n: sp.gamma(n + 1),
    arb=lambda n: (n + 1).gamma(),
    acb=lambda n: _complex_gamma(n + 1),
    mpmath="factorial",
    numpy=lambda n: special.gamma(n + 1),
    analytic=lambda n: [("positive", n + 1)],
    meromorphic=True,
    definition=lambda n: sp.gamma(n + 1),
)


def _build_binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr:
    if k.is_Integer and 0 <= k <= 30:
        return sp.Mul(*(n - j for j in range(k))) / sp.factorial(k)
    return sp.binomial(n, k, evaluate=n.is_Integer and k.is_Integer)


def _binomial_domain(n: sp.Expr, k: sp.Expr) -> list[Need]:
    """A negative whole n needs a whole k ≥ 0. For a negative whole k the conventions differ."""
    if not k.is_integer:
        return [("off-poles", n + 1)]
    if k.is_nonnegative or n.is_nonnegative:
        return []
    return [("off-poles", by_cases((lambda: n + 1, above_zero(-k)), (lambda: sp.S.One, sp.true)))]


def _real_binomial(n: arb, k: arb) -> arb:
    """For a whole k ≥ 0 it is a polynomial in n, without the poles of Γ(n + 1)."""
    if k.is_integer() and k < 0:
        return arb(0) if n > -1 or not n.contains_integer() else arb.nan()
    if k.is_integer() and k < _MAX_RECURRENCE:
        return (n - k + 1).rising(k) / k.fac()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


BINOMIAL = Function(
    "binomial",
    mathematica="Binomial",
    arity=2,
    domain=_binomial_domain,
    max_argument=MAX_GAMMA_ARGUMENT,
    build=_build_binomial,
    arb=_real_binomial,
    acb=lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    mpmath="binomial",
    numpy="binom",
    definition=lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
)


def _rising_domain(x: sp.Expr, k: sp.Expr) -> list[Need]:
    """For a whole k it is a product or its reciprocal, which has a zero factor only if x > 0."""
    if not k.is_integer:
        return [("off-poles", x + k)]
    if k.is_nonnegative:
        return []
    return [("off-poles", by_cases((lambda: x + k, above_zero(x)), (lambda: sp.S.One, sp.true)))]


def _rising_as_product(x: sp.Expr, k: sp.Expr) -> sp.Expr | None:
    if not (k.is_Integer and abs(k) <= 30):
        return None
    return sp.Mul(*(x + j for j in range(k))) / sp.Mul(*(x + j for j in range(k, 0)))


def _rising_by_gamma(x: sp.Expr, k: sp.Expr) -> sp.Expr | None:
    """Not where x may stay at a pole of Γ."""
    return None if x.is_integer and not x.is_positive else sp.gamma(x + k) / sp.gamma(x)


def _real_rising(x: arb, k: arb) -> arb:
    if k.is_integer() and abs(k) < _MAX_RECURRENCE:
        return x.rising(k) if k >= 0 else 1 / (x + k).rising(-k)
    return (x + k).gamma() * x.rgamma()


RISING_FACTORIAL = Function(
    "rf",
    aliases=("RisingFactorial",),
    mathematica="Pochhammer",
    own_node=True,
    arity=2,
    domain=_rising_domain,
    max_argument=MAX_GAMMA_ARGUMENT,
    closed_form=_rising_as_product,
    arb=_real_rising,
    acb=lambda x, k: (x + k).gamma() * x.rgamma(),
    mpmath="rf",
    numpy="poch",
    parameters=2,
    analytic=lambda x, k: [("positive", x + k)],
    definition=_rising_by_gamma,
)
FALLING_FACTORIAL = Function(
    "ff",
    aliases=("FallingFactorial",),
    mathematica="FactorialPower",
    arity=2,
    domain=lambda x, k: _rising_domain(x - k + 1, k),
    max_argument=MAX_GAMMA_ARGUMENT,
    build=lambda x, k: RISING_FACTORIAL(x - k + 1, k),
)


def _beta_by_gamma(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)


BETA = Function(
    "beta",
    mathematica="Beta",
    latex_forms=(r"\mathrm{B}(#1, #2)",),
    arity=2,
    domain=lambda a, b: [("off-poles", a), ("off-poles", b)],
    max_argument=MAX_GAMMA_ARGUMENT,
    build=_beta_by_gamma,
    arb=lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    acb=lambda a, b: _complex_gamma(a) * _complex_gamma(b) * (a + b).rgamma(),
    mpmath="beta",
    numpy="beta",
    definition=_beta_by_gamma,
)


def build_polygamma(order: sp.Expr, x: sp.Expr) -> sp.Expr:
    """SymPy has short closed forms only at small multiples of 1/3 and 1/4."""
    if not (order.is_Integer and 0 <= order <= MAX_POLYGAMMA_ORDER):
        raise InputError(
            f"the order of polygamma must be a whole number from 0 to {MAX_POLYGAMMA_ORDER}, "
            f"not {shorten(order)}"
        )
    return sp.polygamma(order, x, evaluate=not x.is_Rational or (x.q <= 4 and abs(x) <= 100))


def _real_polygamma(order: arb, x: arb) -> arb:
    """ψ⁽ⁿ⁾(x) = (−1)ⁿ⁺¹ n! Σ (x + k)^−(n+1) over k ≥ 0, for n ≥ 1 (DLMF 25.11.12).

    The terms with x + k > 0 all fall with x, and add up to Hurwitz's ζ. The rest come singly.
    """
    if not (order.is_integer() and 0 <= order < _MAX_EVALUATED_ORDER and x > -_MAX_RECURRENCE):
        return arb.nan()
    n = int(order.unique_fmpz())
    if n == 0:
        return monotone(arb.digamma, x) if x > 0 else x.digamma()
    shift = 0 if x > 0 else math.ceil(-float(x.lower())) + 1
    hurwitz = monotone(arb(n + 1).zeta, x + shift)
    hurwitz += sum(whole_power(x + k, -n - 1) for k in range(shift))
    return (-1) ** (n + 1) * math.factorial(n) * hurwitz


def _complex_polygamma(order: acb, z: acb) -> acb:
    """The value at the centre, give or take the radius times a bound on the derivative.

    For Re z > 0 the series above gives |ψ⁽ⁿ⁺¹⁾(z)| ≤ (n + 1)! ζ(n + 2, Re z), falling with Re z.
    """
    if not (order.real.is_integer() and order.imag.is_zero() and order.real >= 0):
        return not_analytic()
    function = acb.digamma if order.is_zero() else lambda point: point.polygamma(order)
    if not z.real > 0:
        return function(z)
    steepest = (order.real + 1).fac() * (order.real + 2).zeta(z.real.lower())
    return function(z.mid()) + disc(z.rad() * steepest)


def _polygamma_on_interval(order: Ends, x: Ends) -> Ends | None:
    """For x > 0, ψ rises, and ψ⁽ⁿ⁾(x) = (−1)ⁿ⁺¹ n! ζ(n + 1, x) falls in size towards 0."""
    (n, highest), (low, high) = order, x
    if not (n == highest and n.is_integer() and n >= 0 and low >= 0):
        return None
    if n.is_zero():
        return low.digamma(), high.digamma()
    least, greatest = ((n + 1).zeta(end) * arb.fac_ui(int(n.unique_fmpz())) for end in (high, low))
    least = least if least > 0 else arb(0)
    return (least, greatest) if n.unique_fmpz() % 2 else (-greatest, -least)


def _digamma_at_infinity(approach: Approach, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """The remainder is a fraction of the first term left out (DLMF 5.11.2 and 5.11(ii))."""
    if approach.side < 0 or order != 0:
        return None
    return sp.log(x) - 1 / (2 * x) - approach.fraction / (12 * x**2)


def _polygamma_near_zero(approach: Approach, n: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """The recurrence DLMF 5.15.5."""
    if approach.limit != 0:
        return None
    return sp.polygamma(n, x + 1) - (-1) ** n * sp.factorial(n) / x ** (n + 1)


POLYGAMMA = Function(
    "polygamma",
    mathematica="PolyGamma",
    latex_forms=(r"\psi^{(#1)}(#2)",),
    arity=2,
    domain=last_is("off-poles"),
    max_argument=MAX_GAMMA_ARGUMENT,
    build=build_polygamma,
    expands=True,
    arb=_real_polygamma,
    acb=_complex_polygamma,
    mpmath="psi",
    numpy="polygamma",
    analytic=last_is("positive"),
    meromorphic=True,
    on_interval=_polygamma_on_interval,
    at_infinity=_digamma_at_infinity,
    near_pole=_polygamma_near_zero,
)
DIGAMMA = Function(
    "digamma",
    mathematica="PolyGamma",
    latex_forms=(r"\psi⟨^{(0)}|⟩(#1)",),
    domain=last_is("off-poles"),
    max_argument=MAX_GAMMA_ARGUMENT,
    build=lambda x: build_polygamma(sp.S.Zero, x),
)
TRIGAMMA = Function(
    "trigamma",
    latex_forms=(r"\psi⟨^{(1)}|'⟩(#1)",),
    domain=last_is("off-poles"),
    max_argument=MAX_GAMMA_ARGUMENT,
    build=lambda x: build_polygamma(sp.S.One, x),
)
