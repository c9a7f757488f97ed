"""Multiplies an integrand out into products of powers, with logarithms and exponentials apart."""

from collections import defaultdict
from typing import NamedTuple

import sympy as sp
from sympy.simplify.fu import TR8

from ...expressions.size_limits import power
from ...expressions.walks import find, symbols_of
from ..algebra import Upper, as_quotient
from ..monomials import separate
from .facts import Facts, Unproved

MAX_DEGREE = 24


class Term(NamedTuple):
    """t^power · log(t)^logs · exp(exponent) · the other bases to their powers."""

    power: sp.Expr
    logs: sp.Expr
    exponent: sp.Expr
    others: dict[sp.Expr, sp.Expr]

    @classmethod
    def read(cls, monomial: sp.Expr, t: sp.Symbol) -> "Term":
        powers: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for factor in sp.Mul.make_args(monomial):
            base, exponent = factor.as_base_exp()
            if base != sp.E and t in symbols_of(exponent):
                base, exponent = factor, sp.S.One
            powers[base] += exponent
        p, logs, rate = (sp.expand(powers.pop(base, sp.S.Zero)) for base in (t, sp.log(t), sp.E))
        others = {base: sp.expand(exponent) for base, exponent in powers.items() if base != 1}
        return cls(
            p, logs, rate, {base: exponent for base, exponent in others.items() if exponent != 0}
        )

    def build(self, t: sp.Symbol) -> sp.Expr:
        others = (base**exponent for base, exponent in self.others.items())
        return sp.Mul(t**self.power, sp.log(t) ** self.logs, sp.exp(self.exponent), *others)

    def without(self, base: sp.Expr) -> "Term":
        return self._replace(
            others={k: exponent for k, exponent in self.others.items() if k != base}
        )


def terms_of(integrand: sp.Expr, t: sp.Symbol, facts: Facts) -> dict[sp.Expr, sp.Expr]:
    """{monomial: coefficient}, with products of sines and cosines turned into sums."""
    totals: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for monomial, coefficient in _separate(_distributed(integrand, t, facts), t).items():
        term = Term.read(monomial, t)
        trigonometric = {b: n for b, n in term.others.items() if isinstance(b, sp.sin | sp.cos)}
        if (
            all(n.is_Integer and n > 0 for n in trigonometric.values())
            and 1 < sum(trigonometric.values()) <= 6
        ):
            product = sp.Mul(*(base**n for base, n in trigonometric.items()))
            for part, factor in _separate(monomial / product * TR8(product), t).items():
                totals[Term.read(part, t).build(t)] += factor * coefficient
        else:
            totals[term.build(t)] += coefficient
    return {monomial: total for monomial, total in totals.items() if total != 0}


def _separate(expression: sp.Expr, t: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    try:
        return separate(expression, t)
    except ValueError:
        raise Unproved from None


def _distributed(node: sp.Expr, t: sp.Symbol, facts: Facts) -> sp.Expr:
    """Distribute powers and logarithms over those factors whose signs are known."""
    if node == t or t not in symbols_of(node):
        return node
    if node.is_Add or node.is_Mul:
        return node.func(*(_distributed(argument, t, facts) for argument in node.args))
    if isinstance(node, sp.exp):
        return _exponential(_distributed(node.exp, t, facts), t)
    if node.is_Pow and t in symbols_of(node.exp):
        return _exponential(_distributed(node.exp * sp.log(node.base), t, facts), t)
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        return _distributed(node.base, t, facts) ** node.exp
    if node.is_Pow:
        factors = _factors(node.base, t, facts, signed=not node.exp.is_Integer)
        return sp.Mul(*(_raised(base, n * node.exp, t, facts) for base, n in factors))
    if isinstance(node, sp.log):
        factors = _factors(node.args[0], t, facts, signed=True)
        return sp.Add(
            *(
                n * sp.log(base) if base != sp.E else _distributed(n, t, facts)
                for base, n in factors
            )
        )
    if isinstance(node, sp.Ei) and facts.is_positive(-node.args[0]):
        return -Upper(0, -node.args[0], 0)
    quotient = as_quotient(node)
    return node if quotient is None else quotient


def _raised(base: sp.Expr, exponent: sp.Expr, t: sp.Symbol, facts: Facts) -> sp.Expr:
    if t in symbols_of(exponent):
        return _exponential(_distributed(exponent * sp.log(base), t, facts), t)
    return power(base, exponent)


def _exponential(exponent: sp.Expr, t: sp.Symbol) -> sp.Expr:
    factors = []
    for part, c in _separate(exponent, t).items():
        is_power = isinstance(part, sp.log)
        factors.append(power(part.args[0], c) if is_power else power(sp.E, c * part))
    return sp.Mul(*factors)


def _factors(
    node: sp.Expr, t: sp.Symbol, facts: Facts, signed: bool
) -> list[tuple[sp.Expr, sp.Expr]]:
    """Bases and powers whose product is the node. If `signed`, the bases are positive."""
    if node == t or t not in symbols_of(node):
        return [(node, sp.S.One)]
    if node.is_Add and node.is_rational_function(t) and not find(node, sp.Function):
        number, parts = facts.algebra.factors(node)
        pairs = [(number, sp.S.One), *((base, sp.Integer(n)) for base, n in parts)]
    elif node.is_Mul or node.is_Pow or isinstance(node, sp.exp):
        pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(node)]
    else:
        return [(node, sp.S.One)]
    constant, moving = sp.S.One, []
    for base, n in pairs:
        if t not in symbols_of(base) | symbols_of(n):
            constant *= base**n
        elif not signed or base == sp.E or facts.is_positive(base):
            inner = (
                [(base, 1)] if node.is_Add else _factors(base, t, facts, signed or not n.is_Integer)
            )
            moving += [(b, m * n) for b, m in inner]
        elif n.is_Integer and facts.is_positive(-base):
            constant *= (-1) ** n
            moving.append((-base, n))
        else:
            return [(node, sp.S.One)]
    return [(constant, sp.S.One), *moving] if constant != 1 else moving
