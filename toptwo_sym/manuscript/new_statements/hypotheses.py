"""The conditions that a formula has from its sentence, theorem, paragraph and section.

Only known words and conditions count as understood. Anything else nearby becomes a doubt.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ...checker.syntax.latex.commands import commands
from ...checker.syntax.latex.tokens import spelled, texts
from ..inventory.chains import Tokens
from ..inventory.units import Formula, Unit
from ..source.passages import PROOF, Passage
from . import keywords
from .conditions import EVERY_RHO, INDEPENDENCE, Condition, both
from .sentences import Fragment, Item, Sentence, fragments_of, read_sentence

_SECTIONS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "document")
_PARAMETERS = commands("sigma zeta eta tau gamma Upsilon Pi Sigma Lambda")
_BEYOND_IID = {"beyond", "without", "dependent", "non", "and"}  # in a heading
_TITLE = re.compile(r"^[A-Z][\w -]*? (?=(For|Let|Suppose|Assume|If|We|The|Under|It)\b)")


class Context(NamedTuple):
    """`assertion` is the formula without its conditions. If it is empty, `doubt` says why.

    The `conditions` are surely granted. With a `doubt`, the authors may grant more.
    """

    assertion: Tokens
    conditions: dict[str, Condition]
    doubt: str


def context_of(formula: Formula, index: int, units: list[Unit], symbols: set[str]) -> Context:
    """What the text around `units[index]` says of one of its formulas, which has these symbols."""
    start, stop = _sentence_around(index, units)
    own = read_sentence(_items(units, start, stop))
    mine = [part for part in own.parts if isinstance(part, Fragment) and part.formula is formula]
    if denial := own.words & keywords.DENYING:
        return Context((), {}, f'its sentence has "{min(denial)}"')
    if len(mine) != 1:
        return Context((), {}, "it is not asserted as one statement")
    doubts = [f"its sentence has {text}" for text in (*own.unread, *own.unknown)]
    if not _has_clear_scope(own, mine[0]):
        doubts.append("it is unclear which conditions of its sentence apply to it")
    conditions = _combined([own], doubts)
    if "alpha" in conditions and _has_two_shapes(units[start:stop]):
        doubts.append("its sentence has both α and α₀")
    if doubts:
        return Context(mine[0].tokens, {}, doubts[0])
    passage = units[index].passage
    settled = {"alpha", "rho0", *map(_topic, own.conditions)}  # these two have the model's range
    is_self_contained = {"rho", *symbols} <= settled
    if _is_theorem(passage) or not is_self_contained:
        inherited = _inherited(own, mine[0], start, units, doubts)
        conditions = conditions if doubts else inherited
    if not conditions.keys() & {"rho", "rho0"}:
        if _is_about_iid(passage, units):
            conditions["rho"] = INDEPENDENCE
        elif "always" in own.words:
            conditions["rho"] = EVERY_RHO
    if _is_qualified_afterwards(stop, units):
        doubts.append("the next sentence may qualify it")
    return Context(mine[0].tokens, conditions, doubts[0] if doubts else "")


def _has_two_shapes(units: list[Unit]) -> bool:
    """The judge has one shape, whereas α and α₀ differ where both occur."""
    text = " ".join(spelled(unit.tokens) for unit in units)
    return r"\alpha_{0}" in text and bool(re.search(r"\\alpha(?!_)", text))


def _is_theorem(passage: Passage | None) -> bool:
    return passage is not None and passage.kind not in (*_SECTIONS, PROOF)


def _inherited(
    own: Sentence, fragment: Fragment, start: int, units: list[Unit], doubts: list[str]
) -> dict[str, Condition]:
    """The conditions of a sentence and those before it. What is unclear is added to `doubts`."""
    passage = units[start].passage
    earlier = [read_sentence(_items(units, *span)) for span in _earlier_sentences(start, units)]
    letters = {text for text in texts(fragment.tokens) if text.isalpha() or text in _PARAMETERS}
    for sentence in earlier:
        shares_symbols = sentence.marks & {*letters, r"\rho", r"\varpi", r"\alpha"}
        bears_on_it = shares_symbols or sentence.conditions or sentence.words & keywords.SETTING
        if not (bears_on_it or _is_theorem(passage)):
            continue
        supposes = bool(sentence.words & keywords.SUPPOSING)
        sets_scene = supposes or _is_theorem(passage) or sentence.words & keywords.SETTING
        found = [*sentence.unread, *(sentence.unknown if sets_scene or sentence.conditions else ())]
        doubts += [f"an earlier sentence has {text}" for text in found]
        if sentence.conditions and sentence.conditions == sentence.parts and not supposes:
            doubts.append(f'it is unclear how far "{sentence.conditions[0]}" reaches')
    if passage and any(outer.kind == PROOF for outer in passage.within):
        doubts.append("it stands in a proof, whose hypotheses may apply")
    conditions = _combined([*reversed(earlier), own], doubts)
    is_restricted = "rho0" in conditions or conditions.get("rho") == INDEPENDENCE
    if "always" in own.words and is_restricted and "rho" not in map(_topic, own.conditions):
        doubts.append('it is unclear how far "always" reaches')
    return conditions


def _continues(before: Unit, unit: Unit) -> bool:
    """Whether two units belong to one sentence, which may run through displays."""
    if before.passage is not unit.passage:
        return False
    if unit.is_display:
        return before.is_display or not _is_heading(before)
    starts_with_formula = bool(unit.formulas) and unit.formulas[0].tokens[0] is unit.tokens[0]
    return before.is_display and (starts_with_formula or not unit.tokens[0].text.isupper())


def _is_heading(unit: Unit) -> bool:
    passage = unit.passage
    if passage is None or passage.kind not in _SECTIONS:
        return False
    return unit.tokens[-1].origin.is_on_line_of(passage.origin)


def _sentence_around(index: int, units: list[Unit]) -> tuple[int, int]:
    start, stop = index, index + 1
    while start and _continues(units[start - 1], units[start]):
        start -= 1
    while stop < len(units) and _continues(units[stop - 1], units[stop]):
        stop += 1
    return start, stop


def _earlier_sentences(start: int, units: list[Unit]) -> Iterator[tuple[int, int]]:
    """Those of the same theorem, or else of the same paragraph, the nearest first."""
    passage = units[start].passage
    while start and (before := units[start - 1]).passage is passage:
        # A display's closing delimiter usually has a line of its own.
        gap = units[start].origin.line - before.tokens[-1].origin.line - before.is_display
        if gap > 1 and not _is_theorem(passage):
            return
        start, stop = _sentence_around(start - 1, units)
        yield start, stop


def _items(units: list[Unit], start: int, stop: int) -> list[Item]:
    items: list[Item] = []
    for unit in units[start:stop]:
        owners = {id(token): formula for formula in unit.formulas for token in formula.tokens}
        owned = [(owners.get(id(token)), token.text) for token in unit.tokens]
        for formula, run in groupby(owned, itemgetter(0)):
            if formula:
                items += fragments_of(formula)
                continue
            prose = "".join(text for _, text in run)
            if not items and unit.passage and unit.origin.is_on_line_of(unit.passage.origin):
                prose = _without_title(prose)
            items += keywords.words_of(prose)
    return items


def _without_title(prose: str) -> str:
    """A theorem's title runs into its first sentence. It matters only if it names a model."""
    title = _TITLE.match(prose)
    if not title or {*keywords.words_of(title[0])} & {*keywords.SETTING, keywords.IID}:
        return prose
    return prose[title.end() :]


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


def _is_about_iid(passage: Passage | None, units: list[Unit]) -> bool:
    """Whether the heading of a section around the passage speaks of independent data."""
    if passage is None:
        return False
    for section in passage.within:
        first = next((unit for unit in units if unit.passage is section), None)
        if first and section.kind in _SECTIONS:
            heading = (
                token for token in first.tokens if token.origin.is_on_line_of(section.origin)
            )
            words = {*keywords.words_of("".join(texts(heading)))}
            if keywords.IID in words and not words & _BEYOND_IID:
                return True
    return False


def _is_qualified_afterwards(stop: int, units: list[Unit]) -> bool:
    if stop == len(units) or units[stop].passage is not units[stop - 1].passage:
        return False
    items = _items(units, *_sentence_around(stop, units))
    if not items or items[0] not in ("here", "this", "these", "both"):
        return False
    sentence = read_sentence(items)
    return bool(sentence.conditions or sentence.unread or sentence.words & keywords.DENYING)
