"""One comparison of a chain: its two sides, and what their values depend on."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ...checker.syntax.latex.grammar import read_tex, read_tex_matrix
from ...checker.syntax.latex.notation import Notation
from ...checker.syntax.latex.tokens import Origin, tokenize
from ...checker.syntax.plain import read_formula
from ...checker.syntax.tree import Call, Cases, Negative, Node, Number, Power
from ...errors import InputError
from ...verify.notation import paper_notation
from ..inventory.chains import Tokens, chain_of, outside
from .bindings import written_in
from .conditions import ORDERS, TIED, free_symbols, names_in, read_set, tree_of
from .sentences import quoted

CHOSEN = frozenset(("rho", "f", "loglik"))  # an equation for one of these may well define it
OF_TRUE_SHAPE = frozenset(  # the paper writes these with α₀
    ("s1", "M", "M_bc", "M_max", "covariance", "mori_bias", "Lambda1", "Lambda2", "Lambda3")
)
_OF_RHO = ("varpi", "rho1", "varpi_slope", "Upsilon", "Pi")
_OF_SHAPE = (*OF_TRUE_SHAPE, "sigma_disjoint", "sigma_sliding", "sigma_all", "sliding_part")
# The parameters of a quantity that are not written, apart from ρ.
_IMPLICIT = {
    **dict.fromkeys((*_OF_RHO, "rho"), ()),
    **dict.fromkeys((*_OF_SHAPE, "f", "loglik"), ("alpha",)),
    **dict.fromkeys(("H", "H1", "H2"), ("alpha", "sigma")),
    "K": ("alpha", "zeta"),
    "Lambda2": ("alpha", "tau_bar"),
}
_OF_DESIGN = ("alpha", "c", "n", "r", "tau_bar")  # of any other, such as a bias
_MEROMORPHIC = {
    *("exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "erf", "erfc", "zeta"),
    *("gamma", "digamma", "trigamma", "polygamma", "factorial", "binomial", "diff", "subs"),
    *_OF_RHO,
    *_OF_SHAPE,
}
_BINDERS = ("subs", "integrate", "Sum", "Product", "limit", "root", "minimum")


class Link(NamedTuple):
    """`relation` is `=`, `≈` or an order in the plain spelling. `written` are its symbols."""

    left: Node
    relation: str
    right: Node
    origin: Origin
    written: set[str]

    @property
    def nodes(self) -> list[Node]:
        return [*self.left.walk(), *self.right.walk()]

    @property
    def names(self) -> set[str]:
        return names_in(self.left) | names_in(self.right)

    @property
    def functions(self) -> set[str]:
        return {node.name for node in self.nodes if isinstance(node, Call)}

    @property
    def symbols(self) -> set[str]:
        return (free_symbols(self.left) | free_symbols(self.right)) - TIED

    @property
    def dummies(self) -> set[str]:
        """The variables of its sums, integrals and limits."""
        calls = (node for node in self.nodes if isinstance(node, Call) and node.name in _BINDERS)
        return {name for call in calls for name in names_in(call.arguments[1])}

    @property
    def of_paper(self) -> set[str]:
        return self.names & _paper_functions()

    @property
    def quantities(self) -> set[str]:
        return self.of_paper - CHOSEN

    @property
    def parameters(self) -> set[str]:
        """Its symbols, and those on which its quantities depend."""
        implicit = self.symbols.union(*(_IMPLICIT.get(name, _OF_DESIGN) for name in self.of_paper))
        return implicit | {"rho0"} if self.of_paper else implicit

    @property
    def is_of_model(self) -> bool:
        return "rho0" in self.parameters

    @property
    def may_have_index(self) -> bool:
        """Far from Γ, γ may be the extreme-value index."""
        has_gamma = self.of_paper or self.functions & {"gamma", "digamma", "integrate"}
        return "EulerGamma" in self.names and not has_gamma

    @property
    def is_arithmetic(self) -> bool:
        """Whether no hypothesis can bear on it."""
        is_near_gamma = self.functions & {"gamma", "digamma"}
        return not (self.parameters or ("EulerGamma" in self.names and not is_near_gamma))

    @property
    def may_be_identity(self) -> bool:
        """Unlike u + v = 1, which is not worth starting the judge."""
        left, right = free_symbols(self.left), free_symbols(self.right)
        return left == right or bool(self.quantities or names_in(self.left) - left - CHOSEN)

    @property
    def is_analytic(self) -> bool:
        """Whether it is an equation that holds on its whole domain if it does on an interval."""
        is_rounded = has_decimal(self.right) and not self.symbols <= {"alpha"}
        return self.relation in "=≈" and not (is_rounded or any(map(_may_branch, self.nodes)))


@cache
def _paper_functions() -> frozenset[str]:
    meanings = paper_notation().names.values()
    return TIED | {meaning.partition("(")[0] for meaning in meanings if "(" in meaning}


def _may_branch(node: Node) -> bool:
    """As |x|, ⌊x⌋, (x²)^½, and an integral that converges only for some x."""
    match node:
        case Power(exponent=Number(last_place=None) | Negative(operand=Number(last_place=None))):
            return False
        case Power(base=base):
            return _varies(base)
        case Call(name=name):
            return name not in _MEROMORPHIC and _varies(node)
    return isinstance(node, Cases)


def _varies(node: Node) -> bool:
    return bool(free_symbols(node) or names_in(node) & _paper_functions())


def has_decimal(tree: Node) -> bool:
    return any(isinstance(node, Number) and node.last_place for node in tree.walk())


def links_of(tokens: Tokens, notation: Notation) -> Iterator[list[Link] | str]:
    """The ways to read each link of a chain, or a reason why there is none.

    An equal member is compared with the first of its run, and else with the one before it. So a
    wrong member is one error, whether the next step recovers from it or carries it on.
    """
    members, relations = chain_of(tokens)
    first = members[0]
    for count, relation in enumerate(relations, 1):
        before, member = members[count - 1], members[count]
        origin = (member if member and count > 1 else tokens)[0].origin
        is_equation = relation in ("=", r"\approx")
        readings = []
        for left in (first, before) if is_equation and first is not before else (before,):
            try:
                sides = _sides(left, relation, member, notation)
            except InputError:
                continue
            written = written_in(left) | written_in(member)
            readings.append([Link(*side, origin, written) for side in sides])
        if readings:
            yield from map(list, zip(*readings, strict=False))
        else:
            unknown = next((side for side in (before, member) if not tree_of(side)), tokens)
            yield f"{quoted(unknown or tokens)} is not understood"
        if not (is_equation and tree_of(first)):
            first = member


def _sides(
    left: Tokens, relation: str, right: Tokens, notation: Notation
) -> list[tuple[Node, str, Node]]:
    if not left or not right:
        raise InputError("a side is missing")
    if _is_enclosed(left) or (relation != r"\in" and _is_enclosed(right)):
        raise InputError("[x] and {x} may be the whole and the fractional part")
    if relation in ORDERS:
        return [(read_tex(left, notation), ORDERS[relation], read_tex(right, notation))]
    if relation == r"\in" and not (interval := read_set(right)).values:
        return [
            (
                read_tex(left, notation),
                order + ("=" if end.is_closed else ""),
                read_formula(end.value, ()),
            )
            for order, end in ((">", interval.low), ("<", interval.high))
            if end and end.value not in ("oo", "-oo")
        ] or _sides((), relation, right, notation)
    if relation not in ("=", r"\approx"):
        raise InputError("it is no equation or inequality")
    sign = "=" if relation == "=" else "≈"
    if tree_of(left):
        return [(read_tex(left, notation), sign, read_tex(right, notation))]
    return [
        (
            read_tex([*tokenize("("), *left, *tokenize(f")_{{{row}{column}}}")], notation),
            sign,
            entry,
        )
        for row, entries in enumerate(read_tex_matrix(right, notation), 1)
        for column, entry in enumerate(entries, 1)
    ]


def _is_enclosed(side: Tokens) -> bool:
    brackets = [text for _, text in outside(side)]
    return brackets in (["[", "]"], [r"\{", r"\}"]) and tree_of(side) is not None
