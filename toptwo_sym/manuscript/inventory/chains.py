"""The shape of a formula's normalised tokens: brackets, the members of a chain, and spellings."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ...checker.syntax.latex.commands import RELATIONS
from ...checker.syntax.latex.tokens import Token

Tokens = Sequence[Token]

SIGNS = ("+", "-", r"\pm", r"\mp")
_SPELLINGS = {r"\ln": r"\log", "[": "(", r"\{": "(", "]": ")", r"\}": ")"}
_STEPS = {"(": 1, "[": 1, r"\{": 1, "{": 1, ")": -1, "]": -1, r"\}": -1, "}": -1}
# What ends the argument of a logarithm whether it has brackets or not.
_ENDINGS = {"", ")", "}", "+", "-", ",", ".", "=", "&", "\\\\", r"\log", r"\end{cases}"}
_UPRIGHT_D = [r"\mathrm", "{", "d", "}"]


class Chain(NamedTuple):
    """`relations[n]` stands between the members n and n + 1."""

    members: tuple[Tokens, ...]
    relations: tuple[str, ...]


def step(text: str) -> int:
    """By how much a token changes the depth of brackets."""
    if text in _STEPS:
        return _STEPS[text]
    return text.startswith("\\begin{") - text.startswith("\\end{") if len(text) > 6 else 0


def outside(tokens: Tokens) -> Iterator[tuple[int, str]]:
    """The index and text of each token that is in no bracket. Of brackets, the outermost."""
    depth = 0
    for index, (text, _) in enumerate(tokens):
        change = step(text)
        if min(depth, depth + change) <= 0:
            yield index, text
        depth = max(depth + change, 0)


def split(tokens: Tokens, separator: str) -> list[Tokens]:
    cuts = [-1, *(index for index, text in outside(tokens) if text == separator), len(tokens)]
    return [tokens[start + 1 : end] for start, end in pairwise(cuts)]


def is_sum(tokens: Tokens, may_be_signed: bool = False) -> bool:
    return any(text in SIGNS and (at or not may_be_signed) for at, text in outside(tokens))


def chain_of(tokens: Tokens) -> Chain:
    members, relations, start = [], [], 0
    for index, text in outside(tokens):
        if text in RELATIONS:
            members.append(tokens[start:index])
            relations.append(text)
            start = index + 1
    return Chain(tuple(map(_without_colons, (*members, tokens[start:]))), tuple(relations))


def _without_colons(member: Tokens) -> Tokens:
    """Without the colon of a `:=` or `=:` beside it."""
    if member and member[0].text == ":":
        member = member[1:]
    return member[:-1] if member and member[-1].text == ":" else member


def folded(tokens: Tokens) -> list[str]:
    """The texts, with one spelling for all brackets but those of an interval after `\\in`."""
    words = [_SPELLINGS.get(text, text) for text, _ in tokens]
    if r"\in" not in words:
        return words
    for start in range(1, len(words)):
        if words[start - 1] == r"\in" and step(tokens[start].text):
            for at, bracket in islice(outside(tokens[start:]), 2):
                words[start + at] = bracket
    return words


def contracted(words: list[str]) -> tuple[list[str], Sequence[int]]:
    r"""The words with `\mathrm{d}` as `d` and `\log(y)` as `\log y`, and where each word starts.

    The last start is the end of the words.

    >>> contracted([r"\log", "(", "y", ")", r"\mathrm", "{", "d", "}", "y"])
    (['\\log', 'y', 'd', 'y'], [0, 1, 4, 8, 9])
    """
    if r"\mathrm" not in words and r"\log" not in words:
        return words, range(len(words) + 1)
    short: list[str] = []
    starts = [0]
    while (at := starts[-1]) < len(words):
        word, length = words[at], 1
        if word == r"\mathrm" and words[at : at + 4] == _UPRIGHT_D:
            word, length = "d", 4
        elif word == "(" and short[-1:] == [r"\log"] and _is_bracketed_letter(words[at : at + 7]):
            word, length = words[at + 1], 3
        short.append(word)
        starts.append(at + length)
    return short, starts


def _is_bracketed_letter(words: list[str]) -> bool:
    _, letter, closing, following = (*words, "", "", "")[:4]
    is_ended = following in _ENDINGS or following == "d" or words[3:] == _UPRIGHT_D
    return letter.isalpha() and closing == ")" and is_ended
