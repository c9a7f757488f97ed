"""The constants and functions that every formula may use."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ..errors import InputError, shorten
from . import limits
from .nodes import Hypergeometric, Max, Min, Minimum, Root, Rounded, Slope

MAX_ORDER = 6


@dataclass(frozen=True)
class Function:
    """A name that takes between `least` and `most` arguments."""

    build: Callable[..., sp.Expr]
    least: int = 1
    most: int | None = None

    def apply(self, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        most = self.most or self.least
        if not self.least <= len(arguments) <= most:
            count = most if most == self.least else f"{self.least} to {most}"
            raise InputError(f"{name} takes {count} argument(s), not {len(arguments)}")
        try:
            return self.build(*arguments)
        except InputError:
            raise
        except (ArithmeticError, TypeError, ValueError):
            raise InputError(f"{name} is not defined at {shorten(arguments)}") from None


def whole(value: sp.Expr, low: int, high: int, role: str) -> int:
    if not (value.is_Integer and low <= value <= high):
        raise InputError(
            f"{role} must be a whole number from {low} to {high}, not {shorten(value)}"
        )
    return int(value)


def _variable(value: sp.Expr) -> sp.Symbol:
    if not value.is_Symbol:
        raise InputError(f"{shorten(value)} is not a variable")
    return value


def _special(function: Callable[..., sp.Expr], least: int = 1, most: int | None = None) -> Function:
    def build(*arguments: sp.Expr) -> sp.Expr:
        for argument in arguments:
            limits.check_magnitude(argument, limits.MAX_SPECIAL_ARGUMENT, "a function's argument")
        return function(*arguments)

    return Function(build, least, most)


def _polygamma(order: sp.Expr, x: sp.Expr) -> sp.Expr:
    return sp.polygamma(whole(order, 0, MAX_ORDER, "the order of polygamma"), x)


def _hyper(*arguments: sp.Expr) -> sp.Expr:
    if len(arguments) % 2:
        raise InputError("hyper takes 2F1 and 3F2, as in hyper([a, b], [c], z)")
    return Hypergeometric(*arguments)


def _integral(body: sp.Expr, variable: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    inner = body.atoms(sp.Integral, Root, Minimum)
    if any(_variable(variable) in node.free_symbols for node in inner):
        raise InputError("nested integrals are too slow to check; check one step at a time")
    bound = sp.Dummy(_variable(variable).name, **variable.assumptions0)
    return sp.Integral(body.xreplace({variable: bound}), (bound, low, high))


def _search(node: type[Root | Minimum]) -> Function:
    def build(body: sp.Expr, variable: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        inner = body.atoms(Root, Minimum)
        if any(node.body.has(Root, Minimum) for node in inner):
            raise InputError("roots and minima may be nested two deep at most")
        return node.of(body, _variable(variable), low, high)

    return Function(build, 4)


def _derivative(body: sp.Expr, variable: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
    count = whole(order, 1, 4, "the order of a derivative")
    if count + sum(node.args[2] for node in body.atoms(Slope) if node.body.has(Slope)) > 4:
        raise InputError("derivatives are nested too deeply")
    return Slope.of(body, _variable(variable), variable, count)


def substitute(body: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Replace symbols, under the same limits as if the result had been typed."""
    if body in values:
        return values[body]
    if not body.free_symbols & values.keys():
        return body
    arguments = [substitute(argument, values) for argument in body.args]
    if body.is_Pow or isinstance(body, sp.exp):
        result = limits.power(*arguments) if body.is_Pow else limits.power(sp.E, *arguments)
    elif isinstance(body, sp.gamma | sp.polygamma | sp.zeta | sp.uppergamma | sp.lowergamma):
        result = _special(body.func).build(*arguments)
    else:
        result = body.func(*arguments)
    limits.check_numbers(result)
    return result


def _piecewise(*branches: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    if not 1 <= len(branches) <= 8:
        raise InputError("Piecewise takes 1 to 8 branches")
    return sp.Piecewise(*branches, evaluate=False)


def _within(*arguments: sp.Expr) -> sp.Expr:
    value, radius = (it.replace(Rounded, lambda centre, _: centre) for it in arguments)
    if not (value.is_Rational and radius.is_Rational and radius > 0):
        raise InputError("within takes a number and a positive radius")
    return Rounded(value, radius)


CONSTANTS: dict[str, sp.Expr] = {"pi": sp.pi, "E": sp.E, "EulerGamma": sp.EulerGamma, "oo": sp.oo}

FUNCTIONS: dict[str, Function] = {
    "exp": Function(lambda x: limits.power(sp.E, x)),
    "sqrt": Function(lambda x: limits.power(x, sp.S.Half)),
    "S": Function(lambda x: x),
    "Rational": Function(lambda p, q: p * limits.power(q, sp.S.NegativeOne), 2),
    **dict.fromkeys(("log", "ln"), Function(sp.log)),
    **dict.fromkeys(("Abs", "abs"), Function(sp.Abs)),
    **dict.fromkeys(("Min", "min"), Function(Min, 2, 8)),
    **dict.fromkeys(("Max", "max"), Function(Max, 2, 8)),
    **dict.fromkeys(("gamma", "Gamma"), _special(sp.gamma)),
    **{name: _special(getattr(sp, name)) for name in ("sin", "cos", "atan", "erf", "zeta", "Ei")},
    "digamma": _special(lambda x: sp.polygamma(0, x)),
    "trigamma": _special(lambda x: sp.polygamma(1, x)),
    "polygamma": _special(_polygamma, 2),
    "uppergamma": _special(sp.uppergamma, 2),
    "lowergamma": _special(sp.lowergamma, 2),
    "hyp2f1": _special(Hypergeometric, 4),
    "hyper": _special(_hyper, 4, 6),
    "Piecewise": Function(_piecewise),
    **dict.fromkeys(("integrate", "Integral"), Function(_integral, 4)),
    "diff": Function(_derivative, 2, 3),
    "subs": Function(lambda body, x, value: substitute(body, {_variable(x): value}), 3),
    "root": _search(Root),
    "minimum": _search(Minimum),
    "within": Function(_within, 2),
}
