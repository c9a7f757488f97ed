"""The sum of a monomial times exp(iθk), over the whole numbers k ≥ N. Here L = log k."""

import math

from flint import acb, acb_series, arb, ctx

from ...functions.complex_balls import disc
from ..integrals import growth
from ..integrals.growth import UNIT, ZERO, L, Monomial, Number, ball_of

_MAX_STEPS = 100
_MAX_BITS = 400  # more than an expansion can deliver


def monomial_sum(monomial: Monomial, frequency: arb, start: int) -> acb:
    """Encloses Σ m(k) exp(iθk), for θ exactly 0 or no multiple of 2π; not finite if it fails."""
    if (shape := _shape(monomial)) is not None:
        rate, degree = shape
        with ctx.workprec(min(ctx.prec, _MAX_BITS)):
            total = _euler_maclaurin(acb(ball_of(rate), frequency), degree, monomial.power, start)
        is_plain = rate == 0 and frequency.is_zero()
        if total.is_finite() and (is_plain or total.rel_accuracy_bits() > 8):
            return total
    try:
        size = _by_comparison(monomial, start)
    except growth.UnsettledError:
        size = arb.nan()
    return acb(size) if frequency.is_zero() else disc(size)


def _shape(monomial: Monomial) -> tuple[Number, Number] | None:
    """The constants r and s, if the monomial is exp(rk) kˢ times a power of log k."""
    rate = degree = ZERO
    for scale, coefficient in monomial.scales:
        if growth.compare(scale, growth.exponential(1)) == 0:
            rate = coefficient
        elif growth.compare(scale, L) == 0:
            degree = coefficient
        else:
            return None
    if monomial.log_power != 0 or any(map(growth.is_varying, (rate, degree, monomial.power))):
        return None
    return rate, degree


def _by_comparison(monomial: Monomial, start: int) -> arb:
    """Write m = (m/w)·w with w = 1/k², or else 1/(k log² k), so that m/w vanishes.

    As w is positive and falls, its sum from N on lies between 0 and its integral from N − 1 on.
    """
    before = arb(start - 1)
    slow = Monomial(-2 * UNIT, growth.exponential(-1).scales)
    for weight, integral in ((growth.exponential(-2), 1 / before), (slow, 1 / before.log())):
        if growth.compare(monomial, weight) < 0:
            ratio = growth.range_beyond(growth.over(monomial, weight), arb(start).log())
            return arb(0).union(ratio * integral)
    return arb.nan()


def _euler_maclaurin(w: acb, degree: Number, power: Number, start: int) -> acb:
    """Σ exp(wk) g(k) over k ≥ N, for g(x) = xˢ logᵖ x and Re w ≤ 0.

    By Poisson's formula, the sum with its first term halved is that of ∫ exp(λx) g(x) dx over
    x ≥ N, for all λ = w + 2πim. If λ ≠ 0, n integrations by parts turn this integral into

        exp(wN) Σ (−1/λ)ʲ⁺¹ g⁽ʲ⁾(N) over j < n,  plus  (−1/λ)ⁿ ∫ exp(λx) g⁽ⁿ⁾(x) dx,

    provided that exp(wx) g(x) → 0. The partial fractions of coth gather the first parts into
    exp(wN) Σ aⱼ g⁽ʲ⁾(N), where Σ aⱼ tʲ = 1/(1 − exp(w + t)). For w = 0 the pole of that series is
    left out and ∫ g is added, which is the Euler–Maclaurin formula.

    The second parts are at most |exp(wN)| Σ |λ|⁻ⁿ ∫ |g⁽ⁿ⁾|. The least |λ| is at least |1 − eʷ|,
    since |exp′| ≤ 1 on the left. The others are at least π, π, 3π, 3π, …, so that for n ≥ 2 they
    add up to less than 3/πⁿ. Last, g⁽ⁿ⁾(x) = xˢ⁻ⁿ Σ cᵢ logᵖ⁻ⁱ x, which is at most
    xˢ⁻ⁿ logᵖ x Σ |cᵢ|/logⁱ N in size.
    """
    if not (w.real < 0 or (w.real.is_zero() and growth.compare(_g(degree, power), growth.ONE) < 0)):
        return acb(arb.nan())
    s, p, n, log_n = ball_of(degree), ball_of(power), arb(start), arb(start).log()
    gap = arb.pi() if w.is_zero() else abs(1 - w.exp()).lower()
    if not gap > 0:
        return acb(arb.nan())
    derivatives, coefficients, size = [], [arb(1)], arb(1)
    for j in range(_MAX_STEPS):  # until the terms are negligible, or begin to rise
        derivatives.append(sum(c / log_n**i for i, c in enumerate(coefficients)) / n**j)
        coefficients = _differentiated(coefficients, s - j, p)
        previous = size
        size = sum(abs(c) / log_n**i for i, c in enumerate(coefficients))
        is_rising = not size < previous * n * gap
        if j >= 1 and s < j - 1 and (is_rising or size < (n * gap) ** j * arb(2) ** -ctx.prec):
            break
    steps = len(derivatives)
    if not s < steps - 1:
        return acb(arb.nan())
    error = size * (gap**-steps + 3 / arb.pi() ** steps)
    error *= growth.integral(_g(degree + (1 - steps), power), log_n)
    total = sum(a * d for a, d in zip(_weights(w, steps), derivatives, strict=True))
    total = (total * n**s * log_n**p + disc(error)) * (w * start).exp()
    if not w.is_zero():
        return total
    return total + growth.integral(_g(degree + 1, power), log_n)


def _g(degree: Number, power: Number) -> Monomial:
    """xˢ logᵖ x."""
    return Monomial(power, () if degree == 0 else ((L, degree),))


def _differentiated(coefficients: list[arb], s: arb, p: arb) -> list[arb]:
    """The cᵢ of the derivative of xˢ Σ cᵢ logᵖ⁻ⁱ x."""
    result = [s * c for c in coefficients] + [arb(0)]
    for i, c in enumerate(coefficients):
        result[i + 1] += (p - i) * c
    return result[:-1] if result[-1].is_zero() else result


def _weights(w: acb, count: int) -> list[acb]:
    """The Taylor coefficients of 1/(1 − exp(w + t)), without the pole if w = 0."""
    if w.is_zero():
        return [acb(-arb.bernoulli(j) / math.factorial(j)) for j in range(1, count + 1)]
    z = w.exp()
    denominator = [1 - z, *(-z / math.factorial(j) for j in range(1, count))]
    cap, ctx.cap = ctx.cap, count
    try:
        weights = (1 / acb_series(denominator, prec=count)).coeffs()
    finally:
        ctx.cap = cap
    return [*weights, *[acb(0)] * (count - len(weights))]
