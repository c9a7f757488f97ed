"""The constants and functions that every formula may use, and where each is defined."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from ...errors import InputError
from ..expressions import size_limits as limits
from ..expressions.binders import BINDERS
from ..expressions.building import Allowance, Form, Scope, check_count, whole
from ..expressions.nodes import Abs, Hypergeometric, Max, Min
from ..expressions.requirements import Need
from ..syntax.tree import Call

MAX_ORDER = 6


@dataclass(frozen=True)
class Function:
    """Takes `least` to `most` arguments of magnitude up to `reach`, and `needs` things of them."""

    build: Callable[..., sp.Expr]
    least: int = 1
    most: int | None = None
    needs: Callable[..., Iterable[Need]] = lambda *_: ()
    reach: int = 0

    def __call__(self, scope: Scope, call: Call) -> sp.Expr:
        check_count(call, self.least, self.most or self.least)
        arguments = [scope.read(argument) for argument in call.arguments]
        for argument in arguments if self.reach else ():
            limits.check_value(argument, self.reach, f"the argument of {call.name}")
        scope.require(self.needs(*arguments), call)
        return self.build(*arguments)


def _last(kind: str) -> Callable[..., list[Need]]:
    return lambda *arguments: [(kind, arguments[-1])]


def _polygamma(order: sp.Expr, x: sp.Expr) -> sp.Expr:
    order = whole(order, 0, MAX_ORDER, "the order of polygamma")
    return sp.polygamma(order, x, evaluate=not x.is_Rational or (x.q <= 4 and abs(x) <= 100))


def _hyper(*arguments: sp.Expr) -> sp.Expr:
    if len(arguments) % 2:
        raise InputError("hyper takes 2F1 and 3F2, as in hyper([a, b], [c], z)")
    return Hypergeometric(*arguments)


def _hyper_needs(*arguments: sp.Expr) -> Iterator[Need]:
    upper, lower = arguments[: len(arguments) // 2], arguments[len(arguments) // 2 : -1]
    yield from (("off-poles", it) for it in lower)
    if not any(it.is_Integer and it <= 0 for it in upper):  # else a polynomial
        yield "nonnegative", 1 - arguments[-1]


def _upper_gamma_needs(a: sp.Expr, x: sp.Expr) -> Iterator[Need]:
    if not (a.is_Integer and a > 0):
        yield "nonnegative" if a.is_positive else "positive", x


def _binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr:
    if k.is_Integer and 0 <= k <= 30:
        return sp.Mul(*(n - j for j in range(k))) / sp.factorial(k)
    return sp.binomial(n, k, evaluate=n.is_Integer and k.is_Integer)


def _binomial_needs(n: sp.Expr, k: sp.Expr) -> list[Need]:
    return [] if k.is_integer else [("off-poles", n + 1)]


def _root_of(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 1, 1)
    return scope.power(scope.read(call.arguments[0]), sp.S.Half, call)


def _within(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 2, 2)
    value, radius = map(scope.exactly().read, call.arguments)
    if not (value.is_Rational and radius.is_Rational and radius > 0):
        raise InputError("within takes a number and a positive radius")
    return scope.allowance(call, Allowance(value - radius, value + radius, value))


def substitute(body: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Replace symbols, under the same limits as if the result had been typed."""
    if body in values:
        return values[body]
    if not body.free_symbols & values.keys():
        return body
    arguments = [substitute(argument, values) for argument in body.args]
    if isinstance(body, sp.gamma | sp.polygamma | sp.zeta | sp.uppergamma | sp.lowergamma):
        for argument in arguments:
            limits.check_value(argument, _GAMMA, "a function's argument")
    if body.is_Pow or isinstance(body, sp.exp):
        result = limits.power(*arguments) if body.is_Pow else limits.power(sp.E, *arguments)
    else:
        result = body.func(*arguments)
    limits.check_numbers(result)
    return result


_SPECIAL, _GAMMA, _ELEMENTARY = 100, 1000, limits.MAX_ELEMENTARY_ARGUMENT
_OFF_POLES = _last("off-poles")

CONSTANTS: dict[str, sp.Expr] = {"pi": sp.pi, "E": sp.E, "EulerGamma": sp.EulerGamma, "oo": sp.oo}

FUNCTIONS: dict[str, Form] = {
    **BINDERS,
    "exp": Function(lambda x: limits.power(sp.E, x)),
    "sqrt": _root_of,
    "S": Function(lambda x: x),
    "Rational": Function(
        lambda p, q: p * limits.power(q, sp.S.NegativeOne), 2, needs=_last("nonzero")
    ),
    **dict.fromkeys(("log", "ln"), Function(sp.log, needs=_last("positive"))),
    **dict.fromkeys(("Abs", "abs"), Function(Abs)),
    **dict.fromkeys(("Min", "min"), Function(Min, 2, 8)),
    **dict.fromkeys(("Max", "max"), Function(Max, 2, 8)),
    **{it: Function(getattr(sp, it), reach=_ELEMENTARY) for it in ("sin", "cos", "atan", "erf")},
    "tan": Function(sp.tan, needs=lambda x: [("nonzero", sp.cos(x))], reach=_ELEMENTARY),
    **dict.fromkeys(("gamma", "Gamma"), Function(sp.gamma, needs=_OFF_POLES, reach=_GAMMA)),
    "factorial": Function(
        lambda n: sp.gamma(n + 1), needs=lambda n: [("off-poles", n + 1)], reach=_GAMMA
    ),
    "binomial": Function(_binomial, 2, needs=_binomial_needs, reach=_GAMMA),
    "beta": Function(
        lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
        2,
        needs=lambda a, b: [("off-poles", a), ("off-poles", b)],
        reach=_GAMMA,
    ),
    "loggamma": Function(
        lambda x: sp.loggamma(x, evaluate=not x.is_number or (x.is_comparable and bool(x < 30))),
        needs=_last("positive"),
        reach=_ELEMENTARY,
    ),
    "digamma": Function(lambda x: _polygamma(sp.S.Zero, x), needs=_OFF_POLES, reach=_GAMMA),
    "trigamma": Function(lambda x: _polygamma(sp.S.One, x), needs=_OFF_POLES, reach=_GAMMA),
    "polygamma": Function(_polygamma, 2, needs=_OFF_POLES, reach=_GAMMA),
    "zeta": Function(sp.zeta, needs=lambda x: [("nonzero", x - 1)], reach=_SPECIAL),
    "Ei": Function(sp.Ei, needs=_last("nonzero"), reach=_ELEMENTARY),
    "uppergamma": Function(sp.uppergamma, 2, needs=_upper_gamma_needs, reach=_SPECIAL),
    "lowergamma": Function(
        sp.lowergamma, 2, needs=lambda a, x: [("off-poles", a), ("nonnegative", x)], reach=_SPECIAL
    ),
    "hyp2f1": Function(Hypergeometric, 4, needs=_hyper_needs, reach=_SPECIAL),
    "hyper": Function(_hyper, 4, 6, needs=_hyper_needs, reach=_SPECIAL),
    "within": _within,
}
