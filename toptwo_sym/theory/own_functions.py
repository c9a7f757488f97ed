"""The mean and the covariances of a user's functions of X and Y, given as text."""

from typing import Any

from ..checker.syntax.plain import read_formula
from ..errors import InputError
from ..model import Rho
from . import values


def expectation(g: str, rho: "str | Rho" = "iid", *, exact: bool = False, **settings: Any) -> Any:
    """E g(X, Y) for a block's largest value X and second largest Y, at scale 1.

    It takes the settings of `evaluate`, such as `alpha`, `digits` and `route`, and a value for
    each constant in g. With `exact`, it is a SymPy expression, in which constants may stay free.

    Args:
        g: a formula in `X` and `Y`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        exact: whether to give a SymPy expression, not digits.
        **settings: `alpha`, `digits`, `route`, and a value for each constant in the formulas.

    >>> expectation("log(X/Y)", "linear:0.5", alpha=2, digits=3)
    Decimal('0.250')
    >>> expectation("X^p", alpha="alpha", exact=True)
    gamma(1 - p/alpha)
    """
    return _value("expectation", (g,), rho, exact, settings)


def cov_disjoint(
    g: str, h: str, rho: "str | Rho" = "iid", *, exact: bool = False, **settings: Any
) -> Any:
    """The covariance of g(X, Y) and h(X, Y) in one block. Settings are as for `expectation`.

    Args:
        g: a formula in `X` and `Y`.
        h: another.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        exact: whether to give a SymPy expression, not digits.
        **settings: `alpha`, `digits`, `route`, and a value for each constant in the formulas.
    """
    return _value("cov_disjoint", (g, h), rho, exact, settings)


def cov_sliding(
    g: str, h: str, rho: "str | Rho" = "iid", *, exact: bool = False, **settings: Any
) -> Any:
    """The limit of n/r times the covariance of the means of g and h over sliding blocks.

    Args:
        g: a formula in `X` and `Y`.
        h: another.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        exact: whether to give a SymPy expression, not digits.
        **settings: `alpha`, `digits`, `route`, and a value for each constant in the formulas.

    >>> cov_sliding("log(X)", "log(X)", digits=8)
    Decimal('1.5451774')
    """
    return _value("cov_sliding", (g, h), rho, exact, settings)


def _value(
    name: str, functions: tuple[str, ...], rho: "str | Rho", exact: bool, settings: dict
) -> Any:
    for function in functions:
        if not isinstance(function, str):
            raise InputError(f"{name} takes a formula as text, such as 'log(X)'")
        read_formula(function, settings)  # each must be one whole formula
    call = f"{name}({', '.join(functions)})"
    return (values.exact if exact else values.evaluate)(call, rho, **settings)
