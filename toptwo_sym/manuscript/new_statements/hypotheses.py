"""The conditions that a formula has from its sentence, theorem, paragraph and section.

A proof also has the hypotheses of what it proves. Only known words and conditions count as
understood. Anything else nearby becomes a doubt.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from ...checker.syntax.latex.commands import commands
from ...checker.syntax.latex.tokens import spelled, texts
from ..inventory.chains import Tokens, chain_of, outside
from ..inventory.units import Formula, Unit
from ..source.passages import PROOF, Passage
from . import keywords
from .bindings import Binding, bindings_of
from .conditions import EVERY_RHO, INDEPENDENCE, Condition, both
from .sentences import Fragment, Sentence
from .surroundings import (
    SECTIONS,
    Nearby,
    argues_indirectly,
    earlier_sentences,
    is_about_iid,
    is_in_other_item,
    is_theorem,
    lasting_sentences,
    next_if_referring,
    paragraph_start,
    sentence_around,
    sentence_at,
    sentences_of,
    theorem_proved,
)

_PARAMETERS = commands("sigma zeta eta tau gamma Upsilon Pi Sigma Lambda")


class Context(NamedTuple):
    """`assertion` is the formula without its conditions. If it is empty, `doubt` says why.

    The `conditions` are surely granted. With a `doubt`, the authors may grant more. `bound` has
    the nearest binding of each symbol, and `written` the symbols of the sentences that were read.
    """

    assertion: Tokens
    conditions: dict[str, Condition]
    doubt: str
    bound: Sequence[Binding] = ()
    written: Set[str] = frozenset()
    is_indirect: bool = False  # it stands in a proof by contradiction


def context_of(formula: Formula, index: int, units: list[Unit], symbols: set[str]) -> Context:
    """What the text around `units[index]` says of one of its formulas, which has these symbols."""
    start, stop = sentence_around(index, units)
    own = sentence_at(units, start, stop)
    mine = [part for part in own.assertions if part.formula is formula]
    if denial := own.words & keywords.DENYING:
        return Context((), {}, f'its sentence has "{min(denial)}"')
    if len(mine) != 1:
        return Context((), {}, "it is not asserted as one statement")
    [fragment], passage = mine, units[index].passage
    theorem = theorem_proved(passage, units)
    earlier = [*earlier_sentences(start, units), *(sentences_of(theorem, units) if theorem else ())]
    afterword = next_if_referring(stop, units)
    bound = _bound(own, fragment, [*afterword, *earlier], lasting_sentences(start, units))
    is_indirect = argues_indirectly(passage, units)
    doubts = [f"its sentence has {text}" for text in (*own.unread, *own.unknown)]
    if not _has_clear_scope(own, fragment):
        doubts.append("it is unclear which conditions of its sentence apply to it")
    conditions = _combined([own], doubts)
    if doubts:
        return Context(fragment.tokens, {}, doubts[0], bound, own.written, is_indirect)
    written = set(own.written)
    settled = {"alpha", "rho0", *map(_topic, own.conditions)}  # these two have the model's range
    is_self_contained = {"rho", *symbols} <= settled
    if not is_self_contained or (passage and passage.kind not in SECTIONS):
        doubts += _unknown_hypotheses(passage, theorem)
        doubts += _unclear(earlier, fragment, units, passage)
        inherited = _combined([*(found.sentence for found in reversed(earlier)), own], doubts)
        doubts += _overreach(own, earlier, inherited, symbols, units, start)
        conditions = conditions if doubts else inherited
        written = written.union(*(found.sentence.written for found in earlier))
    if not conditions.keys() & {"rho", "rho0"}:
        is_chosen = any(binding.variable in ("rho", "rho0") for binding in bound)
        if not is_chosen and is_about_iid(theorem or passage, units):
            conditions["rho"] = INDEPENDENCE
        elif "always" in own.words:
            conditions["rho"] = EVERY_RHO
    if any(_may_qualify(found.sentence) for found in afterword):
        doubts.append("the next sentence may qualify it")
    doubt = doubts[0] if doubts else ""
    return Context(fragment.tokens, conditions, doubt, bound, written, is_indirect)


def _bound(
    own: Sentence, fragment: Fragment, near: list[Nearby], far: Iterable[Sentence]
) -> list[Binding]:
    """The notation has the paper's own ranges, except that its γ may be an index."""
    groups = [[binding for binding in own.bindings if binding.source is not fragment.tokens]]
    for other in own.assertions:  # a side condition may look like an assertion
        lone = map(spelled, filter(_is_symbol, chain_of(other.tokens).members))
        if other is not fragment and any(symbol in spelled(fragment.tokens) for symbol in lone):
            groups[0] += bindings_of(other.tokens)
    for sentence, _, is_added in near:
        groups.append(
            [binding for binding in sentence.bindings if is_added or binding.variable == "gamma"]
        )
    groups += [sentence.bindings for sentence in far]
    nearest: dict[str, list[Binding]] = {}
    for group in groups:
        for symbol in {binding.symbol for binding in group} - nearest.keys():
            nearest[symbol] = [binding for binding in group if binding.symbol == symbol]
    return [binding for symbol in sorted(nearest) for binding in nearest[symbol]]


