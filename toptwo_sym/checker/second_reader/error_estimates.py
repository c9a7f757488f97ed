"""How the functions pass on the errors of their arguments, and find their poles."""

from collections.abc import Callable
from fractions import Fraction

from mpmath import mp, mpf
from mpmath.libmp import NoConvergence

from . import arithmetic as ar
from .arithmetic import ONE, SIZE_OF_ZERO, ZERO, Near, Value, near, rounded, sign, size
from .failures import Imprecise, Undefined, Unsettled

MAX_PARAMETER = 10_000
TINY_BITS = 10_000
SERIES_LIMITS = {"maxterms": 20_000, "maxprec": 20_000}


def real(x: mpf) -> mpf:
    """A result of mpmath as a finite real float."""
    if not mp.isfinite(x) or abs(mp.im(x)) > mp.ldexp(abs(x), 8 - mp.prec):
        raise Undefined
    return mp.re(x)


def by_mpmath(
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


def to_pole(x: Value) -> Value:
    """The distance to the nearest of 0, −1, −2, ..., at which the function is undefined."""
    if size(near(x).centre) > ar.MAX_SIZE:
        raise Unsettled
    return nonzero(ar.subtract(x, Fraction(min(int(mp.nint(ar.centre(x))), 0))))


def nonzero(x: Value) -> Value:
    if not sign(x):
        raise Undefined
    return x


def is_pole(x: Value) -> bool:
    return ar.centre(x) < 0.5 and ar.whole(x) is not None


def check_parameters(*parameters: Value) -> None:
    if any(abs(ar.centre(parameter)) > MAX_PARAMETER for parameter in parameters):
        raise Unsettled


def with_bounded_slope(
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


def with_decaying_slope(function: Callable[[mpf], mpf]) -> Callable[[Value], Value]:
    """An odd function whose slope is at most about 1/(1 + x²)."""

    def apply(value: Value) -> Value:
        if not value:
            return ZERO
        x, error = near(value)
        flatness = 0 if ar.may_be_zero(value) else 2 * max(size(x) - 2, 0)
        far = mp.ldexp(1, mp.prec + 8)
        return rounded(function(max(-far, min(x, far))), error - flatness)

    return apply


def vanishing(x: Value) -> Near | None:
    """A bound on a function that falls like e^−x, where x is too large to work with."""
    if ar.centre(x) > 2**40 and not ar.may_be_zero(x):
        return Near(mpf(0), -(2 ** int(min(size(ar.centre(x)) - 2, ar.MAX_SIZE))))
    return None
