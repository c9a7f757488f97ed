"""Identities that write a call of a special function in terms of a smaller set of calls.

Each holds between meromorphic functions of the arguments. Where a recurrence meets a pole that
the formula itself does not have, the result therefore holds by continuity, unless the argument is
that pole throughout. A constant argument is for that reason worked out first.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import Protocol

import sympy as sp

from ...expressions.nodes import RECORDS, Hypergeometric, Max, Min
from ..hypergeometric import contiguity
from ..hypergeometric.constants import double_by_singles
from ..hypergeometric.functions import B, D
from . import incomplete

MAX_SHIFT = 24
RENAMED = (sp.uppergamma, sp.lowergamma, sp.expint, Hypergeometric)


class Coefficients(Protocol):
    """What the rules ask of `Algebra`: the rational numbers in the normal form of an argument."""

    def offset(self, expression: sp.Expr) -> sp.Rational: ...
    def lead(self, expression: sp.Expr) -> sp.Rational: ...
    def constant(self, expression: sp.Expr) -> sp.Rational | None: ...


def standard(node: sp.Expr) -> sp.Expr:
    """A call under the name that can be differentiated in every argument, if it has one."""
    if isinstance(node, sp.uppergamma | sp.lowergamma | sp.expint):
        return incomplete.as_upper(node)
    return contiguity.as_integral(node) if isinstance(node, Hypergeometric) else node


def as_quotient(node: sp.Expr) -> sp.Expr | None:
    """A function with poles, such as tan, by its definition, which shows where they lie."""
    record = RECORDS.get(node.func)
    if record and record.meromorphic and record.definition:
        return record.definition(*node.args)
    return None


def rewrite(node: sp.Expr, algebra: Coefficients) -> sp.Expr | None:
    """An equal expression that is nearer the normal form, if there is one."""
    rule = RULES.get(type(node))
    if rule is None and not isinstance(node, RENAMED):
        return None
    numbers = [algebra.constant(argument) for argument in node.args]
    arguments = [
        a if n is None or abs(n) > 200 else n for a, n in zip(node.args, numbers, strict=True)
    ]
    if tuple(arguments) != node.args:
        return node.func(*arguments)
    return rule(algebra, *arguments) if rule else standard(node)


def steps(algebra: Coefficients, argument: sp.Expr) -> int:
    """How far an argument lies above the one with its rational part in [0, 1), or 0 if too far."""
    count = int(sp.floor(algebra.offset(argument)))
    return count if abs(count) <= MAX_SHIFT else 0


def _needs_duplication(algebra: Coefficients, x: sp.Expr) -> bool:
    return algebra.constant(x) is None and algebra.lead(x) in (2, 4)


def _needs_reflection(algebra: Coefficients, x: sp.Expr) -> bool:
    if x.is_Rational:
        return bool(sp.S.Half < x < 1)
    return algebra.constant(x) is None and bool(algebra.lead(x) < 0)


def _gamma(algebra: Coefficients, x: sp.Expr) -> sp.Expr | None:
    """Reflection, recurrence and duplication (DLMF 5.5.3, 5.5.1 and 5.5.5)."""
    if _needs_reflection(algebra, x):
        return sp.pi / (sp.sin(sp.pi * x) * sp.gamma(1 - x))
    if count := steps(algebra, x):
        return (x - 1) * sp.gamma(x - 1) if count > 0 else sp.gamma(x + 1) / x
    if _needs_duplication(algebra, x):
        return 2 ** (x - 1) * sp.gamma(x / 2) * sp.gamma((x + 1) / 2) / sp.sqrt(sp.pi)
    return None


def _polygamma(algebra: Coefficients, n: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """The logarithmic derivatives of the identities for Γ (DLMF §5.15)."""
    if not (n.is_Integer and n >= 0):
        return None
    jump = (-1) ** n * sp.factorial(n)
    if x == sp.S.Half and n:
        return (2 ** (n + 1) - 1) * sp.polygamma(n, 1)
    if _needs_reflection(algebra, x):
        t = sp.Dummy()
        cotangent = (sp.pi * sp.cos(sp.pi * t) / sp.sin(sp.pi * t)).diff(t, n).xreplace({t: x})
        return (-1) ** n * sp.polygamma(n, 1 - x) - cotangent
    if (count := steps(algebra, x)) > 0:
        return sp.polygamma(n, x - 1) + jump / (x - 1) ** (n + 1)
    if count:
        return sp.polygamma(n, x + 1) - jump / x ** (n + 1)
    if _needs_duplication(algebra, x):
        halves = sp.polygamma(n, x / 2) + sp.polygamma(n, (x + 1) / 2)
        return halves / 2 ** (n + 1) + (0 if n else sp.log(2))
    return None


def _contiguous(algebra: Coefficients, p: sp.Expr, s: sp.Expr, *orders: sp.Expr) -> sp.Expr | None:
    counts = steps(algebra, p), steps(algebra, s)
    return contiguity.reduced(B(p, s, *orders), *counts, algebra.constant(s - p))


def _exp_i(x: sp.Expr) -> sp.Expr:
    return sp.exp(sp.I * x, evaluate=False)


def _sine(_: Coefficients, x: sp.Expr) -> sp.Expr:
    return sp.Mul(
        sp.I / 2,
        sp.Add(_exp_i(-x), sp.Mul(-1, _exp_i(x), evaluate=False), evaluate=False),
        evaluate=False,
    )


def _cosine(_: Coefficients, x: sp.Expr) -> sp.Expr:
    return sp.Mul(sp.S.Half, sp.Add(_exp_i(x), _exp_i(-x), evaluate=False), evaluate=False)


def _odd(function: type[sp.Function]) -> Callable[[Coefficients, sp.Expr], sp.Expr | None]:
    def rule(algebra: Coefficients, x: sp.Expr) -> sp.Expr | None:
        return -function(-x, evaluate=False) if algebra.lead(x) < 0 else None

    return rule


def _extreme(sign: int) -> Callable[..., sp.Expr]:
    """Max(a, b) and Min(a, b) are (a + b ± |a − b|)/2."""

    def rule(_: Coefficients, *values: sp.Expr) -> sp.Expr:
        return reduce(lambda a, b: (a + b + sign * sp.Abs(a - b, evaluate=False)) / 2, values)

    return rule


def _by_definition(_: Coefficients, *arguments: sp.Expr, definition: Callable) -> sp.Expr:
    return definition(*arguments)


RULES: dict[type, Callable[..., sp.Expr | None]] = {
    **{kind: _odd(kind) for kind, record in RECORDS.items() if record.odd},
    **{
        kind: partial(_by_definition, definition=record.definition)
        for kind, record in RECORDS.items()
        if record.definition and kind not in RENAMED
    },
    sp.gamma: _gamma,
    sp.polygamma: _polygamma,
    sp.sin: _sine,
    sp.cos: _cosine,
    incomplete.Upper: lambda algebra, s, x, n: incomplete.shifted(s, x, n, steps(algebra, s)),
    B: _contiguous,
    D: lambda _, *arguments: double_by_singles(*arguments),
    Min: _extreme(-1),
    Max: _extreme(1),
}
