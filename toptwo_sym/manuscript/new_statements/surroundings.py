"""Finds the sentences that bear on a formula: its own, those nearby, and a proof's theorem."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ...checker.syntax.latex.tokens import Token, spelled, texts
from ..baseline.pins import load_pins
from ..inventory.units import Unit
from ..source.passages import PROOF, Passage
from . import keywords
from .sentences import Item, Sentence, fragments_of, read_sentence

SECTIONS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "document")
_BEYOND_IID = {"beyond", "without", "dependent", "non", "and"}  # in a heading
_ASSUMED_REFERENCE = re.compile(r"\b([Aa]ssume|[Ss]uppose|that|and|with|[Ii]f)[ ~(]*\\\w*ref\b")
_REFERRING_BACK = ("here", "this", "these", "both")
_UNPROVED = ("remark", "example", "definition", "condition", "figure", "table")
_TITLE = re.compile(r"^[A-Z][\w -]*? (?=(For|Let|Suppose|Assume|If|We|The|Under|It)\b)")


class Nearby(NamedTuple):
    """A sentence that bears on the formula's own, and whether the author has added or edited it."""

    sentence: Sentence
    start: int
    is_added: bool


def lasting_sentences(start: int, units: list[Unit]) -> Iterator[Sentence]:
    """The added sentences before `start` that suppose or define, and still hold. Nearest first."""
    passage = units[start].passage
    around = passage.within if passage else []
    while start:
        start -= 1
        where = units[start].passage
        is_open = where is None or where in around
        is_general = where is None or where.kind in (*SECTIONS, "definition")
        if (is_open or is_general) and _is_added(units[start]):
            start, stop = sentence_around(start, units)
            sentence = sentence_at(units, start, stop)
            defines = {":", "="} <= sentence.marks or sentence.words & {"define", "denotes"}
            supposes = is_open and sentence.words & keywords.SUPPOSING
            if defines or supposes or sentence.words & keywords.LASTING:
                yield sentence


def _is_added(unit: Unit) -> bool:
    inline = () if unit.is_display else unit.formulas
    return (unit.key, *(formula.key for formula in inline)) not in _paper_units()


@cache
def _paper_units() -> frozenset[tuple[str, ...]]:
    return frozenset(map(tuple, load_pins().units))


@cache
def _paper_keys() -> frozenset[str]:
    return frozenset(key for keys in _paper_units() for key in keys)


def _in_paper_equations(units: list[Unit]) -> set[Token]:
    """The paper's own definitions are its notation, however their sentence is worded."""
    formulas = (formula for unit in units for formula in unit.formulas)
    known = (formula for formula in formulas if formula.key in _paper_keys())
    return {
        token for formula in known if "=" in formula.chain.relations for token in formula.tokens
    }


def is_theorem(passage: Passage | None) -> bool:
    return passage is not None and passage.kind not in (*SECTIONS, PROOF)


def _units_in(passage: Passage, units: list[Unit]) -> list[int]:
    return [at for at, unit in enumerate(units) if unit.passage is passage]


def theorem_proved(proof: Passage | None, units: list[Unit]) -> Passage | None:
    """The one that a proof's title refers to. Without a title, the one just before the proof."""
    if proof is None or proof.kind != PROOF:
        return None
    first = _units_in(proof, units)[0]
    _, bracket, title = spelled(units[first].prose).partition(r"\begin{proof}[")
    if not bracket:
        before = units[first - 1].passage if first else None
        is_provable = before and before not in proof.within and before.kind not in _UNPROVED
        return before if is_provable and is_theorem(before) else None
    if len(proof.proves) != 1 or f"{{{proof.proves[0]}}}" not in title.partition("]")[0]:
        return None
    passages = (unit.passage for unit in units if unit.passage and is_theorem(unit.passage))
    return next((passage for passage in passages if proof.proves[0] in passage.labels), None)


