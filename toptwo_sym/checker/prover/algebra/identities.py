"""Identities that write a call of a special function in terms of a smaller set of calls.

Each holds between meromorphic functions of the arguments. Where a recurrence meets a pole that
the formula itself does not have, the result therefore holds by continuity, unless the argument is
that pole throughout. A constant argument is for that reason worked out first.
"""

from collections.abc import Callable
from functools import reduce
from typing import Protocol

import sympy as sp

from ...expressions.nodes import Hypergeometric, Max, Min
from ..hypergeometric import contiguity
from ..hypergeometric.constants import double_by_singles
from ..hypergeometric.functions import B, D
from . import incomplete

MAX_SHIFT = 24
RENAMED = (sp.uppergamma, sp.lowergamma, sp.expint, Hypergeometric)


class Reader(Protocol):
    def offset(self, expression: sp.Expr) -> sp.Rational: ...
    def lead(self, expression: sp.Expr) -> sp.Rational: ...
    def constant(self, expression: sp.Expr) -> sp.Rational | None: ...


def standard(node: sp.Expr) -> sp.Expr:
    """A call under the name that can be differentiated in every argument, if it has one."""
    if isinstance(node, sp.uppergamma | sp.lowergamma | sp.expint):
        return incomplete.as_upper(node)
    return contiguity.as_integral(node) if isinstance(node, Hypergeometric) else node


def rewrite(node: sp.Expr, reader: Reader) -> sp.Expr | None:
    """An equal expression that is nearer the normal form, if there is one."""
    rule = RULES.get(type(node))
    if rule is None and not isinstance(node, RENAMED):
        return None
    numbers = [reader.constant(argument) for argument in node.args]
    arguments = [
        a if n is None or abs(n) > 200 else n for a, n in zip(node.args, numbers, strict=True)
    ]
    if tuple(arguments) != node.args:
        return node.func(*arguments)
    return rule(reader, *arguments) if rule else standard(node)


def steps(reader: Reader, argument: sp.Expr) -> int:
    """How far an argument lies above the one with its rational part in [0, 1), or 0 if too far."""
    count = int(sp.floor(reader.offset(argument)))
    return count if abs(count) <= MAX_SHIFT else 0


def _is_doubled(reader: Reader, x: sp.Expr) -> bool:
    return reader.constant(x) is None and reader.lead(x) in (2, 4)


def _is_mirrored(reader: Reader, x: sp.Expr) -> bool:
    if x.is_Rational:
        return bool(sp.S.Half < x < 1)
    return reader.constant(x) is None and bool(reader.lead(x) < 0)


def _gamma(reader: Reader, x: sp.Expr) -> sp.Expr | None:
    if _is_mirrored(reader, x):
        return sp.pi / (sp.sin(sp.pi * x) * sp.gamma(1 - x))
    if count := steps(reader, x):
        return (x - 1) * sp.gamma(x - 1) if count > 0 else sp.gamma(x + 1) / x
    if _is_doubled(reader, x):
        return 2 ** (x - 1) * sp.gamma(x / 2) * sp.gamma((x + 1) / 2) / sp.sqrt(sp.pi)
    return None


def _polygamma(reader: Reader, n: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    if not (n.is_Integer and n >= 0):
        return None
    jump = (-1) ** n * sp.factorial(n)
    if x == sp.S.Half and n:
        return (2 ** (n + 1) - 1) * sp.polygamma(n, 1)
    if _is_mirrored(reader, x):
        t = sp.Dummy()
        cotangent = (sp.pi * sp.cos(sp.pi * t) / sp.sin(sp.pi * t)).diff(t, n).xreplace({t: x})
        return (-1) ** n * sp.polygamma(n, 1 - x) - cotangent
    if (count := steps(reader, x)) > 0:
        return sp.polygamma(n, x - 1) + jump / (x - 1) ** (n + 1)
    if count:
        return sp.polygamma(n, x + 1) - jump / x ** (n + 1)
    if _is_doubled(reader, x):
        halves = sp.polygamma(n, x / 2) + sp.polygamma(n, (x + 1) / 2)
        return halves / 2 ** (n + 1) + (0 if n else sp.log(2))
    return None


def _single(reader: Reader, p: sp.Expr, s: sp.Expr, *orders: sp.Expr) -> sp.Expr | None:
    counts = steps(reader, p), steps(reader, s)
    return contiguity.reduced(B(p, s, *orders), *counts, reader.constant(s - p))


def _turn(x: sp.Expr) -> sp.Expr:
    return sp.exp(sp.I * x, evaluate=False)


def _sine(_: Reader, x: sp.Expr) -> sp.Expr:
    return sp.Mul(
        sp.I / 2,
        sp.Add(_turn(-x), sp.Mul(-1, _turn(x), evaluate=False), evaluate=False),
        evaluate=False,
    )


def _cosine(_: Reader, x: sp.Expr) -> sp.Expr:
    return sp.Mul(sp.S.Half, sp.Add(_turn(x), _turn(-x), evaluate=False), evaluate=False)


def _odd(function: type[sp.Function]) -> Callable[[Reader, sp.Expr], sp.Expr | None]:
    def rule(reader: Reader, x: sp.Expr) -> sp.Expr | None:
        return -function(-x, evaluate=False) if reader.lead(x) < 0 else None

    return rule


def _extreme(sign: int) -> Callable[..., sp.Expr]:
    def rule(_: Reader, *values: sp.Expr) -> sp.Expr:
        return reduce(lambda a, b: (a + b + sign * sp.Abs(a - b, evaluate=False)) / 2, values)

    return rule


RULES: dict[type, Callable[..., sp.Expr | None]] = {
    sp.gamma: _gamma,
    sp.polygamma: _polygamma,
    sp.loggamma: lambda _, x: sp.log(sp.gamma(x)),
    sp.factorial: lambda _, n: sp.gamma(n + 1),
    sp.beta: lambda _, a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
    sp.binomial: lambda _, n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    sp.sin: _sine,
    sp.cos: _cosine,
    sp.tan: lambda _, x: sp.sin(x) / sp.cos(x),
    sp.cot: lambda _, x: sp.cos(x) / sp.sin(x),
    sp.erfc: lambda _, x: 1 - sp.erf(x),
    sp.erf: _odd(sp.erf),
    sp.atan: _odd(sp.atan),
    incomplete.Upper: lambda reader, s, x, n: incomplete.shifted(s, x, n, steps(reader, s)),
    B: _single,
    D: lambda _, *arguments: double_by_singles(*arguments),
    Min: _extreme(-1),
    Max: _extreme(1),
}
