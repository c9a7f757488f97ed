"""Decimal arithmetic that the user's `decimal` context has no say in."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, InvalidOperation


def rounding_to(digits: int) -> Context:
    """Every field is set, since one that is left out comes from `decimal.DefaultContext`."""
    return Context(
        digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, traps=[InvalidOperation]
    )


def complement(share: float) -> str:
    """One minus the shortest decimal of a float.

    >>> complement(0.7)
    '0.3'
    """
    context = rounding_to(28)
    return context.to_sci_string(context.subtract(1, Decimal(repr(share))))
