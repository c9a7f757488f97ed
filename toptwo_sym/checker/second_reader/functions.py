"""The standard functions on the real line: where each is defined, and how it passes errors on.

A new function is one entry in `FUNCTIONS`. The first reader's records are not used, on purpose.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from math import factorial, prod

from mpmath import mp, mpf
from mpmath.libmp import NoConvergence

from . import arithmetic as ar
from .arithmetic import ONE, SIZE_OF_ZERO, ZERO, Near, Value, near, rounded, sign, size
from .failures import Imprecise, Undefined, Unsettled

MAX_EXACT_FACTORIAL = 1000
HALF = Fraction(1, 2)
MAX_PARAMETER = 10_000
TINY_BITS = 10_000
SERIES_LIMITS = {"maxterms": 20_000, "maxprec": 20_000}


def real(x: mpf) -> mpf:
    """A result of mpmath as a finite real float."""
    if not mp.isfinite(x) or abs(mp.im(x)) > mp.ldexp(abs(x), 8 - mp.prec):
        raise Undefined
    return mp.re(x)


def _special(
    function: Callable[..., mpf], *arguments: Value, pole: Value = ONE, crosses: bool = False
) -> Near:
    """The value of an mpmath function, with the error that its arguments pass on.

    The slope is taken to be at most 2⁵ |f| / min(1, |pole|), where `pole` is the distance to the
    nearest pole. If the function `crosses` zero, max(1, |f|) stands for |f|. This is an estimate.
    """
    points = [near(argument) for argument in arguments]
    if max(size(x) for x, _ in points) > ar.MAX_SIZE:
        raise Unsettled
    error = max(error for _, error in points)
    if error > -8:
        raise Imprecise
    try:
        result = real(function(*(x for x, _ in points)))
    except ZeroDivisionError:
        raise Undefined from None
    except (NoConvergence, ValueError, OverflowError):
        raise Unsettled from None
    height = max(size(result), 0 if crosses else SIZE_OF_ZERO)
    slope = height + 5 - min(size(ar.centre(pole)) if pole else 0, 0)
    return rounded(result, max(error + slope, size(result) + 4 - mp.prec))


def _to_pole(x: Value) -> Value:
    """The distance to the nearest of 0, −1, −2, ..., at which the function is undefined."""
    if size(near(x).centre) > ar.MAX_SIZE:
        raise Unsettled
    return _nonzero(ar.subtract(x, Fraction(min(int(mp.nint(ar.centre(x))), 0))))


def _nonzero(x: Value) -> Value:
    if not sign(x):
        raise Undefined
    return x


def _is_pole(x: Value) -> bool:
    return ar.centre(x) < 0.5 and ar.whole(x) is not None


def _check_parameters(*parameters: Value) -> None:
    if any(abs(ar.centre(parameter)) > MAX_PARAMETER for parameter in parameters):
        raise Unsettled


def _with_bounded_slope(
    function: Callable[[mpf], mpf], at_zero: Fraction
) -> Callable[[Value], Value]:
    """A function whose slope is at most about 1."""

    def apply(value: Value) -> Value:
        if not value:
            return at_zero
        x, error = near(value)
        if size(x) > ar.MAX_SIZE:
            raise Unsettled
        return rounded(function(x), min(error, 1))

    return apply


_sin, _cos = _with_bounded_slope(mp.sin, ZERO), _with_bounded_slope(mp.cos, ONE)


def _with_decaying_slope(function: Callable[[mpf], mpf]) -> Callable[[Value], Value]:
    """An odd function whose slope is at most about 1/(1 + x²)."""

    def apply(value: Value) -> Value:
        if not value:
            return ZERO
        x, error = near(value)
        flatness = 0 if ar.may_be_zero(value) else 2 * max(size(x) - 2, 0)
        far = mp.ldexp(1, mp.prec + 8)
        return rounded(function(max(-far, min(x, far))), error - flatness)

    return apply


def _gamma(x: Value) -> Value:
    pole = _to_pole(x)
    if isinstance(x, Fraction) and x.denominator == 1 and x <= MAX_EXACT_FACTORIAL:
        return Fraction(factorial(x.numerator - 1))
    return _special(mp.gamma, x, pole=pole)


def _loggamma(x: Value) -> Value:
    if sign(x) <= 0:
        raise Undefined
    return ZERO if x in (1, 2) else _special(mp.loggamma, x, pole=x, crosses=True)


def _beta(a: Value, b: Value) -> Value:
    top, total = ar.multiply(_gamma(a), _gamma(b)), ar.add(a, b)
    return ZERO if _is_pole(total) else ar.divide(top, _gamma(total))


def _binomial(n: Value, k: Value) -> Value:
    if isinstance(k, Fraction) and k.denominator == 1 and k <= MAX_EXACT_FACTORIAL:
        result: Value = ONE if k >= 0 else ZERO
        for j in range(k.numerator):
            result = ar.multiply(result, ar.divide(ar.subtract(n, Fraction(j)), Fraction(j + 1)))
        return result
    top, below = _gamma(ar.add(n, ONE)), (ar.add(k, ONE), ar.add(n, ar.negate(k), ONE))
    if any(map(_is_pole, below)):
        return ZERO
    return ar.divide(top, ar.multiply(*map(_gamma, below)))


def _polygamma(order: Value, x: Value) -> Value:
    count = ar.whole(order)
    if count is None or count < 0:
        raise Undefined
    _check_parameters(order, ar.least([x, ZERO]))
    crosses = count % 2 == 0 and ar.centre(x) < 2
    return _special(lambda at: mp.psi(count, at), x, pole=_to_pole(x), crosses=crosses)


def _zeta(x: Value) -> Value:
    _check_parameters(ar.least([x, ZERO]))
    return _special(mp.zeta, x, pole=_nonzero(ar.subtract(x, ONE)), crosses=True)


def _vanishing(x: Value) -> Near | None:
    """A bound on a function that falls like e^−x, where x is too large to work with."""
    if ar.centre(x) > 2**40 and not ar.may_be_zero(x):
        return Near(mpf(0), -(2 ** int(min(size(ar.centre(x)) - 2, ar.MAX_SIZE))))
    return None


def _ei(x: Value) -> Value:
    return _vanishing(ar.negate(x)) or _special(mp.ei, x, pole=_nonzero(x), crosses=sign(x) > 0)


def _uppergamma(a: Value, x: Value) -> Value:
    _check_parameters(a)
    if sign(x) == 0 and sign(a) > 0:
        return _gamma(a)
    if sign(x) <= 0 and (sign(a) <= 0 or ar.whole(a) is None):
        raise Undefined
    if _is_tiny(a) or (_is_tiny(x) and sign(a) < 0):
        raise Unsettled
    if _is_tiny(x) and sign(a) > 0:
        return ar.subtract(_gamma(a), _lowergamma(a, x))
    return _vanishing(x) or _incomplete_gamma(mp.gammainc, a, x)


def _is_tiny(x: Value) -> bool:
    """So near zero that mpmath's incomplete gamma function would work for minutes."""
    return bool(ar.centre(x)) and size(ar.centre(x)) < -TINY_BITS


