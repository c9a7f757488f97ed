"""A claim as read: the syntax tree of each side, and what the first reader builds from it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeVar

import sympy as sp

from ...errors import InputError, abridge
from ..expressions.binders import BINDERS
from ..expressions.building import Allowance, Form, Notes, Scope
from ..expressions.limits import parted, read_approach
from ..expressions.nodes import Approaching, Germ
from ..expressions.requirements import Requirement
from ..expressions.substitution import filled
from ..expressions.walks import find, is_linear, symbols_of
from ..numerics.enclosures import Box, Span
from ..numerics.enclosures.enclosures import Enclosure
from ..syntax.characters import in_latin
from ..syntax.plain import read_comparisons, read_formula
from ..syntax.tree import ORDER_TERMS, Call, Definition, Name, Node, rewritten
from ..syntax.tree import Side as Direction
from .domain import Domain, Range, values_of
from .files import Claim, needed_definitions
from .theory import Theory, load_theory
from .where import read_domain

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Side:
    """One formula. `name` is how a reason calls it; `allowances` are its rounded numbers."""

    name: str
    tree: Node
    expression: sp.Expr
    requirements: tuple[Requirement, ...]
    allowances: dict[sp.Symbol, Allowance]
    merged: tuple[Requirement, ...] = ()
    """As in `Notes`."""

    @property
    def central(self) -> sp.Expr:
        """The expression with each rounded number as it is written."""
        return self.expression.xreplace(self.centres)

    @property
    def centres(self) -> dict[sp.Symbol, sp.Expr]:
        return {number: allowance.written for number, allowance in self.allowances.items()}


class Link(NamedTuple):
    small: Side
    large: Side
    strict: bool

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.small, self.large


class OrderTerm(NamedTuple):
    """`O(…)` or `o(…)` as typed, and its size, with the factors that stand beside it."""

    call: Call
    size: Side

    @property
    def is_little(self) -> bool:
        return self.call.name == "o"


@dataclass(frozen=True, eq=False)
class Statement:
    """Either a subject and a printed side, or the links of an inequality.

    With `order_terms` it is an expansion. The printed side then lacks those terms, and the
    expression of each side is a `Germ`.
    """

    claim: Claim
    theory: Theory
    domain: Domain
    scope: Scope
    subject_side: Side | None = None
    printed_side: Side | None = None
    links: tuple[Link, ...] = ()
    order_terms: tuple[OrderTerm, ...] = ()

    @property
    def sides(self) -> tuple[Side, ...]:
        linked = [side for link in self.links for side in link.sides]
        linked += [term.size for term in self.order_terms]
        return tuple(dict.fromkeys(filter(None, (self.subject_side, self.printed_side, *linked))))

    @property
    def subject(self) -> sp.Expr | None:
        return self.subject_side and self.subject_side.expression

    @property
    def printed(self) -> sp.Expr | None:
        return self.printed_side and self.printed_side.expression

    @property
    def relations(self) -> tuple[sp.Rel, ...]:
        return tuple(
            (sp.Lt if strict else sp.Le)(small.expression, large.expression, evaluate=False)
            for small, large, strict in self.links
        )

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        return tuple(
            dict.fromkeys(requirement for side in self.sides for requirement in side.requirements)
        )

    @property
    def formulas(self) -> tuple[sp.Expr, ...]:
        """The sides, and each symbol that is typed in them though SymPy has cancelled it."""
        expressions = tuple(side.expression for side in self.sides)
        present = frozenset().union(*map(symbols_of, expressions))
        return (*expressions, *sorted(self.scope.notes.symbols - present, key=str))

    def nodes(self) -> Iterator[Node]:
        """All parts of the sides and of the definitions."""
        bodies = (definition.body for definition in self.scope.definitions.values())
        for tree in (*(side.tree for side in self.sides), *bodies):
            yield from tree.walk()

    @property
    def calls_integrator(self) -> bool:
        """Whether it names a quantity that has an `integrate` of its own."""
        names = {node.name for node in self.nodes() if isinstance(node, Name | Call)}
        quantities = self.theory.quantities
        return any(quantities[name].integrate for name in names & quantities.keys())

    @property
    def names(self) -> dict[str, sp.Symbol]:
        return self.domain.symbols

    @property
    def whole(self) -> frozenset[sp.Symbol]:
        return self.domain.whole

    def side(self, name: str, tree: Node, rounded: bool = False) -> Side:
        """A formula read in this claim's scope."""
        tree, notes = _with_sides(self, tree), Notes(symbols=self.scope.notes.symbols)
        expression = replace(self.scope, notes=notes, rounded=rounded).read(tree)
        for symbol in self.domain.needed([expression, *notes.symbols]):
            if value := self.domain.trees.get(symbol.name):  # its formula must be defined too
                replace(self.scope, notes=notes, definitions={}).read(value)
        requirements, merged = tuple(notes.requirements), tuple(notes.merged)
        return Side(name, tree, expression, requirements, notes.allowances, merged)

    def tree(self, text: str) -> Node:
        return read_formula(text, declared_names(self.names, self.scope.definitions))


