"""Numbers that know how many of their digits are left.

A value is an exact `Fraction` for as long as that is cheap, and then a `Near`: a float at mpmath's
working precision, with the binary exponent of its estimated error. Cancellation thus shows in the
result, even where a term was absorbed without trace.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from mpmath import mp, mpf
from mpmath.libmp import from_rational, mpf_sum, to_rational

from .failures import Imprecise, Undefined, Unsettled

MAX_EXACT_BITS = 20_000
MAX_SIZE = 900  # of the argument of an exponential, in bits
SIZE_OF_ZERO = -inf


class Near(NamedTuple):
    """A float whose error is estimated to be below 2^error."""

    centre: mpf
    error: float = SIZE_OF_ZERO


Value = Fraction | Near
ZERO, ONE = Fraction(0), Fraction(1)


def size(x: mpf) -> float:
    """The least whole n with |x| < 2^n."""
    _, mantissa, exponent, bits = x._mpf_
    return exponent + bits if mantissa else SIZE_OF_ZERO


def rounded(x: mpf, inherited: float = SIZE_OF_ZERO) -> Near:
    """The result of one operation, with its own rounding added to the error of its operands."""
    return Near(x, max(inherited, size(x) - mp.prec) + 1)


def near(value: Value) -> Near:
    if isinstance(value, Near):
        if value.error == inf:
            raise Unsettled
        return value
    top, bottom = value.numerator, value.denominator
    x = mp.make_mpf(from_rational(top, bottom, mp.prec, "n"))
    exact = bottom & (bottom - 1) == 0 and top.bit_length() <= mp.prec
    return Near(x, SIZE_OF_ZERO if exact else size(x) - mp.prec)


def infinity(direction: int) -> Near:
    """Arithmetic, exp and log take it; `near` refuses it to all else."""
    return Near(direction * mp.inf, inf)


def is_infinite(value: Value) -> bool:
    return isinstance(value, Near) and value.error == inf


def centre(value: Value) -> mpf:
    return value.centre if isinstance(value, Near) else near(value).centre


def frozen(value: Any) -> Any:
    """A value taken as exact. An error that both terms of a difference share does not add up."""
    return Near(value.centre) if isinstance(value, Near) and not is_infinite(value) else value


def with_errors_of(value: Value, given: Iterable[Any]) -> Value:
    """The value, taken to be about as accurate, relatively, as the numbers that it came from."""
    inexact = [
        number for number in given if isinstance(number, Near) and SIZE_OF_ZERO < number.error < inf
    ]
    if not inexact or not centre(value):
        return value
    relative = max(
        number.error - (0 if may_be_zero(number) else size(number.centre)) for number in inexact
    )
    x, error = near(value)
    height = int(size(x))
    return Near(x, max(error, height + relative + abs(height).bit_length() + 2))


def fraction(x: mpf) -> Fraction:
    top, bottom = to_rational(x._mpf_)
    return Fraction(int(top), int(bottom))


def may_be_zero(value: Value) -> bool:
    """Whether the value cannot be told from zero, though it need not be zero."""
    if not isinstance(value, Near) or not SIZE_OF_ZERO < value.error < inf:
        return False
    return size(value.centre) <= value.error + 2


def sign(value: Value) -> int:
    if may_be_zero(value):
        raise Imprecise
    x = value.centre if isinstance(value, Near) else value
    return (x > 0) - (x < 0)


def whole(value: Value) -> int | None:
    """The value as a whole number, or None if it is not one."""
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else None
    x = near(value).centre
    if size(x) > MAX_EXACT_BITS:
        raise Unsettled
    return None if sign(subtract(value, Fraction(int(mp.nint(x))))) else int(x)


def _length(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _kept(value: Fraction) -> Value:
    return value if _length(value) <= MAX_EXACT_BITS else near(value)


def negate(value: Value) -> Value:
    if isinstance(value, Near):
        return Near(mp.fneg(value.centre, exact=True), value.error)
    return -value


def absolute(value: Value) -> Value:
    return negate(value) if centre(value) < 0 else value


def add(*terms: Value) -> Value:
    exact: Value = ZERO
    rest = []
    for term in terms:
        if isinstance(term, Near) and term.error == inf:
            return _infinite_sum(terms)
        if isinstance(term, Near) or isinstance(exact, Near):
            rest.append(near(term))
        else:
            exact = _kept(exact + term) if exact else term
    if not rest:
        return exact
    if exact:
        rest.append(near(exact))
    # mpf_sum drops terms that lie more than twice the precision below the others.
    total = mp.make_mpf(mpf_sum([term.centre._mpf_ for term in rest], mp.prec, "n"))
    error = max(term.error for term in rest)
    if len(rest) > 2:
        dropped = max(size(term.centre) for term in rest) - 2 * mp.prec
        error = max(error, dropped) + len(rest).bit_length() - 1
    return rounded(total, error)


def _infinite_sum(terms: Sequence[Value]) -> Near:
    direction, *opposite = {sign(term) for term in terms if is_infinite(term)}
    if opposite:
        raise Undefined
    return infinity(direction)


def subtract(left: Value, right: Value) -> Value:
    return add(left, negate(right))


def multiply(left: Value, right: Value) -> Value:
    if not (isinstance(left, Near) or isinstance(right, Near)):
        return _kept(left * right)
    if is_infinite(left) or is_infinite(right):
        return _times_infinity(left, right)
    if not (left and right):
        return ZERO
    (x, dx), (y, dy) = near(left), near(right)
    product = x * y
    return Near(product, max(size(x) + dy, size(y) + dx, dx + dy, size(product) - mp.prec) + 1)


def _times_infinity(left: Value, right: Value) -> Near:
    if not (direction := sign(left) * sign(right)):
        raise Undefined
    return infinity(direction)


def divide(top: Value, bottom: Value) -> Value:
    if not sign(bottom):
        raise Undefined
    if not isinstance(bottom, Near):
        return multiply(top, 1 / bottom)
    if is_infinite(top) and is_infinite(bottom):
        raise Undefined
    if is_infinite(top):
        return _times_infinity(top, bottom)
    if not top or is_infinite(bottom):
        return ZERO
    (x, dx), (y, dy) = near(top), near(bottom)
    quotient = x / y
    return rounded(quotient, max(dx, size(quotient) + dy) - size(y) + 1)


def exp(value: Value) -> Value:
    if not value:
        return ONE
    if is_infinite(value):
        return value if sign(value) > 0 else ZERO
    x, error = near(value)
    if size(x) > MAX_SIZE or error > -2:
        if x < 0 and size(x) > error + 3:
            return Near(mpf(0), -(2 ** int(min(size(x) - 2, MAX_SIZE))))
        raise Unsettled if size(x) > MAX_SIZE else Imprecise
    result = mp.exp(x)
    return rounded(result, size(result) + error)


def log(value: Value) -> Value:
    if sign(value) <= 0:
        raise Undefined
    if value == ONE:
        return ZERO
    if is_infinite(value):
        return value
    x, error = near(value)
    return rounded(mp.ln(x), error - size(x) + 1)


def power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return _whole_power(base, exponent.numerator)
    if may_be_zero(base):
        if near(exponent).centre <= 0:
            raise Imprecise
        bound = power(Near(mp.ldexp(1, int(near(base).error) + 3)), exponent)
        return Near(mpf(0), max(size(centre(bound)), near(bound).error))
    if sign(base) < 0:
        if (count := whole(exponent)) is None:
            raise Undefined
        return _whole_power(base, count)
    if sign(base) == 0:
        return _whole_power(ZERO, sign(exponent))
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        root = _exact_root(base, exponent.denominator)
        if root is not None:
            return _whole_power(root, exponent.numerator)
    return exp(multiply(exponent, log(base)))


def _whole_power(base: Value, count: int) -> Value:
    if count < 0:
        return divide(ONE, _whole_power(base, -count))
    if isinstance(base, Fraction) and (
        base in (-1, 0, 1) or _length(base) * count <= MAX_EXACT_BITS
    ):
        return base**count
    if is_infinite(base):
        if not count:
            raise Undefined
        return infinity(sign(base) ** count)
    x, error = near(base)
    if count == 0:
        return ONE
    if count.bit_length() > MAX_SIZE:
        raise Unsettled
    if may_be_zero(base):
        return Near(mpf(0), (error + 3) * count)
    if not x:
        return ZERO
    result = x**count
    return rounded(result, size(result) + error - size(x) + count.bit_length())


def _exact_root(base: Fraction, degree: int) -> Fraction | None:
    if base == 1:
        return base
    if not degree <= _length(base) <= 1000:
        return None
    with mp.workprec(_length(base) + 20):
        top, bottom = (int(mp.nint(mp.root(part, degree))) for part in base.as_integer_ratio())
    root = Fraction(top, bottom)
    return root if root**degree == base else None


def least(values: Sequence[Value]) -> Value:
    best, *others = dict.fromkeys(values)  # ∞ is never taken from itself
    for value in others:
        gap = subtract(value, best)
        if may_be_zero(gap):
            best = Near(centre(best), near(gap).error + 3)
        elif sign(gap) < 0:
            best = value
    return best