def argues_indirectly(passage: Passage | None, units: list[Unit]) -> bool:
    if passage is None or passage.kind != PROOF:
        return False
    prose = " ".join(spelled(units[at].prose) for at in _units_in(passage, units))
    return not keywords.INDIRECT.isdisjoint(keywords.words_of(prose))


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
    if passage is None or passage.kind not in SECTIONS:
        return False
    return unit.tokens[-1].origin.is_on_line_of(passage.origin)


def sentence_around(index: int, units: list[Unit]) -> tuple[int, int]:
    start, stop = index, index + 1
    while start and _continues(units[start - 1], units[start]):
        start -= 1
    while stop < len(units) and _continues(units[stop - 1], units[stop]):
        stop += 1
    return start, stop


def paragraph_start(start: int, units: list[Unit]) -> int:
    """A theorem counts as one paragraph."""
    passage = units[start].passage
    while start and (before := units[start - 1]).passage is passage:
        # A display's closing delimiter usually has a line of its own.
        gap = units[start].origin.line - before.tokens[-1].origin.line - before.is_display
        if gap > 1 and not is_theorem(passage):
            break
        start -= 1
    return start


def earlier_sentences(start: int, units: list[Unit]) -> list[Nearby]:
    """The sentences of the same theorem or proof, or else of the same paragraph, nearest first."""
    passage = units[start].passage
    if passage and passage.kind == PROOF:
        return _sentences((at for at in _units_in(passage, units) if at < start), units)
    return _sentences(range(paragraph_start(start, units), start), units)


def is_in_other_item(earlier: int, later: int, units: list[Unit]) -> bool:
    """Whether a unit stands in an item of a list that has ended before a later unit."""
    passage, begin = units[earlier].passage, units[earlier].origin.start
    prose = [
        token for unit in units[: later + 1] if unit.passage is passage for token in unit.prose
    ]
    items = [token.origin.start for token in prose if token.text == r"\item"]
    return any(at < begin for at in items) and any(
        begin < at < units[later].origin.start for at in items
    )


def sentences_of(passage: Passage, units: list[Unit]) -> list[Nearby]:
    return _sentences(_units_in(passage, units), units)


def _sentences(indices: Iterable[int], units: list[Unit]) -> list[Nearby]:
    """Those that hold these units, the last first."""
    spans = sorted({sentence_around(index, units) for index in indices}, reverse=True)
    return [
        Nearby(sentence_at(units, start, stop), start, any(map(_is_added, units[start:stop])))
        for start, stop in spans
    ]


def sentence_at(units: list[Unit], start: int, stop: int) -> Sentence:
    sentence = read_sentence(_items(units, start, stop))
    notation = _in_paper_equations(units[start:stop])
    sentence.bindings = [
        found for found in sentence.bindings if found.condition or found.source[0] not in notation
    ]
    prose = " ".join(spelled(unit.prose) for unit in units[start:stop])
    assumes = sentence.conditions or sentence.words & (keywords.SUPPOSING | keywords.CONDITIONAL)
    if assumes and _ASSUMED_REFERENCE.search(prose):
        sentence.unread.append("a hypothesis by reference")
    return sentence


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


def is_about_iid(passage: Passage | None, units: list[Unit]) -> bool:
    """Whether the heading of a section around the passage speaks of independent data."""
    if passage is None:
        return False
    for section in passage.within:
        first = next((unit for unit in units if unit.passage is section), None)
        if first and section.kind in SECTIONS:
            heading = (
                token for token in first.tokens if token.origin.is_on_line_of(section.origin)
            )
            words = {*keywords.words_of("".join(texts(heading)))}
            if keywords.IID in words and not words & _BEYOND_IID:
                return True
    return False


def next_if_referring(stop: int, units: list[Unit]) -> list[Nearby]:
    """The next sentence, if it refers back."""
    if stop == len(units) or units[stop].passage is not units[stop - 1].passage:
        return []
    items = _items(units, *sentence_around(stop, units))
    return _sentences([stop], units) if items and items[0] in _REFERRING_BACK else []
