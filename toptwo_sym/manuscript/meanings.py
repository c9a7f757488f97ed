"""A hash of what a watched unit says, so that respelling its formulas is no change."""

from ..checker.syntax.latex.grammar import read_tex
from ..checker.syntax.latex.notation import Notation
from ..checker.syntax.tree import Call, Negative, Node, Power, Product, Sum
from ..errors import InputError
from .patterns import Tokens
from .units import Unit, digest, fingerprint


def meaning_of(unit: Unit, notation: Notation) -> str:
    """Members that parse count by their trees, and other mathematics by its tokens."""
    formulas = {id(it.tokens) for it in unit.formulas}
    parts = [fingerprint(it) for it in unit.mathematics if id(it) not in formulas]
    for members, relations in (it.chain for it in unit.formulas):
        parts += (*(_member(it, notation) for it in members), *relations)
    return digest(" ".join(parts))


def _member(tokens: Tokens, notation: Notation) -> str:
    try:
        return _canonical(read_tex(tokens, notation))
    except InputError:
        return fingerprint(tokens)


def _canonical(node: Node) -> str:
    """The tree with its sums and products flat and sorted."""
    match node:
        case Sum() | Negative():
            return f"sum{sorted(_terms(node, 1))}"
        case Product():
            return f"product{sorted(_factors(node, 1))}"
        case Power() | Call():
            return getattr(node, "name", "power") + digest(" ".join(map(_canonical, node.children)))
    return repr(node)


def _terms(node: Node, sign: int) -> list[tuple[int, str]]:
    if isinstance(node, Negative):
        return _terms(node.operand, -sign)
    if isinstance(node, Sum):
        return [it for own, term in node.terms for it in _terms(term, sign * own)]
    return [(sign, digest(_canonical(node)))]


def _factors(node: Node, power: int) -> list[tuple[int, str]]:
    if isinstance(node, Product):
        return [it for own, factor in node.factors for it in _factors(factor, power * own)]
    return [(power, digest(_canonical(node)))]
