"""Shows that the verifier can fail: spoil each identity that passes, and judge it again."""

import ast
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..errors import InputError
from ..formula.parser import normalise
from . import routes
from .errata import corrected, judge
from .loading import Claim
from .statement import read_statement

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


def _values(node: ast.expr) -> Iterator[ast.expr]:
    """The nodes that are values, and not indices, variables or limits of some function."""
    yield node
    match node:
        case ast.BinOp():
            yield from (*_values(node.left), *_values(node.right))
        case ast.UnaryOp():
            yield from _values(node.operand)
        case ast.Call(func=ast.Name(id=name)) if name in _SHIFTABLE:
            yield from _values(node.args[-1 if name == "polygamma" else 0])
        case ast.Call(func=ast.Name(id="integrate" | "diff" | "subs")):
            yield from _values(node.args[0])


def mutate(formula: str, mutation: str, generator: random.Random) -> str | None:
    """The formula with one change of this kind, or None if it has no place for one."""
    source = normalise(formula)
    nodes = list(_values(ast.parse(source, mode="eval").body))
    terms = [nodes[0]]
    terms += [
        n.right for n in nodes if isinstance(n, ast.BinOp) and isinstance(n.op, ast.Add | ast.Sub)
    ]
    calls = [
        n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") in _SHIFTABLE
    ]
    places, template = {
        "sign": (terms, "(-({}))"),
        "coefficient": ([n for n in nodes if isinstance(n, ast.Constant)] or terms, "({} + 1)"),
        "power of alpha": (terms, "(alpha*({}))"),
        "shifted argument": ([list(_values(call))[1] for call in calls], "(({}) + 1)"),
    }[mutation]
    if not places:
        return None
    place = generator.choice(places)
    start, end = place.col_offset, place.end_col_offset
    return source[:start] + template.format(source[start:end]) + source[end:]


def _outcome(original: Claim, mutant: Claim) -> str:
    try:
        verdict = judge(mutant, monte_carlo=False).verdict
    except InputError:
        return "undefined"
    if verdict == "refuted":
        return verdict
    # Equivalence is settled apart from the judge: in mpmath, at points that it did not try.
    before, after = read_statement(original), read_statement(mutant)
    assert before.printed is not None and after.printed is not None
    for point in after.domain.points((*after.formulas, before.printed), 12, edges=False)[-3:]:
        old, new = (routes.by_quadrature(it.printed, point, 40) for it in (before, after))
        if not new.is_finite():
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
