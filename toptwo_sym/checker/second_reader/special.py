"""The special functions: where each is defined, and its value from mpmath."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from math import factorial, prod

from mpmath import mp, mpf

from . import arithmetic as ar
from .arithmetic import ONE, ZERO, Near, Value, near, rounded, sign, size
from .error_estimates import (
    SERIES_LIMITS,
    TINY_BITS,
    by_mpmath,
    check_parameters,
    is_pole,
    nonzero,
    to_pole,
    vanishing,
    with_decaying_slope,
)
from .failures import Undefined, Unsettled

MAX_EXACT_FACTORIAL = 1000


def _gamma(x: Value) -> Value:
    pole = to_pole(x)
    if isinstance(x, Fraction) and x.denominator == 1 and x <= MAX_EXACT_FACTORIAL:
        return Fraction(factorial(x.numerator - 1))
    return by_mpmath(mp.gamma, x, pole=pole)


def _loggamma(x: Value) -> Value:
    if sign(x) <= 0:
        raise Undefined
    return ZERO if x in (1, 2) else by_mpmath(mp.loggamma, x, pole=x, crosses=True)


def _beta(a: Value, b: Value) -> Value:
    top, total = ar.multiply(_gamma(a), _gamma(b)), ar.add(a, b)
    return ZERO if is_pole(total) else ar.divide(top, _gamma(total))


def _binomial(n: Value, k: Value) -> Value:
    if isinstance(k, Fraction) and k.denominator == 1 and 0 <= k <= MAX_EXACT_FACTORIAL:
        result: Value = ONE
        for j in range(k.numerator):
            result = ar.multiply(result, ar.divide(ar.subtract(n, Fraction(j)), Fraction(j + 1)))
        return result
    if is_pole(ar.add(n, ONE)) and isinstance(k, Fraction) and k.denominator == 1 and k > 0:
        mirrored = _binomial(ar.subtract(k - 1, n), ar.subtract(-ONE, n))
        return ar.negate(mirrored) if k % 2 else mirrored
    top, below = _gamma(ar.add(n, ONE)), (ar.add(k, ONE), ar.add(n, ar.negate(k), ONE))
    if any(map(is_pole, below)):
        return ZERO
    return ar.divide(top, ar.multiply(*map(_gamma, below)))


def _polygamma(order: Value, x: Value) -> Value:
    count = ar.whole(order)
    if count is None or count < 0:
        raise Undefined
    check_parameters(order, ar.least([x, ZERO]))
    crosses = count % 2 == 0 and ar.centre(x) < 2
    return by_mpmath(lambda at: mp.psi(count, at), x, pole=to_pole(x), crosses=crosses)


def _zeta(x: Value) -> Value:
    check_parameters(ar.least([x, ZERO]))
    return by_mpmath(mp.zeta, x, pole=nonzero(ar.subtract(x, ONE)), crosses=True)


def _ei(x: Value) -> Value:
    return vanishing(ar.negate(x)) or by_mpmath(mp.ei, x, pole=nonzero(x), crosses=sign(x) > 0)


def _uppergamma(a: Value, x: Value) -> Value:
    check_parameters(a)
    if sign(x) == 0 and sign(a) > 0:
        return _gamma(a)
    if sign(x) <= 0 and (sign(a) <= 0 or ar.whole(a) is None):
        raise Undefined
    if _is_tiny(a) or (_is_tiny(x) and sign(a) < 0):
        raise Unsettled
    if _is_tiny(x) and sign(a) > 0:
        return ar.subtract(_gamma(a), _lowergamma(a, x))
    return vanishing(x) or _incomplete_gamma(mp.gammainc, a, x)


def _is_tiny(x: Value) -> bool:
    """So near zero that mpmath's incomplete gamma function would work for minutes."""
    return bool(ar.centre(x)) and size(ar.centre(x)) < -TINY_BITS


def _lowergamma(a: Value, x: Value) -> Value:
    check_parameters(a)
    if sign(a) <= 0 or (sign(x) < 0 and ar.whole(a) is None):
        raise Undefined
    if sign(x) == 0:
        return ZERO
    if ar.centre(x) > ar.centre(a) + 1:
        return ar.subtract(_gamma(a), _uppergamma(a, x))
    return _incomplete_gamma(lambda s, at: at**s * mp.exp(-at) * mp.hyp1f1(1, s + 1, at) / s, a, x)