def _lowergamma(a: Value, x: Value) -> Value:
    _check_parameters(a)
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
    result = _special(lambda s: function(s, level), a)
    return Near(result.centre, max(result.error, size(result.centre) + error - min(size(level), 0)))


def _hyper(*arguments: Value) -> Value:
    *parameters, z = arguments
    _check_parameters(*parameters)
    count = len(arguments) // 2
    upper, lower = parameters[:count], parameters[count:]
    degrees = [-round(ar.centre(a)) for a in upper if isinstance(a, Fraction) and _is_pole(a)]
    if degrees:
        return _polynomial(upper, lower, z, min(degrees))
    poles = [_to_pole(b) for b in lower]
    if not z:
        return ONE
    gap = ar.subtract(ONE, z)
    if sign(gap) < 0 or (not sign(gap) and sign(ar.add(*lower, *map(ar.negate, upper))) <= 0):
        raise Undefined

    def series(*xs: mpf) -> mpf:
        return mp.hyper(xs[:count], xs[count:-1], xs[-1], **SERIES_LIMITS)

    pole = Near(prod(min(abs(ar.centre(way)), mpf(1)) for way in (*poles, gap or ONE)))
    return _special(series, *arguments, pole=pole, crosses=ar.centre(z) > -16)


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


def _composed(outer: Callable[[Value], Value]) -> Callable[[Value], Value]:
    """The function at the reciprocal of its argument."""
    return lambda x: outer(ar.divide(ONE, x))


def _pi(times: Fraction) -> Value:
    return ar.multiply(times, rounded(+mp.pi))


def _log(x: Value, *base: Value) -> Value:
    if not base:
        return ar.log(x)
    quotient = ar.divide(ar.log(x), ar.log(*base))
    power = int(mp.nint(ar.centre(quotient)))
    is_exact = isinstance(x, Fraction) and abs(power) <= MAX_PARAMETER
    return Fraction(power) if is_exact and ar.power(base[0], Fraction(power)) == x else quotient


