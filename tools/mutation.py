"""Shows that the verifier can fail: spoil each identity that passes, and judge it again."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from toptwo_sym.checker import second_reader
from toptwo_sym.checker.claims.files import Claim
from toptwo_sym.checker.claims.statement import read_statement
from toptwo_sym.checker.judges import routes
from toptwo_sym.checker.judges.dispatch import corrected, judge
from toptwo_sym.checker.syntax.plain import read_formula
from toptwo_sym.checker.syntax.tree import Call, Negative, Node, Number, Power, Product, Sum
from toptwo_sym.errors import InputError

MUTATIONS = ("sign", "coefficient", "power of alpha", "shifted argument")
_SHIFTABLE = (
    "gamma",
    "digamma",
    "trigamma",
    "polygamma",
    "log",
    "exp",
    "zeta",
    "hyp2f1",
    "Upsilon",
)


class Mutant(NamedTuple):
    claim: Claim
    mutation: str
    outcome: str
    """`refuted`, `equivalent`, `undefined`, or the verdict by which it survived."""

    @property
    def survived(self) -> bool:
        return self.outcome not in ("refuted", "equivalent", "undefined")


def _values(node: Node) -> Iterator[Node]:
    """The nodes that are values, and not indices, variables or limits of some function."""
    yield node
    match node:
        case Call(name, arguments) if name in (*_SHIFTABLE, "integrate", "diff", "subs"):
            yield from _values(arguments[-1 if name == "polygamma" else 0])
        case Sum() | Product() | Power() | Negative():
            for child in node.children:
                yield from _values(child)


def mutate(formula: str, mutation: str, generator: random.Random) -> str | None:
    """The formula with one change of this kind, or None if it has no place for one."""
    tree = read_formula(formula)
    nodes = list(_values(tree))
    terms = [tree, *(it for n in nodes if isinstance(n, Sum) for it in n.children[1:])]
    calls = [node for node in nodes if isinstance(node, Call) and node.name in _SHIFTABLE]
    places, template = {
        "sign": (terms, "(-({}))"),
        "coefficient": ([node for node in nodes if isinstance(node, Number)] or terms, "({} + 1)"),
        "power of alpha": (terms, "(alpha*({}))"),
        "shifted argument": ([list(_values(call))[1] for call in calls], "(({}) + 1)"),
    }[mutation]
    return _with_change(tree, generator.choice(places), template) if places else None


def _with_change(node: Node, place: Node, template: str) -> str:
    """The node's text, with `place` put into the template."""
    if node is place:
        return template.format(node.text)
    text, rest = "", node.text
    for child in node.children if any(it is place for it in node.walk()) else ():
        opening = rest.index("(") if isinstance(node, Call) and not text else 0
        start = rest.index(child.text, opening)
        text += rest[:start] + _with_change(child, place, template)
        rest = rest[start + len(child.text) :]
    return text + rest


def _outcome(original: Claim, mutant: Claim) -> str:
    try:
        verdict = judge(mutant, monte_carlo=False).verdict
    except InputError:
        return "undefined"
    if verdict == "refuted":
        return verdict
    # Equivalence is settled apart from the judge: in mpmath, at points that it did not try.
    before, after = read_statement(original), read_statement(mutant)
    for point in after.domain.points((*after.formulas, *before.formulas), 12, edges=False)[-3:]:
        try:
            old, new = (routes.second_value(it, it.sides[1], point, 40) for it in (before, after))
        except (second_reader.Undefined, second_reader.Unsettled):
            return "undefined" if verdict == "undecided" else verdict
        if not abs(old - new) <= (1 + abs(old)) * 1e-35:
            return verdict
    return "equivalent"


def mutants(claim: Claim, seed: int = 0) -> Iterator[Mutant]:
    """One mutant of each kind for an identity that holds, or for its correction."""
    original = replace(corrected(claim) if claim.erratum else claim, erratum=None)
    if claim.kind != "identity":
        return
    generator = random.Random(f"{seed} {claim.id}")
    for mutation in MUTATIONS:
        if formula := mutate(original.printed, mutation, generator):
            mutant = replace(original, printed=formula)
            yield Mutant(mutant, mutation, _outcome(original, mutant))
