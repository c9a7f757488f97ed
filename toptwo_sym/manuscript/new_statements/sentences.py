"""Sorts the formulas of one sentence into assertions and hypotheses."""

from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from ...checker.syntax.latex.tokens import closing, spelled, texts
from ...errors import abridge
from ..inventory.chains import Tokens, chain_of, outside, split
from ..inventory.units import Formula
from . import keywords
from .bindings import Binding, bindings_of, written_in
from .conditions import INDEPENDENCE, Condition, read_conditions, symbol_of, tree_of

_QUANTIFIERS = {r"\forall": "all", r"\exists": "exists", r"\neg": "not"}
_ARROWS = {
    **dict.fromkeys((r"\Rightarrow", r"\Longrightarrow", r"\implies"), "implies"),
    **dict.fromkeys((r"\Leftrightarrow", r"\Longleftrightarrow", r"\iff"), "iff"),
}


class Fragment(NamedTuple):
    """A formula, or a part of one between words."""

    tokens: Tokens
    formula: Formula


Item = str | Fragment


@dataclass
class Sentence:
    """`parts` are the assertions and conditions in their order."""

    words: set[str]
    marks: set[str]  # the tokens of its formulas
    parts: list[Fragment | Condition] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)  # words and symbols
    unread: list[str] = field(default_factory=list)  # hypotheses
    bindings: list[Binding] = field(default_factory=list)
    written: set[str] = field(default_factory=set)  # the symbols of its formulas

    @property
    def conditions(self) -> list[Condition]:
        return [part for part in self.parts if isinstance(part, Condition)]

    @property
    def assertions(self) -> list[Fragment]:
        return [part for part in self.parts if isinstance(part, Fragment)]


def quoted(tokens: Tokens) -> str:
    return abridge(spelled(tokens), 60)


def fragments_of(formula: Formula) -> list[Item]:
    """The formula cut at its phrases, quantifiers and arrows, which become words."""
    tokens, items, start = formula.tokens, list[Item](), 0
    marks = texts(tokens)
    for index, text in outside(tokens):
        end, words = index + 1, []
        if text == r"\mathrm" and marks[end : end + 1] == ("{",):
            end = closing(tokens, end) + 1
            words = keywords.words_run_together("".join(marks[index + 2 : end - 1]))
        elif word := _QUANTIFIERS.get(text) or _ARROWS.get(text):
            words = [word]
        elif text == ":" and marks[0] in _QUANTIFIERS and "=" not in marks[index - 1 : end + 1]:
            words = ["then"]
        if words:
            items += (Fragment(tokens[start:index], formula), *words)
            start = end
    items.append(Fragment(tokens[start:], formula))
    return [item for item in items if isinstance(item, str) or item.tokens]


def read_sentence(items: list[Item]) -> Sentence:
    """Sort the formulas of a sentence into assertions and hypotheses, by the words before them."""
    marks = {text for item in items if isinstance(item, Fragment) for text in texts(item.tokens)}
    sentence = Sentence({item for item in items if isinstance(item, str)}, marks)
    supposing = conditional = qualifying = after_condition = False
    unanswered = ""  # a word such as "under", which no condition has followed yet
    for position, item in enumerate(items):
        before, ahead = items[position - 1] if position else "", items[position + 1 :]
        is_assumed = supposing or conditional or qualifying
        if isinstance(item, Fragment):
            is_premise = bool(ahead) and isinstance(ahead[0], str) and ahead[0] in keywords.IMPLYING
            after_condition = _add_formula(sentence, item, is_assumed or is_premise, before)
            sentence.written |= written_in(item.tokens)
            if is_assumed or is_premise or after_condition or _introduces(items, position):
                sentence.bindings += _bindings(item, sentence.words)
        elif item == keywords.IID and (is_assumed or before in ("in", "the")):
            sentence.parts.append(INDEPENDENCE)
            after_condition = True
        else:
            supposing |= item in keywords.SUPPOSING or (item == "if" and "then" in ahead)
            supposing &= item != "then"
            conditional = item in keywords.CONDITIONAL or (conditional and item != "then")
            is_filler = qualifying and item in keywords.FILLERS
            qualifying = (
                item in keywords.QUALIFYING or is_filler or (after_condition and item == "and")
            )
            after_condition = False
            unanswered = item if item in keywords.RESTRICTING else unanswered
            if item not in keywords.KNOWN and not is_filler:
                sentence.unknown.append(f'"{item}"')
            if unanswered and not (qualifying or conditional):
                sentence.unknown.append(f'"{unanswered}"')
            continue
        qualifying = False
        if after_condition:
            conditional, unanswered = False, ""
    if unanswered:
        sentence.unknown.append(f'"{unanswered}"')
    if word := _supposed_in_words(items):
        sentence.unread.append(f'"{word}" with no formula')
    return sentence


