"""The elementary functions, and those with kinks or jumps."""

from collections.abc import Callable
from fractions import Fraction

from mpmath import mp

from . import arithmetic as ar
from .arithmetic import ONE, ZERO, Value, near, rounded, sign, size
from .error_estimates import (
    MAX_PARAMETER,
    nonzero,
    with_bounded_slope,
    with_decaying_slope,
)
from .failures import Imprecise, Unsettled

HALF = Fraction(1, 2)


_sin, _cos = with_bounded_slope(mp.sin, ZERO), with_bounded_slope(mp.cos, ONE)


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


_atan = with_decaying_slope(mp.atan)


def _atan2(y: Value, x: Value) -> Value:
    if not ar.may_be_zero(x) and sign(x) > 0:
        return _atan(ar.divide(y, x))
    if sign(y):
        return ar.subtract(_pi(Fraction(sign(y), 2)), _atan(ar.divide(x, y)))
    nonzero(x)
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
        return with_bounded_slope(mp.sinh, ZERO)(x)
    return ar.multiply(HALF, ar.subtract(ar.exp(x), ar.exp(ar.negate(x))))


def _cosh(x: Value) -> Value:
    return ar.multiply(HALF, ar.add(ar.exp(x), ar.exp(ar.negate(x))))


_tanh = with_decaying_slope(mp.tanh)


def _asinh(x: Value) -> Value:
    if not x:
        return ZERO
    centre, error = near(x)
    return rounded(mp.asinh(centre), error - (0 if ar.may_be_zero(x) else max(size(centre) - 2, 0)))


def _acosh(x: Value) -> Value:
    return _asinh(ar.multiply(ar.power(ar.subtract(x, ONE), HALF), ar.power(ar.add(x, ONE), HALF)))


def _atanh(x: Value) -> Value:
    return _asinh(ar.divide(x, _other_leg(x)))


def _floor(x: Value) -> Value:
    if isinstance(x, Fraction):
        return Fraction(x.numerator // x.denominator)
    if size(near(x).centre) > ar.MAX_EXACT_BITS:
        raise Unsettled
    nearest = Fraction(int(mp.nint(x.centre)))
    if x.error > -3:
        raise Imprecise
    return nearest - 1 if sign(ar.subtract(x, nearest)) < 0 else nearest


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


ELEMENTARY: dict[str, Callable[..., Value]] = {
    "exp": ar.exp,
    "sqrt": lambda x: ar.power(x, Fraction(1, 2)),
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
}