_atan = _with_decaying_slope(mp.atan)


def _atan2(y: Value, x: Value) -> Value:
    if not ar.may_be_zero(x) and sign(x) > 0:
        return _atan(ar.divide(y, x))
    if sign(y):
        return ar.subtract(_pi(Fraction(sign(y), 2)), _atan(ar.divide(x, y)))
    _nonzero(x)
    return _pi(ONE)


def _other_leg(x: Value) -> Value:
    """√(1 − x²). Where x cannot be told from ±1, it may lie outside."""
    square = ar.multiply(ar.subtract(ONE, x), ar.add(ONE, x))
    return ar.power(square, HALF)


def _asin(x: Value) -> Value:
    return _atan2(x, _other_leg(x))


def _acos(x: Value) -> Value:
    return _atan2(_other_leg(x), x)


def _sinh(x: Value) -> Value:
    if abs(ar.centre(x)) < 1:
        return _with_bounded_slope(mp.sinh, ZERO)(x)
    return ar.multiply(HALF, ar.subtract(ar.exp(x), ar.exp(ar.negate(x))))


def _cosh(x: Value) -> Value:
    return ar.multiply(HALF, ar.add(ar.exp(x), ar.exp(ar.negate(x))))


_tanh = _with_decaying_slope(mp.tanh)


def _asinh(x: Value) -> Value:
    if not x:
        return ZERO
    centre, error = near(x)
    return rounded(mp.asinh(centre), error - (0 if ar.may_be_zero(x) else max(size(centre) - 2, 0)))


def _acosh(x: Value) -> Value:
    return _asinh(ar.multiply(ar.power(ar.subtract(x, ONE), HALF), ar.power(ar.add(x, ONE), HALF)))


def _atanh(x: Value) -> Value:
    return _asinh(ar.divide(x, _other_leg(x)))


def _erfc(x: Value) -> Value:
    if ar.centre(x) < 1:
        return ar.subtract(ONE, _with_decaying_slope(mp.erf)(x))
    square = ar.multiply(x, x)
    if bound := _vanishing(square):
        return bound
    value = _special(mp.erfc, x)
    return Near(value.centre, value.error + size(ar.centre(x)))  # its logarithm has the slope −2x


