"""A long formula as short entries and the definitions of the parts that they name."""

import math
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import sympy as sp

from ..checker.expressions.nodes import Held, Operator
from ..checker.expressions.walks import find, symbols_of
from ..checker.prover.hypergeometric.functions import ParameterIntegral

LONG = 200
"""The number of nodes past which an entry is no longer read at a glance."""
_WORTH_A_NAME = 12  # nodes of a repeated sum
_MAX_TERMS = 400  # of a sum that is multiplied out to be regrouped
_LETTERS = {sp.gamma: "G", sp.polygamma: "P"}


class NamedParts(NamedTuple):
    """Each definition uses only the names before it."""

    formula: sp.Basic
    definitions: dict[sp.Expr, sp.Expr]


@lru_cache(maxsize=20_000)
def size(expression: sp.Basic) -> int:
    return 1 + sum(map(size, expression.args))


def is_long(formula: sp.Basic) -> bool:
    return max(map(size, formula if formula.is_Matrix else [formula])) > LONG


def name_parts(formula: sp.Basic) -> NamedParts:
    """Name the special functions' values, the integrals (I), roots (R) and repeated sums (S).

    >>> x = sp.Symbol("x")
    >>> name_parts(x * sp.gamma(x) + sp.gamma(x))
    NamedParts(formula=G1*x + G1, definitions={G1: gamma(x)})
    """
    namer = _Namer(formula)
    short = formula.applyfunc(namer.entry) if formula.is_Matrix else namer.entry(formula)
    names = set(namer.names.values())

    def place(part: sp.Expr) -> tuple[bool, str]:
        """Parts that use no other come first, by their letter. The rest keep their order."""
        uses_others = not names.isdisjoint(find(part, sp.Basic))
        return uses_others, "" if uses_others else namer.names[part].name[0]

    return NamedParts(short, {namer.names[part]: part for part in sorted(namer.names, key=place)})


class _Namer:
    def __init__(self, formula: sp.Basic) -> None:
        self.names: dict[sp.Expr, sp.Expr] = {}
        self.counts: Counter[str] = Counter()
        self.gammas: set[sp.Expr] = set()
        self.done: dict[sp.Basic, sp.Basic] = {}
        entries = set(formula) if formula.is_Matrix else {formula}
        nodes = frozenset().union(*(find(entry, sp.Basic) for entry in entries))
        self.uses = Counter(argument for node in nodes for argument in node.args)
        integrals = (node for node in nodes if isinstance(node, sp.Integral))
        self.bound = {variable for integral in integrals for variable in integral.variables}

    def entry(self, entry: sp.Expr) -> sp.Expr:
        return self._regrouped(self._shorten(entry))

    def _shorten(self, node: sp.Basic) -> sp.Basic:
        if node not in self.done:
            self.done[node] = self._with_names(node)
        return self.done[node]

    def _with_names(self, node: sp.Basic) -> sp.Basic:
        if not node.args or isinstance(node, Held):
            return node
        if isinstance(node, Operator):
            return self._name("R", node)
        if isinstance(node, ParameterIntegral):
            return self._name(type(node).__name__, node)
        if isinstance(node, sp.Integral):
            return self._name("I", sp.Integral(self.entry(node.function), *node.limits))
        short = node.func(*map(self._shorten, node.args))
        if node.func in _LETTERS:
            return self._name(_LETTERS[node.func], short)
        if node.is_Add and size(short) > (_WORTH_A_NAME if self.uses[node] > 1 else LONG):
            short = self._regrouped(short)
            if self.uses[node] > (1 if size(short) <= LONG else 0):
                return self._name("S", short)
        return short

    def _name(self, letter: str, part: sp.Expr) -> sp.Expr:
        """A part of an integrand is named as a function of the variable."""
        if part not in self.names:
            self.counts[letter] += 1
            label = f"{letter}{self.counts[letter]}"
            variables = sorted(symbols_of(part) & self.bound, key=str)
            self.names[part] = sp.Function(label)(*variables) if variables else sp.Symbol(label)
            if letter == "G":
                self.gammas.add(self.names[part])
        return self.names[part]

    def _regrouped(self, total: sp.Expr) -> sp.Expr:
        """With like terms added and each Γ as a factor once, if that is shorter."""
        if not 1 < _count_terms(total) <= _MAX_TERMS:
            return total
        groups = defaultdict(list)
        for term in _terms(total):
            factors = sp.Mul.make_args(term)
            common = sp.Mul(*(factor for factor in factors if factor in self.gammas))
            groups[common].append(term / common)
        sums = (common * _factor_out(sp.Add(*terms)) for common, terms in groups.items())
        return min(total, sp.Add(*sums), key=size)


def _factor_out(total: sp.Expr) -> sp.Expr:
    """With the factors that all terms have in front."""
    content, rest = total.primitive()
    terms = sp.Add.make_args(rest)
    common = sp.Mul(*set.intersection(*(set(sp.Mul.make_args(term)) for term in terms)))
    return sp.Mul(content, common, sp.Add(*(term / common for term in terms)))


def _count_terms(expression: sp.Expr) -> int:
    if expression.is_Add or expression.is_Mul:
        return (sum if expression.is_Add else math.prod)(map(_count_terms, expression.args))
    return 1


def _terms(expression: sp.Expr) -> list[sp.Expr]:
    """Multiplied out, with powers and calls left whole."""
    if expression.is_Add:
        return [term for part in expression.args for term in _terms(part)]
    if expression.is_Mul:
        return [sp.Mul(*factors) for factors in product(*map(_terms, expression.args))]
    return [expression]
