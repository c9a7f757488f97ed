"""The standard functions on the real line: where each is defined, and how it passes errors on.

A new function is one entry in `FUNCTIONS`. The first reader's records are not used, on purpose.
"""

from collections.abc import Callable
from fractions import Fraction
from math import factorial, prod

from mpmath import mp, mpf
from mpmath.libmp import NoConvergence

from . import arithmetic as ar
from .arithmetic import ONE, SIZE_OF_ZERO, ZERO, Near, Value, near, rounded, sign, size
from .failures import Imprecise, Undefined, Unsettled

MAX_EXACT_FACTORIAL = 1000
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


CONSTANTS: dict[str, Callable[[], Value]] = {
    "pi": lambda: rounded(+mp.pi),
    "E": lambda: rounded(+mp.e),
    "EulerGamma": lambda: rounded(+mp.euler),
    "oo": lambda: ar.infinity(1),
}

FUNCTIONS: dict[str, Callable[..., Value]] = {
    "exp": ar.exp,
    "sqrt": lambda x: ar.power(x, Fraction(1, 2)),
    "S": lambda x: x,
    "Rational": ar.divide,
    "within": lambda middle, _: middle,
    **dict.fromkeys(("log", "ln"), ar.log),
    **dict.fromkeys(("Abs", "abs"), ar.absolute),
    **dict.fromkeys(("Min", "min"), lambda *xs: ar.least(xs)),
    **dict.fromkeys(("Max", "max"), lambda *xs: ar.negate(ar.least([*map(ar.negate, xs)]))),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: ar.divide(_sin(x), _cos(x)),
    "atan": _with_decaying_slope(mp.atan),
    "erf": _with_decaying_slope(mp.erf),
    **dict.fromkeys(("gamma", "Gamma"), _gamma),
    "loggamma": _loggamma,
    "factorial": lambda n: _gamma(ar.add(n, ONE)),
    "beta": _beta,
    "binomial": _binomial,
    "digamma": lambda x: _polygamma(ZERO, x),
    "trigamma": lambda x: _polygamma(ONE, x),
    "polygamma": _polygamma,
    "zeta": _zeta,
    "Ei": _ei,
    "uppergamma": _uppergamma,
    "lowergamma": _lowergamma,
    **dict.fromkeys(("hyp2f1", "hyper"), _hyper),
}