def _floor(x: Value) -> Value:
    if isinstance(x, Fraction):
        return Fraction(x.numerator // x.denominator)
    if size(near(x).centre) > ar.MAX_EXACT_BITS:
        raise Unsettled
    nearest = Fraction(int(mp.nint(x.centre)))
    if x.error > -3:
        raise Imprecise
    return nearest - 1 if sign(ar.subtract(x, nearest)) < 0 else nearest


def _rising(x: Value, k: Value) -> Value:
    if isinstance(k, Fraction) and k.denominator == 1 and abs(k) <= MAX_EXACT_FACTORIAL:
        steps = range(min(k.numerator, 0), max(k.numerator, 0))
        product = reduce(ar.multiply, (ar.add(x, Fraction(j)) for j in steps), ONE)
        return product if k >= 0 else ar.divide(ONE, product)
    if _is_pole(x) and _is_pole(ar.add(x, k)):
        raise Unsettled  # a product too long to take
    top = _gamma(ar.add(x, k))
    return ZERO if _is_pole(x) else ar.divide(top, _gamma(x))


def _hurwitz(s: Value, a: Value) -> Value:
    _check_parameters(s)
    if sign(a) <= 0:
        raise Undefined
    gap = _nonzero(ar.subtract(s, ONE))
    # mpmath's tolerance is absolute, and the value may be as small as a⁻ˢ.
    lost = int(max(ar.centre(s), 0) * max(size(ar.centre(a)), 0))
    if lost > TINY_BITS:
        raise Unsettled
    pole = Near(min(abs(ar.centre(gap)), 1) * min(ar.centre(a), 1) / (1 + abs(ar.centre(s))))
    function = mp.extraprec(lost, normalize_output=True)(mp.zeta)
    return _special(function, s, a, pole=pole, crosses=sign(gap) < 0)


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
    _check_parameters(s)
    if not z:
        return ZERO
    gap = ar.subtract(ONE, z)
    if not sign(gap) and sign(ar.subtract(s, ONE)) > 0:
        return _zeta(s)
    if not sign(gap) or (sign(gap) < 0 and not _is_pole(s)):
        raise Undefined
    if size(ar.centre(z)) < -mp.prec - 2 * abs(ar.centre(s)):  # the series is its first term
        return rounded(*near(z))

    @mp.extraprec(mp.prec + max(0, -int(size(ar.centre(z)))), normalize_output=True)
    def value(order: mpf, at: mpf) -> mpf:  # mpmath's tolerance is absolute
        return mp.re(mp.polylog(int(order) if mp.isint(order) else order, at))

    pole = Near(min(abs(ar.centre(gap)), abs(ar.centre(z))))
    return _special(value, s, z, pole=pole, crosses=ar.centre(s) < 0 and ar.centre(z) < -0.01)


def _bessel(letter: str, order: Value, x: Value) -> Value:
    _check_parameters(order)
    if letter == "k" and (bound := _vanishing(x)):
        return bound
    is_entire = letter in "ji" and isinstance(order, Fraction) and order.denominator == 1
    if letter in "ji" and not x and (is_entire or sign(order) > 0):
        return ZERO if order else ONE
    if not is_entire and sign(x) <= 0:
        raise Undefined
    function = partial(getattr(mp, f"bessel{letter}"), **SERIES_LIMITS)
    distance = Near(abs(ar.centre(x)) / (1 + abs(ar.centre(order))))
    has_zeros = letter in "jy" and abs(ar.centre(x)) > ar.centre(order)
    return _special(function, order, x, pole=distance if order else x, crosses=has_zeros)


_INVERSES: dict[str, Callable[[Value], Value]] = {
    "sin": _asin,
    "cos": _acos,
    "tan": _atan,
    "cot": lambda x: _atan(ar.divide(ONE, x)) if sign(x) else _pi(HALF),
    "sec": _composed(_acos),
    "csc": _composed(_asin),
    "sinh": _asinh,
    "cosh": _acosh,
    "tanh": _atanh,
    "coth": _composed(_atanh),
    "sech": _composed(_acosh),
    "csch": _composed(_asinh),
}

CONSTANTS: dict[str, Callable[[], Value]] = {
    "pi": lambda: rounded(+mp.pi),
    "E": lambda: rounded(+mp.e),
    "EulerGamma": lambda: rounded(+mp.euler),
    "Catalan": lambda: rounded(+mp.catalan),
    "oo": lambda: ar.infinity(1),
}

FUNCTIONS: dict[str, Callable[..., Value]] = {
    "exp": ar.exp,
    "sqrt": lambda x: ar.power(x, Fraction(1, 2)),
    "S": lambda x: x,
    "Rational": ar.divide,
    "within": lambda middle, _: middle,
    **dict.fromkeys(("log", "ln"), _log),
    "log2": lambda x: _log(x, Fraction(2)),
    "log10": lambda x: _log(x, Fraction(10)),
    **dict.fromkeys(("Abs", "abs"), ar.absolute),
    **dict.fromkeys(("Min", "min"), lambda *xs: ar.least(xs)),
    **dict.fromkeys(("Max", "max"), lambda *xs: ar.negate(ar.least([*map(ar.negate, xs)]))),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: ar.divide(_sin(x), _cos(x)),
    "cot": lambda x: ar.divide(_cos(x), _sin(x)),
    "sec": lambda x: ar.divide(ONE, _cos(x)),
    "csc": lambda x: ar.divide(ONE, _sin(x)),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": _tanh,
    "coth": lambda x: ar.divide(ONE, _tanh(x)),
    "sech": lambda x: ar.divide(ONE, _cosh(x)),
    "csch": lambda x: ar.divide(ONE, _sinh(x)),
    **{prefix + name: inverse for name, inverse in _INVERSES.items() for prefix in ("a", "arc")},
    **{f"ar{name}": inverse for name, inverse in _INVERSES.items() if name.endswith("h")},
    "atan2": _atan2,
    "sign": lambda x: Fraction(sign(x)),
    "floor": _floor,
    **dict.fromkeys(("ceiling", "ceil"), lambda x: ar.negate(_floor(ar.negate(x)))),
    **dict.fromkeys(("rf", "RisingFactorial"), _rising),
    **dict.fromkeys(
        ("ff", "FallingFactorial"), lambda x, k: _rising(ar.add(x, ar.negate(k), ONE), k)
    ),
    "harmonic": _harmonic,
    "polylog": _polylog,
    **{f"bessel{letter}": partial(_bessel, letter) for letter in "jyik"},
    "erfc": _erfc,
    "erf": _with_decaying_slope(mp.erf),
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
}