def read_statement(claim: Claim) -> Statement:
    """Parse and validate a claim that is not a simulation statement."""
    blank = in_scope(claim, claim.where, f"{claim.subject} {claim.printed}")
    if claim.kind == "inequality":
        statement = replace(blank, links=_links(blank))
    elif claim.kind == "identity" and (expansion := _expansion(blank)):
        statement = expansion
    else:
        subject = in_field("subject", lambda: blank.side("subject", blank.tree(claim.subject)))
        printed = blank.side("printed formula", blank.tree(claim.printed), claim.kind != "identity")
        statement = replace(blank, subject_side=subject, printed_side=printed)
    _check_limit_variables(statement)
    statement.domain.check_covers(statement.formulas)
    if claim.over:
        statement.domain.bounds(statement.names.get(in_latin(claim.over)))
    return statement


def in_scope(claim: Claim, where: dict[str, Any], used_in: str) -> Statement:
    """A statement without sides, with the definitions that the text `used_in` needs."""
    theory = load_theory(claim.theory)
    domain = read_domain(where, theory)
    definitions = read_definitions(claim.let, used_in, domain.symbols)
    scope = replace(theory.scope(domain, definitions), listed=_whole_values(domain))
    blank = Statement(claim, theory, domain, scope)
    sided = {
        name: Definition(parameters, _with_sides(blank, body, parameters))
        for name, (parameters, body) in definitions.items()
    }
    return replace(blank, scope=replace(scope, definitions=sided))


def _whole_values(domain: Domain) -> tuple[dict[sp.Symbol, sp.Expr], ...]:
    """For each position of the lists, the symbols whose values are whole numbers there."""
    lists = (spec for spec in domain.specs.values() if isinstance(spec, list))
    positions = []
    for index in range(max(map(len, lists), default=1)):
        values: dict[sp.Symbol, sp.Expr] = {}
        for symbol, spec in domain.specs.items():
            if isinstance(spec, list):
                values[symbol] = spec[index % len(spec)]
            elif isinstance(spec, sp.Expr):
                values[symbol] = filled(spec, values)
        positions.append({symbol: value for symbol, value in values.items() if value.is_Integer})
    return tuple(positions)


def _links(blank: Statement) -> tuple[Link, ...]:
    declared = declared_names(blank.names, blank.scope.definitions)
    comparisons = read_comparisons(blank.claim.printed, declared)
    trees = dict.fromkeys(tree for link in comparisons for tree in link.children)
    sides = {tree: blank.side(f"side {abridge(tree.text, 40)}", tree) for tree in trees}
    return tuple(
        Link(sides[comparison.small], sides[comparison.large], comparison.strict)
        for comparison in comparisons
    )


def _expansion(blank: Statement) -> Statement | None:
    """The statement, if its printed side has order terms."""
    names = set(ORDER_TERMS) - blank.scope.definitions.keys()
    main, sizes = parted(
        blank.tree(blank.claim.printed), lambda node: isinstance(node, Call) and node.name in names
    )
    if not sizes:
        return None
    (_, variable, point), *others = (call.arguments for call, _ in sizes)
    if any((variable, point) != tuple(approach) for _, *approach in others):
        raise InputError("all O and o terms of a formula must name the same variable and point")
    approach = variable, point, *_side_of_range(blank, variable, point)
    reader: dict[str, Form] = {**blank.scope.functions, "": partial(read_approach, Germ)}
    near = replace(blank, scope=replace(blank.scope, functions=reader))

    def germ(name: str, tree: Node) -> Side:
        tree = _with_sides(blank, tree)
        return replace(near.side(name, Call("", (tree, *approach), text=tree.text)), tree=tree)

    return replace(
        blank,
        subject_side=in_field("subject", lambda: germ("subject", blank.tree(blank.claim.subject))),
        printed_side=germ("printed formula", main),
        order_terms=tuple(OrderTerm(call, germ("order term", size)) for call, size in sizes),
    )