def _is_symbol(member: Tokens) -> bool:
    marks = [text for _, text in outside(member) if text not in "_{}"]
    return len(marks) == 1 and not marks[0].isdigit()


def _unknown_hypotheses(passage: Passage | None, theorem: Passage | None) -> Iterator[str]:
    if passage and passage.kind == PROOF and not theorem:
        yield "it stands in a proof, and it is unclear of what"
    for inner in filter(None, (passage, theorem)):
        if any(outer.kind == PROOF for outer in inner.within[1:]):
            yield "it stands in a proof, whose hypotheses may apply"


def _unclear(
    earlier: list[Nearby], fragment: Fragment, units: list[Unit], passage: Passage | None
) -> Iterator[str]:
    """What the earlier sentences may grant beyond their conditions."""
    letters = {text for text in texts(fragment.tokens) if text.isalpha() or text in _PARAMETERS}
    for sentence, start, _ in earlier:
        where = units[start].passage
        supposes = bool(sentence.words & keywords.SUPPOSING)
        shares_symbols = sentence.marks & {*letters, r"\rho", r"\varpi", r"\alpha"}
        bears_on_it = shares_symbols or sentence.conditions or sentence.words & keywords.SETTING
        if not (bears_on_it or is_theorem(where) or (supposes and not sentence.marks)):
            continue
        sets_scene = supposes or is_theorem(where) or sentence.words & keywords.SETTING
        found = [*sentence.unread, *(sentence.unknown if sets_scene or sentence.conditions else ())]
        source = "an earlier sentence" if where is passage else "the statement that it proves"
        yield from (f"{source} has {text}" for text in found)
        if sentence.conditions and sentence.conditions == sentence.parts and not supposes:
            yield f'it is unclear how far "{sentence.conditions[0]}" reaches'


def _overreach(
    own: Sentence,
    earlier: list[Nearby],
    conditions: dict[str, Condition],
    symbols: set[str],
    units: list[Unit],
    start: int,
) -> Iterator[str]:
    """The earlier conditions that would narrow a statement, and may not be meant to."""
    passage = units[start].passage
    stated = [found for found in earlier if units[found.start].passage is not passage]
    claims = [found.sentence for found in stated if found.sentence.assertions]
    has_one_claim = len(claims) == 1 and _has_clear_scope(claims[0], claims[0].assertions[0])
    paragraph = paragraph_start(start, units)
    quantified = {*map(_topic, own.conditions)} if own.words & keywords.UNIVERSAL else set()
    if "always" in own.words:
        quantified.add("rho")
    granted, doubtful = {*own.conditions}, []
    for found in earlier:
        sentence = found.sentence
        supposes = bool(sentence.words & keywords.SUPPOSING)
        if found in stated:
            is_before_claims = not any(
                other.sentence.assertions for other in stated if other.start <= found.start
            )
            reaches = has_one_claim or is_before_claims
        else:
            goes_on = found is earlier[0] and bool(own.words & keywords.INFERRING)
            reaches = found.start >= paragraph and (supposes or goes_on)
        reaches = reaches and not is_in_other_item(found.start, start, units)
        for condition in sentence.conditions:
            if _topic(condition) not in quantified and reaches:
                granted.add(condition)
            elif supposes or _topic(condition) not in map(_topic, granted):
                doubtful.append(condition)
    for condition in doubtful:
        is_relevant = condition.symbol in conditions.keys() & {"rho", *symbols}
        if is_relevant and not condition.is_whole and condition not in granted:
            yield f'it is unclear how far "{condition}" reaches'


def _has_clear_scope(sentence: Sentence, fragment: Fragment) -> bool:
    """Conditions before all assertions govern each. Those after all surely govern the last."""
    positions = [at for at, part in enumerate(sentence.parts) if isinstance(part, Fragment)]
    first, last = positions[0], positions[-1]
    if last - first >= len(positions):
        return False
    restricts = any(isinstance(part, Condition) and part.values for part in sentence.parts[last:])
    return sentence.parts[last] is fragment or not restricts


def _combined(sentences: list[Sentence], doubts: list[str]) -> dict[str, Condition]:
    """What is supposed lasts. Another condition lasts until its symbol gets a new one."""
    supposed, passing = list[Condition](), list[Condition]()
    for sentence in sentences:
        renewed = {_topic(condition) for condition in sentence.conditions}
        passing = [condition for condition in passing if _topic(condition) not in renewed]
        lasting = supposed if sentence.words & keywords.SUPPOSING else passing
        lasting += sentence.conditions
    combined: dict[str, Condition] = {}
    for condition in (*supposed, *passing):
        if joint := both(combined.get(condition.symbol, condition), condition):
            combined[condition.symbol] = joint
        else:
            doubts.append(f"{condition.symbol} has several conditions")
    if combined.get("rho") == INDEPENDENCE and "rho0" in combined:
        rho0 = combined.pop("rho0")
        if rho0.values != ("1",):
            doubts.append("ρ has several conditions")
    return combined


def _topic(condition: Condition) -> str:
    return "rho" if condition.symbol == "rho0" else condition.symbol


def _may_qualify(sentence: Sentence) -> bool:
    return bool(sentence.conditions or sentence.unread or sentence.words & keywords.DENYING)