def _incomplete_gamma(function: Callable[..., mpf], a: Value, x: Value) -> Near:
    """An incomplete gamma function. Near 0 it feels the relative error of x, not that of a."""
    level, error = near(x)
    result = by_mpmath(lambda s: function(s, level), a)
    return Near(result.centre, max(result.error, size(result.centre) + error - min(size(level), 0)))


def _hyper(*arguments: Value) -> Value:
    *parameters, z = arguments
    check_parameters(*parameters)
    count = len(arguments) // 2
    upper, lower = parameters[:count], parameters[count:]
    degrees = [-round(ar.centre(a)) for a in upper if isinstance(a, Fraction) and is_pole(a)]
    if degrees:
        return _polynomial(upper, lower, z, min(degrees))
    poles = [to_pole(b) for b in lower]
    if not z:
        return ONE
    gap = ar.subtract(ONE, z)
    if sign(gap) < 0 or (not sign(gap) and sign(ar.add(*lower, *map(ar.negate, upper))) <= 0):
        raise Undefined

    def series(*xs: mpf) -> mpf:
        return mp.hyper(xs[:count], xs[count:-1], xs[-1], **SERIES_LIMITS)

    pole = Near(prod(min(abs(ar.centre(way)), mpf(1)) for way in (*poles, gap or ONE)))
    return by_mpmath(series, *arguments, pole=pole, crosses=ar.centre(z) > -16)


def _entire_hyper(upper_count: int) -> Callable[..., Value]:
    """pFq with p ≤ q, whose series converges for every z."""

    def series(*xs: mpf) -> mpf:
        upper, lower = xs[:upper_count], xs[upper_count:-1]
        return mp.hyper(upper, lower, xs[-1], zeroprec=4 * mp.prec, **SERIES_LIMITS)

    def function(*arguments: Value) -> Value:
        check_parameters(*arguments)
        poles = [to_pole(b) for b in arguments[upper_count:-1]]
        pole = Near(prod(min(abs(ar.centre(way)), mpf(1)) for way in poles))
        return by_mpmath(series, *arguments, pole=pole, crosses=True)

    return function


def _polynomial(upper: list[Value], lower: list[Value], z: Value, degree: int) -> Value:
    terms: list[Value] = [ONE]
    for k in map(Fraction, range(degree)):
        term = ar.multiply(terms[-1], z)
        for a in upper:
            term = ar.multiply(term, ar.add(a, k))
        for b in (*lower, ONE):
            term = ar.divide(term, ar.add(b, k))
        terms.append(term)
    return ar.add(*terms)


def _erfc(x: Value) -> Value:
    if ar.centre(x) < 1:
        return ar.subtract(ONE, with_decaying_slope(mp.erf)(x))
    square = ar.multiply(x, x)
    decay = ar.exp(ar.negate(square))
    if not ar.centre(decay):  # only a bound is known
        return decay
    scaled = by_mpmath(lambda at: mp.hyperu(0.5, 0.5, at) / mp.sqrt(mp.pi), square)  # DLMF 7.11.5
    return ar.multiply(decay, scaled)


def _rising(x: Value, k: Value) -> Value:
    if isinstance(k, Fraction) and k.denominator == 1 and abs(k) <= MAX_EXACT_FACTORIAL:
        steps = range(min(k.numerator, 0), max(k.numerator, 0))
        factors: list[Value] = [ONE, *(ar.add(x, Fraction(j)) for j in steps)]
        product = reduce(ar.multiply, factors)
        return product if k >= 0 else ar.divide(ONE, product)
    if is_pole(x) and is_pole(ar.add(x, k)):
        raise Unsettled  # a product too long to take
    top = _gamma(ar.add(x, k))
    return ZERO if is_pole(x) else ar.divide(top, _gamma(x))


def _hurwitz(s: Value, a: Value) -> Value:
    check_parameters(s)
    if sign(a) <= 0:
        raise Undefined
    gap = nonzero(ar.subtract(s, ONE))
    # mpmath's tolerance is absolute, and the value may be as small as a⁻ˢ.
    lost = int(max(ar.centre(s), 0) * max(size(ar.centre(a)), 0))
    if lost > TINY_BITS:
        raise Unsettled
    pole = Near(min(abs(ar.centre(gap)), 1) * min(ar.centre(a), 1) / (1 + abs(ar.centre(s))))
    function = mp.extraprec(lost, normalize_output=True)(mp.zeta)
    return by_mpmath(function, s, a, pole=pole, crosses=sign(gap) < 0)


