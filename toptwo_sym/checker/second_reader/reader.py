"""Turns the syntax tree into terms, node for node, with no rewriting."""

from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations

from mpmath import mpf

from ..syntax import tree
from . import arithmetic as ar
from .arithmetic import ONE, Value
from .binders import Binder
from .failures import NoValue, Undefined, Unsettled
from .function_arguments import FunctionWriter
from .functions import CONSTANTS, FUNCTIONS
from .inputs import Inputs
from .terms import Bindings, Mark, Role, Scope, Term, applied, bound, constant, marks_of, names_of

MAX_WATCHED_TERMS = 20
BINDERS: dict[str, Callable[..., Value]] = {
    **dict.fromkeys(("integrate", "Integral"), Binder.integral),
    **dict.fromkeys(("Sum", "sum", "summation"), Binder.total),
    **dict.fromkeys(("Product", "product"), Binder.product),
    "root": Binder.root,
    "minimum": Binder.minimum,
}
SIDES = {"+": (1,), "-": (-1,)}
WAVES = ("sin", "cos")
SLOW_FUNCTIONS = ("log", "ln", "sqrt", "atan", "Abs", "abs", "Min", "min", "Max", "max", "sign")


class Reader:
    def __init__(
        self, definitions: Mapping[str, tree.Definition], inputs: Inputs, hints: Sequence[mpf]
    ) -> None:
        self.definitions, self.inputs, self.hints = definitions, inputs, hints
        self.places = {name: place for place, name in enumerate(definitions)}
        self.terms: dict[tuple[Scope, tree.Node], Term] = {}

    def read(self, node: tree.Node, scope: Scope) -> Term:
        """Equal parts in one scope are one term, and so are worked out once."""
        key = scope, node
        if key not in self.terms:
            self.terms[key] = self._compile(node, scope)
        return self.terms[key]

    def _compile(self, node: tree.Node, scope: Scope) -> Term:
        read = partial(self.read, scope=scope)
        match node:
            case tree.Number():
                return constant(node.value)
            case tree.Name():
                return self._name(node.name, scope)
            case tree.Negative():
                return applied(node.text, ar.negate, read(node.operand))
            case tree.Sum():
                signs, parts = zip(*node.terms, strict=True)
                return applied(node.text, partial(_sum, signs), *map(read, parts))
            case tree.Product():
                signs, parts = zip(*node.factors, strict=True)
                marks = self._features([part for sign, part in node.factors if sign < 0], scope)
                return applied(node.text, partial(_product, signs), *map(read, parts), marks=marks)
            case tree.Power():
                parts = node.base, node.exponent
                return applied(
                    node.text, ar.power, *map(read, parts), marks=self._features(parts, scope)
                )
            case tree.Cases():
                return self._cases(node, scope)
        assert isinstance(node, tree.Call)
        return self._call(node, scope)

    def _features(self, nodes: Sequence[tree.Node], scope: Scope) -> list[Mark]:
        """The factors of these operands, at whose zeros an operation may do something sudden."""
        marks = []
        for node in nodes:
            match node:
                case tree.Negative():
                    marks += self._features([node.operand], scope)
                case tree.Product():
                    marks += self._features([part for _, part in node.factors], scope)
                case tree.Sum() | tree.Name() | tree.Call(name="sin" | "cos" | "log"):
                    marks.append(Mark(Role.FEATURE, self.read(node, scope)))
        return marks

    def scope_of(self, name: str, scope: Scope, called: bool) -> Scope | None:
        """The scope inside a definition, if one of this name is in sight."""
        if self.places.get(name, scope.visible) >= scope.visible:
            return None
        definition = self.definitions[name]
        if bool(definition.parameters) != called:
            return None
        return Scope(self.places[name], name, tuple(definition.parameters or ()))

    def _definition(self, name: str, scope: Scope, called: bool) -> tuple[Term, list[str]] | None:
        """The body of a definition in sight, and the keys of its parameters."""
        if (inner := self.scope_of(name, scope, called)) is None:
            return None
        return self.read(self.definitions[name].body, inner), [*map(inner.key, inner.parameters)]

    def _name(self, name: str, scope: Scope) -> Term:
        key = scope.key(name)
        if key != name:
            return Term(name, lambda bindings: bindings[key], [key])
        if definition := self._definition(name, scope, called=False):
            unbound = definition[0]
        else:
            unbound = self.inputs.symbol(name, CONSTANTS.get(name))
        return Term(
            name,
            lambda bindings: bindings[name] if name in bindings else unbound(bindings),
            [name, *unbound.names],
            unbound.marks,
        )

    def _cases(self, node: tree.Cases, scope: Scope) -> Term:
        values = [self.read(value, scope) for value, _ in node.branches]
        conditions = [
            [(self._gap(link.large, link.small, scope), link.strict) for link in links]
            for _, links in node.branches
        ]
        gaps = [gap for links in conditions for gap, _ in links]

        def compute(bindings: Bindings) -> Value:
            for value, links in zip(values, conditions, strict=True):
                if all(ar.sign(gap(bindings)) >= strict for gap, strict in links):
                    return value(bindings)
            raise Undefined

        marks = [*(Mark(Role.SWITCH, gap) for gap in gaps), *marks_of([*values, *gaps])]
        return Term(node.text, compute, names_of([*values, *gaps]), marks)

    def _gap(self, left: tree.Node, right: tree.Node, scope: Scope) -> Term:
        if left == right:
            return applied("", lambda _: ar.ZERO, self.read(left, scope))
        return applied("", ar.subtract, self.read(left, scope), self.read(right, scope))

    def _call(self, node: tree.Call, scope: Scope) -> Term:
        name, arguments = node.name, node.arguments
        read = partial(self.read, scope=scope)
        if definition := self._definition(name, scope, called=True):
            body, keys = definition
            return bound(body, dict(zip(keys, map(read, arguments), strict=True)))
        if name in FUNCTIONS:
            marks = self._marks(name, arguments, scope)
            return applied(node.text, FUNCTIONS[name], *map(read, arguments), marks=marks)
        if name == "subs":
            return bound(read(arguments[0]), {_variable(node, scope): read(arguments[2])})
        if name == "limit" and not self.inputs.quantities.knows(name, True):
            return self._limit(node, scope)
        if name == "diff" or name in BINDERS:
            return self._binder(node, scope)
        quantities = self.inputs.quantities
        if key := quantities.chooses(name):
            return bound(read(arguments[0]), {key: constant(_name_of(arguments[1]))})
        if not quantities.knows(name, True):
            return applied(node.text, _no_opinion)
        if variables := quantities.variables_of(name):
            return self._of_functions(node, variables, scope)
        parts = [*map(read, arguments)]
        marks = [Mark(Role.KINKED, parts[0])] if quantities.has_kinks(name) else []
        return self.inputs.quantity(node.text, name, parts, marks)

    def _of_functions(self, node: tree.Call, variables: Collection[str], scope: Scope) -> Term:
        writer = FunctionWriter(self, variables, scope)
        try:
            texts = [constant(writer.write(argument, scope, {})) for argument in node.arguments]
        except Unsettled:
            return applied(node.text, _no_opinion)
        return self.inputs.quantity(node.text, node.name, [*texts, *writer.slots], [])

    def _marks(self, name: str, arguments: Sequence[tree.Node], scope: Scope) -> list[Mark]:
        if name in ("Abs", "abs", "sign", "acot", "arccot", "atan2"):
            return [Mark(Role.SWITCH, self.read(arguments[0], scope))]
        if name in ("floor", "ceiling", "ceil"):
            return [Mark(Role.SWITCH, applied("", _zero_if_whole, self.read(arguments[0], scope)))]
        if name in ("Min", "min", "Max", "max"):
            pairs = combinations(arguments, 2)
            return [Mark(Role.SWITCH, self._gap(a, b, scope)) for a, b in pairs]
        if name in WAVES:
            return [Mark(Role.PHASE, self.read(arguments[0], scope))]
        return self._features(arguments, scope)

    def _binder(self, node: tree.Call, scope: Scope) -> Term:
        variable, *limits = (self.read(part, scope) for part in node.arguments[1:])
        is_series = BINDERS.get(node.name) in (Binder.total, Binder.product) and any(
            "oo" in limit.names for limit in limits
        )
        body = (self.by_parts if is_series else self).read(node.arguments[0], scope)
        key = _variable(node, scope)
        if node.name == "diff":
            action, marks = Binder.derivative, list(body.marks)
            order = limits[0] if limits else constant(ONE)
            limits = [variable, order]
        else:
            action = BINDERS[node.name]
            marks = [mark for mark in body.marks if key not in mark.term.names]
            if action in (Binder.total, Binder.product) and not is_series:
                marks += _marks_of_terms(body, key, *limits)
        return self._binding(node, action, body, key, limits, marks)

    def _limit(self, node: tree.Call, scope: Scope) -> Term:
        formula, _, point, *side = node.arguments
        body, key = self.by_parts.read(formula, scope), _variable(node, scope)
        sides = SIDES[side[0].sign] if side and isinstance(side[0], tree.Side) else (1, -1)
        marks = [mark for mark in body.marks if key not in mark.term.names]
        action = partial(Binder.limit, sides=sides)
        return self._binding(node, action, body, key, [self.read(point, scope)], marks)

    @cached_property
    def by_parts(self) -> "Reader":
        return _PartReader(self.definitions, self.inputs, self.hints)

    def _binding(
        self,
        node: tree.Call,
        action: Callable[..., Value],
        body: Term,
        key: str,
        limits: list[Term],
        marks: list[Mark],
    ) -> Term:
        def compute(bindings: Bindings) -> Value:
            binder = Binder(body, key, bindings, self.inputs.effort, self.hints, self.inputs.kinks)
            return action(binder, *(partial(limit, bindings) for limit in limits))

        names = [*(set(body.names) - {key}), *names_of(limits)]
        return Term(node.text, compute, names, [*marks, *marks_of(limits)])


