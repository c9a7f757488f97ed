"""Judges a formula that an author has added or changed, under the conditions that the text states.

Each link of a chain becomes a claim. Where the text is not fully understood, a failure is no
refutation, and no condition is assumed that the text does not surely grant.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ...checker.claims import files
from ...checker.claims.verdicts import Verdict, Verification
from ...checker.syntax.latex.grammar import read_tex, read_tex_matrix
from ...checker.syntax.latex.tokens import Origin, tokenize
from ...checker.syntax.plain import read_formula
from ...checker.syntax.tree import Cases, Node, Number, Power, Sum
from ...checker.syntax.writing import written
from ...errors import InputError, abridge
from ...verify.notation import paper_notation
from ...verify.paper_claims import Claim
from ..inventory.chains import Tokens, chain_of
from ..inventory.units import Formula, Unit
from .conditions import (
    EVERY_RHO,
    INDEPENDENCE,
    MODEL_RANGES,
    ORDERS,
    TIED,
    Condition,
    free_symbols,
    names_in,
    parts_of,
    read_set,
    tree_of,
)
from .hypotheses import Context, context_of
from .sentences import Fragment, fragments_of, is_setting, quoted

Judge = Callable[[Sequence[files.Claim]], Verification]

_QUANTITIES = TIED | {
    *("M", "M_bc", "M_max", "sigma_disjoint", "sigma_sliding", "sigma_all", "sliding_part"),
    *("covariance", "mori_bias", "Lambda1", "Lambda2", "Lambda3", "Upsilon", "Pi"),
    *("H", "H1", "H2", "K"),
}
_CHOSEN = frozenset(("rho", "f", "loglik"))  # an equation for one of these may well define it
_PIECEWISE = frozenset(("H", "K", "rho", "Min", "Max", "Abs", "sqrt", "atan"))
_IMPLICIT = frozenset(("rho", "rho0", "alpha", "sigma", "zeta", "tau_bar"))  # in quantities
_SPECIAL_CASES = (INDEPENDENCE, Condition("rho0", ("0",)))
_WITHOUT_DEFAULT = frozenset(("t", "w"))
_USUAL_RANGE = {"from": "7/10", "to": "5/2"}  # that of x
_MAX_PARTS = 16  # of one domain


class Examination(NamedTuple):
    """`unread` is empty only if the verdicts consumed every token. Otherwise it says why not."""

    verdicts: list[tuple[Verdict, Origin]]
    unread: str


class _Link(NamedTuple):
    """Two sides of a chain. `relation` is `=`, `≈` or an order in the plain spelling."""

    left: Node
    relation: str
    right: Node
    origin: Origin

    @property
    def names(self) -> set[str]:
        return names_in(self.left) | names_in(self.right)

    @property
    def symbols(self) -> set[str]:
        return (free_symbols(self.left) | free_symbols(self.right)) - TIED

    @property
    def is_of_model(self) -> bool:
        return bool(self.names & (_QUANTITIES | _CHOSEN) or "rho0" in self.symbols)

    @property
    def is_arithmetic(self) -> bool:
        """Whether no hypothesis can bear on it. Far from Γ, γ may be the extreme-value index."""
        has_index = "EulerGamma" in self.names and not self.names & {"gamma", "digamma"}
        return not (self.symbols or self.is_of_model or has_index)

    @property
    def may_be_identity(self) -> bool:
        """Unlike u + v = 1, which is not worth starting the judge."""
        left, right = free_symbols(self.left), free_symbols(self.right)
        return left == right or bool(
            self.names & _QUANTITIES or names_in(self.left) - left - _CHOSEN
        )

    @property
    def is_analytic(self) -> bool:
        """Whether it is an equation that holds on its whole domain if it does on an interval."""
        nodes = (*self.left.walk(), *self.right.walk())
        branches = any(isinstance(node, Cases) or _is_nested_power(node) for node in nodes)
        is_rounded = _has_decimal(self.right) and not self.symbols <= {"alpha"}
        return self.relation in "=≈" and not (is_rounded or branches or self.names & _PIECEWISE)


def examine(formula: Formula, index: int, units: list[Unit], judge: Judge) -> Examination:
    """Judge one of the formulas of `units[index]`, as far as it states something that we can."""
    fragments = [item.tokens for item in fragments_of(formula) if isinstance(item, Fragment)]
    stated = [tokens for tokens in fragments if chain_of(tokens).relations]
    if all(map(is_setting, stated)):
        return Examination([], "a condition or definition" if stated else "it states no relation")
    found = [link for tokens in stated if not is_setting(tokens) for link in _links(tokens)]
    legible = [link for link in found if isinstance(link, _Link)]
    if not legible:
        return Examination([], str(found[0]))
    symbols = {symbol for link in legible for symbol in link.symbols}
    context = context_of(formula, index, units, symbols)
    if not context.assertion:
        return Examination([], context.doubt)
    verdicts, reasons = [], []
    for link in _links(context.assertion):
        outcome = link if isinstance(link, str) else _decided(link, context, judge)
        if isinstance(outcome, str):
            reasons.append(outcome)
        elif isinstance(link, _Link):
            verdicts.append((outcome, link.origin))
    if len(fragments) > 1 and context.doubt:  # its own conditions may not have been read
        reasons.append(context.doubt)
    return Examination(verdicts, reasons[0] if reasons else "")


def _is_nested_power(node: Node) -> bool:
    """As in (x²)^½, which is |x|."""
    return isinstance(node, Power) and any(isinstance(part, Power) for part in node.base.walk())


def _links(tokens: Tokens) -> Iterator[_Link | str]:
    """The links of a chain, and a reason for each that cannot be read.

    Equal members are compared with the first of them, so that one wrong member is one error.
    """
    members, relations = chain_of(tokens)
    first = members[0]
    for count, relation in enumerate(relations, 1):
        before, member = members[count - 1], members[count]
        origin = (member if member and count > 1 else tokens)[0].origin
        is_equation = relation in ("=", r"\approx")
        try:
            sides = _sides(first if is_equation else before, relation, member)
            yield from (_Link(*side, origin) for side in sides)
        except InputError:
            unknown = next((side for side in (first, member) if not tree_of(side)), tokens)
            yield f"{quoted(unknown or tokens)} is not understood"
            is_equation = is_equation and tree_of(first) is not None
        if not is_equation:
            first = member


def _sides(left: Tokens, relation: str, right: Tokens) -> list[tuple[Node, str, Node]]:
    notation = paper_notation()
    if not left or not right:
        raise InputError("a side is missing")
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
        ] or _sides((), relation, right)
    if relation not in ("=", r"\approx"):
        raise InputError("it is no equation or inequality")
    sign = "=" if relation == "=" else "≈"
    if subject := tree_of(left):
        return [(subject, sign, read_tex(right, notation))]
    return [
        (
            read_tex([*tokenize("("), *left, *tokenize(f")_{{{row}{column}}}")], notation),
            sign,
            entry,
        )
        for row, entries in enumerate(read_tex_matrix(right, notation), 1)
        for column, entry in enumerate(entries, 1)
    ]


def _has_decimal(tree: Node) -> bool:
    return any(isinstance(node, Number) and node.last_place for node in tree.walk())


def _claim(link: _Link) -> Claim | None:
    """None for an approximation of no stated accuracy."""
    subject, printed = link.left, link.right
    title = f"a new statement on {abridge(written(subject), 60)}"
    if link.relation not in "=≈":
        comparison = f"{written(subject)} {link.relation} {written(printed)}"
        return Claim("new", comparison, kind="inequality", title=title)
    if _has_decimal(subject) and not _has_decimal(printed):
        subject, printed = printed, subject
    if link.relation == "≈" and not _has_decimal(printed):
        return None
    is_short = isinstance(printed, Number) and len(printed.digits.strip("0.")) < 2  # as 0.5 is
    is_sum = any(isinstance(node, Sum) for node in printed.walk())
    is_exact = link.relation == "=" and (is_sum or (is_short and link.is_of_model))
    kind = "decimal" if _has_decimal(printed) and not is_exact else "identity"
    return Claim("new", written(printed), written(subject), kind, title=title)


def _decided(link: _Link, context: Context, judge: Judge) -> Verdict | str:
    """A verdict, or the reason for none."""
    if (claim := _claim(link)) is None:
        return "an approximation of no stated accuracy"
    doubt = "" if link.is_arithmetic else context.doubt
    stated = context.conditions
    conditions, rangeless = _domain(link, stated)
    objection = doubt or _objection(link, stated)
    if objection and (rangeless or not link.may_be_identity):
        return objection
    verdict = _judged(claim, conditions, link, judge)
    if verdict.holds:
        return f"no range is stated for {rangeless[0]}" if rangeless else verdict
    if verdict.verdict != "refuted":
        return f"it could not be decided: {verdict.reason}"
    if verdict.witness and "rho" in verdict.witness.parameters and not {"rho", "rho0"} & {*stated}:
        others = [condition for condition in conditions if condition.symbol != "rho0"]
        for case in _SPECIAL_CASES:
            special = _judged(claim, [*others, case], link, judge)
            if special.holds:
                return f"it holds {case}, but not {EVERY_RHO}"
            if special.verdict != "refuted" and case == INDEPENDENCE:
                return f"it does not hold {EVERY_RHO}, and is undecided {case}"
    return f"it fails in general, but {objection}" if objection else verdict


def _domain(link: _Link, stated: dict[str, Condition]) -> tuple[list[Condition], list[str]]:
    """The conditions that bear on a link, and the symbols whose default range proves too little."""
    relevant = link.symbols | (_IMPLICIT if link.is_of_model else set())
    conditions = {symbol: stated[symbol] for symbol in sorted(relevant & stated.keys())}
    if link.is_analytic:  # the default range stands for the model's whole range
        kept = [
            found
            for found in conditions.values()
            if found not in MODEL_RANGES.values() or found.symbol == "rho0"
        ]
        return kept, []
    rangeless = []
    for symbol in sorted(link.symbols):
        if symbol in conditions and not conditions[symbol].is_bare:
            continue
        if symbol not in MODEL_RANGES:
            rangeless.append(symbol)
        elif symbol != "rho0":  # whose default range is the whole one
            conditions[symbol] = MODEL_RANGES[symbol]
    return list(conditions.values()), rangeless


def _objection(link: _Link, stated: dict[str, Condition]) -> str:
    """Why a counterexample might lie outside what the authors mean, though the text is clear."""
    unquantified = link.symbols - stated.keys()
    counts = sorted(link.symbols & {"n", "r"})
    if any(symbol not in stated or not stated[symbol].values for symbol in counts):
        return f"{counts[0]} may be meant as a whole number"
    if link.names & {"H", "K"}:
        return "it may be meant for a part of the domain"
    if link.names & _QUANTITIES:
        unquantified = set() if link.is_analytic else unquantified - MODEL_RANGES.keys()
    elif link.names & _CHOSEN and "rho" not in stated:
        return "it may be a definition"
    return f"it may be a condition on {min(unquantified)}" if unquantified else ""


def _judged(claim: Claim, conditions: list[Condition], link: _Link, judge: Judge) -> Verdict:
    """The worst verdict on the parts of the domain."""
    bounded = [condition for condition in conditions if not condition.is_bare]
    parts = list(product(*(parts_of(condition, not link.is_analytic) for condition in bounded)))
    claim = replace(claim, title=", ".join((claim.title, *map(str, conditions))))
    if len(parts) > _MAX_PARTS:
        return Verdict(claim, "undecided", reason="its domain has too many parts")
    verdicts = []
    for part in parts:
        where = {symbol: value for entry in part for symbol, value in entry.items()}
        where |= dict.fromkeys(link.symbols & _WITHOUT_DEFAULT - {*where}, _USUAL_RANGE)
        [verdict] = judge([replace(claim, where=where)]).verdicts
        if verdict.verdict == "refuted":
            return verdict
        verdicts.append(verdict)
    return min(
        verdicts, key=lambda found: ("undecided", "confirmed", "proved").index(found.verdict)
    )
