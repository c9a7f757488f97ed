"""Factors a formula as a rational function of its other parts, which are taken as unknowns.

The denominators of the result divide those of the formula, so it is defined wherever that is.
"""

import math
from collections import Counter
from collections.abc import Callable
from functools import cache, lru_cache

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...expressions.branches import Sign
from ...expressions.nodes import Operator
from ...expressions.substitution import rebuild
from ...expressions.walks import symbols_of
from .enclosures import cost, parts

_MAX_TERMS = 3000
_MAX_DEGREE = 120
_MAX_UNKNOWNS = 60
_SHORT = 150  # operations; a long expanded polynomial has far wider enclosures than its source

SignTest = Callable[[Sign], bool]


class _TooLarge(Exception):
    pass


def split_powers(expression: sp.Expr, holds: SignTest) -> sp.Expr:
    """Distributes powers and logarithms over products and sums, and shifts arguments of Γ.

    Each step needs some part to be positive, and is taken only if `holds` shows that.
    """

    def factors(base: sp.Expr, strict: bool) -> list[tuple[sp.Expr, sp.Expr]] | None:
        pairs = [
            factor.as_base_exp() if not factor.is_Rational else (factor, 1)
            for factor in sp.Mul.make_args(base)
        ]
        return pairs if all(holds(Sign(inner_base, strict)) for inner_base, _ in pairs) else None

    def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        terms = sp.Add.make_args(sp.expand_mul(exponent))
        return sp.Mul(*(rebuild(sp.Pow, (base, term)) for term in terms))

    @cache
    def visit(node: sp.Expr) -> sp.Expr:
        if not symbols_of(node) or not node.args or isinstance(node, sp.Integral | Operator):
            return node
        arguments = [visit(argument) for argument in node.args]
        if isinstance(node, sp.exp):
            return power(sp.E, arguments[0])
        if isinstance(node, sp.gamma):
            shift, rest = arguments[0].as_coeff_Add()
            if shift.is_Integer and 1 < shift < 8 and holds(Sign(rest + 1, True)):
                return sp.Mul(sp.gamma(rest + 1), *(rest + k for k in range(1, shift)))
        if isinstance(node, sp.log) and (pairs := factors(arguments[0], True)):
            return sp.Add(*(exponent * sp.log(base) for base, exponent in pairs))
        if node.is_Pow and not arguments[1].is_Integer:
            base, outer = arguments
            plain = all(factor.as_base_exp()[1].is_Rational for factor in sp.Mul.make_args(base))
            if pairs := factors(base, strict=not (plain and outer.is_Rational and outer > 0)):
                return sp.Mul(*(power(inner_base, inner * outer) for inner_base, inner in pairs))
        return node if tuple(arguments) == node.args else rebuild(node.func, arguments)

    return visit(expression)