def _check_limit_variables(statement: Statement) -> None:
    """A value under `where` is fixed before the limit is taken, which is seldom what is meant."""
    for node in find(sp.Tuple(*statement.formulas), Approaching):
        needed = set(statement.domain.needed([node]))
        fixed = needed if isinstance(node, Germ) else needed - symbols_of(node)
        if any(symbol.name == node.variable.name for symbol in fixed):
            raise InputError(
                f"{node.variable.name} tends to a limit, so neither that limit nor a value under "
                "where may depend on it; put such a formula under let"
            )


def _with_sides(blank: Statement, tree: Node, parameters: Iterable[str] = ()) -> Node:
    """The tree with the side written into each limit that takes it from its variable's range."""
    calls = [node for node in tree.walk() if isinstance(node, Call)]
    is_hidden = "limit" in blank.scope.definitions or "limit" in blank.theory.quantities
    if is_hidden or all(call.name != "limit" for call in calls):
        return tree
    binders = (call for call in calls if call.name in (*BINDERS, "limit"))
    bound = {*map(Name, parameters), *(name for call in binders for name in call.arguments[1:2])}

    def sided(node: Node) -> Node:
        match node:
            case Call("limit", (_, variable, point)) if bound.isdisjoint(point.walk()):
                side = _side_of_range(blank, variable, point)
                return replace(node, arguments=(*node.arguments, *side))
        return node

    return rewritten(tree, sided)


def _side_of_range(blank: Statement, variable: Node, point: Node) -> tuple[Direction, ...]:
    """The variable stays within a range that `where` gives it, if that lies to one side."""
    span = isinstance(variable, Name) and blank.domain.specs.get(blank.names.get(variable.name))
    if not isinstance(span, Range):
        return ()
    place = blank.side("point", point).expression
    for symbol, spec in reversed(blank.domain.specs.items()):
        place = filled(place, {symbol: spec}) if isinstance(spec, sp.Expr) else place
    if _is_never_negative(span.low - place, blank.domain):
        return (Direction("+", is_implied=True),)
    is_below = _is_never_negative(place - span.high, blank.domain)
    return (Direction("-", is_implied=True),) if is_below else ()


def _is_never_negative(gap: sp.Expr, domain: Domain) -> bool:
    """On the ranges and lists that `where` gives. A linear formula is least in a corner."""
    values = {
        symbol: values_of(spec)
        for symbol in symbols_of(gap)
        if isinstance(spec := domain.specs.get(symbol), Range | list)
    }
    if symbols_of(gap) != values.keys() or gap.has(sp.oo, -sp.oo):
        return False
    if is_linear(gap):
        corners = (dict(zip(values, row, strict=True)) for row in product(*values.values()))
        return all(filled(gap, corner).is_nonnegative for corner in corners)
    box = Box({symbol: Span(min(ends), max(ends)) for symbol, ends in values.items()})
    return bool(Enclosure(box)(gap).low >= 0)


def in_field(field: str, read: Callable[..., Result], *arguments: object) -> Result:
    """Call `read`, and name the claim's field in any error."""
    try:
        return read(*arguments)
    except InputError as error:
        raise InputError(f"{error} (in {field})") from None


def declared_names(names: Iterable[str], definitions: Mapping[str, Definition]) -> set[str]:
    return {
        *names,
        *(
            f"{name}()" if definition.parameters else name
            for name, definition in definitions.items()
        ),
    }


def read_definitions(let: dict[str, str], used_in: str, names: Iterable[str]) -> dict:
    """The trees of the definitions that `used_in` needs. Each may use those before it."""
    definitions: dict[str, Definition] = {}
    for name, parameters, body in needed_definitions(let, used_in):
        # Hiding a quantity is allowed, so that new ones never break a stored file.
        if name in names:
            raise InputError(f"the definition {name} would hide the symbol of that name")
        if name in definitions:
            raise InputError(f"{name} is defined twice under let")
        declared = declared_names((*names, *parameters), definitions)
        tree = in_field(f"let {name}", read_formula, body, declared)
        definitions[name] = Definition(parameters, tree)
    return definitions