def _harmonic(n: Value, *order: Value) -> Value:
    m = order[0] if order else ONE
    if isinstance(n, Fraction) and n.denominator == 1 and 0 <= n <= MAX_EXACT_FACTORIAL:
        return ar.add(*(ar.power(Fraction(k + 1), ar.negate(m)) for k in range(n.numerator)))
    following = ar.add(n, ONE)
    if order and sign(following) <= 0:
        raise Undefined
    if not sign(ar.subtract(m, ONE)):
        return ar.add(_polygamma(ZERO, following), rounded(+mp.euler))
    return ar.subtract(_zeta(m), _hurwitz(m, following))


def _polylog(s: Value, z: Value) -> Value:
    check_parameters(s)
    if not z:
        return ZERO
    gap = ar.subtract(ONE, z)
    if not sign(gap) and sign(ar.subtract(s, ONE)) > 0:
        return _zeta(s)
    if not sign(gap) or (sign(gap) < 0 and not is_pole(s)):
        raise Undefined
    if size(ar.centre(z)) < -mp.prec - 2 * abs(ar.centre(s)):  # the series is its first term
        return rounded(*near(z))

    @mp.extraprec(mp.prec + max(0, -int(size(ar.centre(z)))), normalize_output=True)
    def value(order: mpf, at: mpf) -> mpf:  # mpmath's tolerance is absolute
        return mp.re(mp.polylog(int(order) if mp.isint(order) else order, at))

    pole = Near(min(abs(ar.centre(gap)), abs(ar.centre(z))))
    return by_mpmath(value, s, z, pole=pole, crosses=ar.centre(s) < 0 and ar.centre(z) < -0.01)


def _bessel(letter: str, order: Value, x: Value) -> Value:
    check_parameters(order)
    if letter == "k" and size(ar.centre(x)) > ar.MAX_SIZE and (bound := vanishing(x)):
        return bound
    is_entire = letter in "ji" and isinstance(order, Fraction) and order.denominator == 1
    if letter in "ji" and not x and (is_entire or sign(order) > 0):
        return ZERO if order else ONE
    if not is_entire and sign(x) <= 0:
        raise Undefined
    function = partial(getattr(mp, f"bessel{letter}"), **SERIES_LIMITS)
    distance = Near(abs(ar.centre(x)) / (1 + abs(ar.centre(order))))
    has_zeros = letter in "jy" and abs(ar.centre(x)) > ar.centre(order)
    return by_mpmath(function, order, x, pole=distance if order else x, crosses=has_zeros)


SPECIAL: dict[str, Callable[..., Value]] = {
    **dict.fromkeys(("rf", "RisingFactorial"), _rising),
    **dict.fromkeys(
        ("ff", "FallingFactorial"), lambda x, k: _rising(ar.add(x, ar.negate(k), ONE), k)
    ),
    "harmonic": _harmonic,
    "polylog": _polylog,
    **{f"bessel{letter}": partial(_bessel, letter) for letter in "jyik"},
    "erfc": _erfc,
    "erf": with_decaying_slope(mp.erf),
    **dict.fromkeys(("gamma", "Gamma"), _gamma),
    "loggamma": _loggamma,
    "factorial": lambda n: _gamma(ar.add(n, ONE)),
    "beta": _beta,
    "binomial": _binomial,
    "digamma": lambda x: _polygamma(ZERO, x),
    "trigamma": lambda x: _polygamma(ONE, x),
    "polygamma": _polygamma,
    "zeta": lambda s, *shift: _hurwitz(s, *shift) if shift else _zeta(s),
    "Ei": _ei,
    "uppergamma": _uppergamma,
    "lowergamma": _lowergamma,
    **dict.fromkeys(("hyp2f1", "hyper"), _hyper),
    **dict.fromkeys(("hyp0f1", "hyp0f2"), _entire_hyper(0)),
    **dict.fromkeys(("hyp1f1", "hyp1f2"), _entire_hyper(1)),
    **dict.fromkeys(("hyp2f2", "hyp2f3"), _entire_hyper(2)),
}