@lru_cache(maxsize=4096)
def pull_powers(expression: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Whole powers of symbols and of Γ that all terms share, and the rest as it was written."""
    base, exponent = expression.as_base_exp()
    if not symbols_of(expression):
        return sp.S.One, expression
    if (base.is_Symbol or isinstance(base, sp.gamma)) and exponent.is_Integer:
        return expression, sp.S.One
    if expression.is_Pow and exponent.is_Integer:
        powers, rest = pull_powers(base)
        return powers**exponent, rest**exponent
    if expression.is_Add or expression.is_Mul:
        pairs = [pull_powers(argument) for argument in expression.args]
        if expression.is_Mul:
            return sp.Mul(*(part for part, _ in pairs)), sp.Mul(*(part for _, part in pairs))
        shared = sp.Mul(
            *frozenset.intersection(*(frozenset(sp.Mul.make_args(part)) for part, _ in pairs))
        )
        return shared, sp.Add(*(powers / shared * rest for powers, rest in pairs))
    return sp.S.One, expression


def _as_power(node: sp.Expr, holds: SignTest) -> tuple[tuple[sp.Expr, sp.Expr], sp.Rational]:
    """A base and an exponent, and the multiple of that exponent which gives `node`."""
    base, exponent = node.as_base_exp()
    multiple, rest = exponent.as_coeff_Mul(rational=True)
    if rest != 1 and not holds(Sign(base, True)):  # else a part of the exponent may not be allowed
        return (node, sp.S.One), sp.S.One
    return (base, rest), multiple


def _is_rational_step(node: sp.Expr) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))


class _Field:
    """Rational functions, each as a number and the powers of its irreducible polynomials.

    An unknown stands for base^(exponent/n), with n from `root_orders`, so that all its powers are
    whole. FLINT's polynomials cannot be keys, so each is named by its text.
    """

    def __init__(self, expression: sp.Expr, holds: SignTest) -> None:
        self.holds = cache(holds)
        self.root_orders: dict[tuple[sp.Expr, sp.Expr], int] = {}
        self._collect(expression, set())
        if len(self.root_orders) > _MAX_UNKNOWNS:
            raise _TooLarge
        self.ring = fmpq_mpoly_ctx.get(("x", max(1, len(self.root_orders))))
        self.unknowns = dict(zip(self.root_orders, self.ring.gens(), strict=False))
        self.polynomials: dict[str, fmpq_mpoly] = {}
        self.read = cache(self._read)

    def _collect(self, node: sp.Expr, seen: set[sp.Expr]) -> None:
        if node in seen or node.is_Rational:
            return
        seen.add(node)
        if _is_rational_step(node):
            for argument in node.args:
                self._collect(argument, seen)
        else:
            key, multiple = _as_power(node, self.holds)
            self.root_orders[key] = math.lcm(self.root_orders.get(key, 1), multiple.q)

    def _read(self, node: sp.Expr) -> tuple[fmpq, Counter[str]]:
        if node.is_Rational:
            return fmpq(node.p, node.q), Counter()
        if not _is_rational_step(node):
            key, multiple = _as_power(node, self.holds)
            return fmpq(1), Counter(
                {self._name(self.unknowns[key]): int(multiple * self.root_orders[key])}
            )
        if node.is_Add:
            return self._add([self.read(term) for term in node.args])
        number, powers = fmpq(1), Counter[str]()
        times = int(node.exp) if node.is_Pow else 1
        factors = [node.base] if node.is_Pow else node.args
        for part, inner in map(self.read, factors):
            number *= part**times
            powers.update({name: times * k for name, k in inner.items()})
        return number, powers

    def _name(self, polynomial: fmpq_mpoly) -> str:
        name = str(polynomial)
        self.polynomials[name] = polynomial
        return name

    def _add(self, terms: list[tuple[fmpq, Counter[str]]]) -> tuple[fmpq, Counter[str]]:
        names = dict.fromkeys(name for _, powers in terms for name in powers)
        common = Counter({name: min(powers[name] for _, powers in terms) for name in names})
        total = self.ring.constant(0)
        for number, powers in terms:
            product = self.ring.constant(number)
            for name in names:
                if powers[name] - common[name] > _MAX_DEGREE:
                    raise _TooLarge
                for _ in range(powers[name] - common[name]):
                    product *= self.polynomials[name]
                    if len(product) > _MAX_TERMS:
                        raise _TooLarge
            total += product
        number, factors = total.factor()
        common.update({self._name(factor): k for factor, k in factors})
        return number, common if number else Counter()

    def write(self, name: str) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(
                    sp.Rational(int(c.p), int(c.q)), *map(self._power, self.root_orders, degrees)
                )
                for degrees, c in self.polynomials[name].terms()
            )
        )

    def _power(self, key: tuple[sp.Expr, sp.Expr], degree: int) -> sp.Expr:
        if not degree:
            return sp.S.One
        base, exponent = key
        return rebuild(sp.Pow, (base, exponent * sp.Rational(int(degree), self.root_orders[key])))


def factorise(
    expression: sp.Expr, holds: SignTest, squares: bool
) -> list[tuple[sp.Expr, int]] | None:
    """Factors with their powers, the first a number; None if they would be far longer.

    Without `squares`, those with an even power are left out.
    """
    try:
        field = _Field(split := split_powers(expression, holds), holds)
        number, powers = field.read(split)
    except (_TooLarge, ZeroDivisionError):
        return None
    kept = {name: k for name, k in powers.items() if k and (squares or k % 2)}
    if sum(len(field.polynomials[name]) for name in kept) > min(120, 20 + len(parts(expression))):
        return None
    found = [(field.write(name), k) for name, k in kept.items()]
    if sum(cost(factor) for factor, _ in found) > max(_SHORT, cost(expression)):
        return None
    return [(sp.Rational(int(number.p), int(number.q)), 1), *found]
