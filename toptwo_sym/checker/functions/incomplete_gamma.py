"""The incomplete gamma functions, with the exponential integrals and error functions among them.

Most bounds come from Eₙ(z) = ∫₁^∞ t⁻ⁿ e^−zt dt and Γ(a, z) = zᵃ E₁₋ₐ(z), for Re z > 0
(https://dlmf.nist.gov, 8.19.3 and 8.19.1).
"""

from __future__ import annotations

from collections.abc import Iterator

from .complex_balls import disc, not_analytic, on_right, sharper
from .libraries import acb, arb, mp, np, sp, special
from .real_balls import is_wide, monotone, real_power
from .record import (
    FALLING,
    MAX_ELEMENTARY_ARGUMENT,
    MAX_SPECIAL_ARGUMENT,
    RISING,
    Approach,
    Function,
    Need,
    everywhere,
    last_is,
)


def _upper(a: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Γ(a, x), which SymPy would turn back into the function that it replaces."""
    return sp.uppergamma(a, x, evaluate=False)


def real_expint(order: arb, x: arb) -> arb:
    """Eₙ(x), whose integrand falls with n and with x."""
    if not x > 0:
        return 1 / (order - 1) if x.is_zero() and order > 1 else arb.nan()
    return monotone(lambda end: monotone(end.expint, order), x)


def _complex_expint(order: acb, z: acb) -> acb:
    """The integrand's size is its value at Re n and Re z, and falls with both."""
    bound = disc(z.real.lower().expint(order.real.lower()))
    return sharper(bound, lambda: z.expint(order), order, z)


EXPINT = Function(
    "expint",
    internal=True,
    arity=2,
    domain=last_is("positive"),
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    expands=True,
    arb=real_expint,
    acb=on_right(_complex_expint),
    mpmath="expint",
    numpy=lambda n, x: np.where(n == np.round(n), special.expn(np.round(n), x), np.nan),
    parameters=1,
    definition=lambda n, x: x ** (n - 1) * _upper(1 - n, x),
)


def _complex_ei(z: acb) -> acb:
    """The real function is −E₁(−x) on the left, where Arb's has its cut."""
    if z.real < 0:
        return -_complex_expint(acb(1), -z)
    return z.ei() if z.real > 0 else not_analytic()


def _ei_near_zero(approach: Approach, x: sp.Expr) -> sp.Expr | None:
    return -_upper(sp.S.Zero, -x) if approach.limit == 0 and approach.sign(x) < 0 else None


EI = Function(
    "Ei",
    mathematica="ExpIntegralEi",
    domain=last_is("nonzero"),
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    grows_exponentially=True,
    arb=lambda x: monotone(arb.ei, x) if x < 0 else x.ei(),
    acb=_complex_ei,
    mpmath="ei",
    numpy="expi",
    analytic=last_is("nonzero"),
    at_infinity=lambda approach, x: -_upper(sp.S.Zero, -x) if approach.side < 0 else None,
    near_pole=_ei_near_zero,
)


def _normal_tail(x: sp.Expr) -> sp.Expr:
    """erfc |x|, by DLMF 7.11.2."""
    return _upper(sp.S.Half, x**2) / sp.sqrt(sp.pi)


ERF = Function(
    "erf",
    mathematica="Erf",
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    arb="erf",
    acb="erf",
    series="erf",
    mpmath="erf",
    numpy="erf",
    floats="erf",
    derivative=lambda x: 2 * sp.exp(-(x**2)) / sp.sqrt(sp.pi),
    simpler_derivative=True,
    analytic=everywhere,
    monotone=RISING,
    bounds=(-1, 1),
    odd=True,
    at_infinity=lambda approach, x: approach.side * (1 - _normal_tail(x)),
    rapid_limits=(-1, 1),
)
ERFC = Function(
    "erfc",
    mathematica="Erfc",
    max_argument=MAX_SPECIAL_ARGUMENT,
    arb="erfc",
    acb="erfc",
    series="erfc",
    mpmath="erfc",
    numpy="erfc",
    floats="erfc",
    simpler_derivative=True,
    rapid_limits=(2, 0),
    derivative=lambda x: -2 * sp.exp(-(x**2)) / sp.sqrt(sp.pi),
    analytic=everywhere,
    monotone=FALLING,
    bounds=(0, 2),
    definition=lambda x: 1 - sp.erf(x),
    at_infinity=lambda approach, x: 1 - approach.side + approach.side * _normal_tail(x),
)


def _integral_from_zero(approach: Approach, a: sp.Expr, x: sp.Expr, logs: int) -> sp.Expr:
    """∫₀ˣ t^(a−1) log(t)^logs e^−t dt, term by term; for a = 0, without the 1 in e^−t.

    Lagrange's remainder of e^−t is a fraction of the next term. That carries over to the integral
    as long as the rest of the integrand keeps its sign, so x ≤ 1 if there is a logarithm.
    """
    exponent = sp.Dummy()
    primitive = (x**exponent / exponent).diff(exponent, logs)
    *terms, last = (
        (-1) ** j / sp.factorial(j) * primitive.xreplace({exponent: a + j})
        for j in range(1 if a == 0 else 0, approach.order + 1)
    )
    return sp.Add(*terms, approach.fraction * last)


def _lower_near_zero(approach: Approach, a: sp.Expr, x: sp.Expr, logs: int = 0) -> sp.Expr | None:
    if approach.limit != 0 or approach.sign(x) <= 0 or approach.sign(a) <= 0:
        return None
    return _integral_from_zero(approach, a, x, logs)


def _upper_near_zero(approach: Approach, a: sp.Expr, x: sp.Expr, logs: int = 0) -> sp.Expr | None:
    """The complete integral less the lower part; for a = 0, DLMF 6.6.2."""
    if a == 0 and not logs and approach.limit == 0 and approach.sign(x) > 0:
        return -sp.EulerGamma - sp.log(x) - _integral_from_zero(approach, a, x, 0)
    lower, exponent = _lower_near_zero(approach, a, x, logs), sp.Dummy()
    if lower is None:
        return None
    return sp.gamma(exponent).diff(exponent, logs).xreplace({exponent: a}) - lower


def _upper_at_infinity(approach: Approach, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """Γ(a, x) is f(x) = x^(a−1) e^−x over the hazard rate.

    That rate is a mean of −f′/f = 1 − (a − 1)/t over t > x, so between 1 and 1 − (a − 1)/x.
    """
    if approach.side < 0:
        return None
    return x ** (a - 1) * sp.exp(-x) / (1 - approach.fraction * (a - 1) / x)


def _log_moment(
    approach: Approach, orders: tuple[int, int], a: sp.Expr, x: sp.Expr
) -> sp.Expr | None:
    """∂ₐᵏ Γ(a, x) has (log t)ᵏ in its integrand, and 0 < log t < t for t > 1."""
    logs, order_in_x = orders
    if order_in_x:
        return None
    if approach.limit == sp.oo and approach.sign(x - 1) > 0:
        return approach.fraction * _upper(a + logs, x)
    if approach.limit == 0 and approach.sign(1 - x) > 0:
        return _upper_near_zero(approach, a, x, logs)
    return None


def _upper_domain(a: sp.Expr, x: sp.Expr) -> Iterator[Need]:
    if not (a.is_Integer and a > 0):  # else a polynomial times e^−x
        yield "nonnegative" if a.is_positive else "positive", x


def _real_upper(a: arb, x: arb) -> arb:
    """It falls with x ≥ 0, as its integrand is positive. It is not monotone in a, but Eₙ is."""
    if x > 0 and is_wide(a):
        return real_power(x.lower(), x.upper(), a) * real_expint(1 - a, x)
    if x > 0 or (x >= 0 and a > 0):
        return monotone(lambda end: end.gamma_upper(a), x)
    return x.gamma_upper(a) if a.is_integer() and a > 0 else arb.nan()


UPPERGAMMA = Function(
    "uppergamma",
    mathematica="Gamma",
    latex_forms=(r"\Gamma(#1, #2)",),
    arity=2,
    domain=_upper_domain,
    max_argument=MAX_SPECIAL_ARGUMENT,
    expands=True,
    grows_exponentially=True,
    arb=_real_upper,
    acb=on_right(lambda a, z: z**a * _complex_expint(1 - a, z)),
    mpmath="gammainc",
    numpy=lambda a, x: special.gammaincc(a, x) * special.gamma(a),
    parameters=1,
    at_infinity=_upper_at_infinity,
    near_pole=_upper_near_zero,
    partial_form=_log_moment,
)


def _real_lower(a: arb, x: arb) -> arb:
    """It rises with x ≥ 0, as its integrand is positive."""
    if not (a > 0 and (x >= 0 or a.is_integer())):
        return arb.nan()
    return monotone(lambda end: end.gamma_lower(a), x) if x >= 0 else x.gamma_lower(a)


def _complex_lower(a: acb, z: acb) -> acb:
    """γ(a, z) = zᵃ ∫₀¹ t^(a−1) e^−zt dt, and |e^−zt| ≤ 1 for Re z > 0. So |γ| ≤ |zᵃ|/Re a."""
    if not a.real > 0:
        return not_analytic()
    return sharper(disc(abs(z**a) / a.real.lower()), lambda: z.gamma_lower(a), a, z)


def _lower_at_infinity(approach: Approach, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    return sp.gamma(a, evaluate=False) - _upper(a, x) if approach.side > 0 else None


LOWERGAMMA = Function(
    "lowergamma",
    latex_forms=(r"\gamma(#1, #2)",),
    arity=2,
    domain=lambda a, x: [("off-poles", a), ("nonnegative", x)],
    max_argument=MAX_SPECIAL_ARGUMENT,
    expands=True,
    grows_exponentially=True,
    arb=_real_lower,
    acb=on_right(_complex_lower),
    mpmath=lambda a, x: mp.gammainc(a, 0, x),
    numpy=lambda a, x: special.gammainc(a, x) * special.gamma(a),
    parameters=1,
    at_infinity=_lower_at_infinity,
    near_pole=_lower_near_zero,
)