def _supposed_in_words(items: list[Item]) -> str:
    """The verb of a hypothesis such as "suppose that the estimator is consistent"."""
    verb = ""
    for item in items:
        if item == "then" and verb:
            break
        if isinstance(item, Fragment) or item == keywords.IID:
            verb = ""
        elif item in ("suppose", "assume", "let"):
            verb = item
    return verb


def _introduces(items: list[Item], position: int) -> bool:
    """Whether a fragment that is no plain hypothesis binds all the same.

    So do those in "for all small x", "x denotes …", and a definition.
    """
    fragment, after = items[position], items[position + 1 : position + 2]
    assert isinstance(fragment, Fragment)
    words = takewhile(
        lambda item: isinstance(item, str) and item not in ("have", "then"),
        reversed(items[:position]),
    )
    if any(word in keywords.UNIVERSAL or word == "exists" for word in words):
        return True
    relations = chain_of(fragment.tokens).relations
    if not relations:
        return any(isinstance(word, str) and word in keywords.NAMING for word in after)
    return relations[0] != r"\approx" and is_setting(fragment.tokens)


def _bindings(fragment: Fragment, words: set[str]) -> list[Binding]:
    tokens = _unwrapped(fragment.tokens)
    found = [binding._replace(source=fragment.tokens) for binding in bindings_of(tokens)]
    if len(tokens) == 1 and words & keywords.RECALLING.get(tokens[0].text, frozenset()):
        return []
    is_number = not words & {"function", "functions"} and words <= keywords.KNOWN | keywords.FILLERS
    if is_number or chain_of(tokens).relations:
        return found
    return [
        binding if binding.variable == "rho" else binding._replace(condition=None)
        for binding in found
    ]


def _add_formula(sentence: Sentence, fragment: Fragment, is_assumed: bool, before: Item) -> bool:
    """File a fragment under its role, and tell whether that is a condition."""
    tokens = _unwrapped(fragment.tokens)
    is_assumed |= len(tokens) < len(fragment.tokens)
    conditions = read_conditions(tokens)
    if conditions and (is_assumed or isinstance(before, Fragment)):
        sentence.parts += conditions
        return True
    if not chain_of(tokens).relations:
        symbols = [symbol_of(part) for part in split(tokens, ",")]
        if all(symbols) and is_assumed and isinstance(before, str):
            is_universal = not sentence.words.isdisjoint(keywords.UNIVERSAL)
            sentence.parts += [Condition(str(symbol)) for symbol in symbols if is_universal]
            return is_universal
        if not all(symbols) and not tree_of(tokens):
            sentence.unknown.append(quoted(tokens))
        return False
    if is_assumed or is_setting(tokens):
        sentence.unread.append(quoted(tokens))
        return is_assumed
    sentence.parts.append(fragment)
    return False


def is_setting(tokens: Tokens) -> bool:
    """Whether a formula defines something, or only gives a symbol a value or a range."""
    marks = "".join(text for _, text in outside(tokens))
    ranged = {condition.symbol for condition in read_conditions(tokens) or ()}
    if ":=" in marks or "=:" in marks or ranged - {"gamma"}:
        return True
    left = chain_of(tokens).members[0]
    return bool(symbol_of(left)) or texts(left) in ((r"\pi",), ("e",))


def _unwrapped(tokens: Tokens) -> Tokens:
    """Without the brackets around a whole side condition."""
    if [text for _, text in outside(tokens)] == ["(", ")"] and chain_of(tokens[1:-1]).relations:
        return tokens[1:-1]
    return tokens