class _PartReader(Reader):
    """Marks every part, for the body of a limit or a series."""

    def _compile(self, node: tree.Node, scope: Scope) -> Term:
        term = super()._compile(node, scope)
        exponents: Sequence[tree.Node] = ()
        match node:
            case tree.Call(name=name) if name in WAVES:  # bounded, so it needs no trend
                return term
            case tree.Call(name=name) if name in FUNCTIONS and name not in SLOW_FUNCTIONS:
                exponents = node.arguments
            case tree.Power():
                exponents = [node.exponent]
        marks = [Mark(Role.EXPONENT, self.read(part, scope)) for part in exponents]
        return Term(term.text, term, term.names, [*term.marks, *marks, Mark(Role.PART, term)])


def _no_opinion() -> Value:
    raise Unsettled


def _zero_if_whole(x: Value) -> Value:
    if isinstance(x, Fraction) and x.denominator == 1:
        return ar.ZERO
    return FUNCTIONS["sin"](ar.multiply(x, CONSTANTS["pi"]()))


def _marks_of_terms(body: Term, key: str, low: Term, high: Term) -> list[Mark]:
    """The marks of each term of a short sum, if its limits are known before anything is bound."""
    if not any(key in mark.term.names for mark in body.marks):
        return []
    try:
        first, last = (int(ar.near(limit({})).centre) for limit in (low, high))
    except (NoValue, KeyError):
        return []
    indices = range(first, min(last + 1, first + MAX_WATCHED_TERMS))
    return marks_of(bound(body, {key: constant(Fraction(k))}) for k in indices)


def _variable(node: tree.Call, scope: Scope) -> str:
    return scope.key(_name_of(node.arguments[1]))


def _name_of(node: tree.Node) -> str:
    assert isinstance(node, tree.Name)  # the first reader has refused anything else
    return node.name


def _sum(signs: Sequence[int], *terms: Value) -> Value:
    return ar.add(*[x if sign > 0 else ar.negate(x) for sign, x in zip(signs, terms, strict=True)])


def _product(signs: Sequence[int], *factors: Value) -> Value:
    result: Value = Fraction(1)
    for sign, factor in zip(signs, factors, strict=True):
        if sign < 0:
            result = ar.divide(result, factor)
        else:
            result = factor if result == 1 else ar.multiply(result, factor)
    return result
