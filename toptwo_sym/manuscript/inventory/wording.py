r"""Whether sentences say the same, by a second hash that is right where their keys are not.

A key counts dashes, brackets and where a sentence ends, and overlooks words before a reference.
A *wording* is `count:hash:kinds`: the number of words and their hash, and for each reference what
the text calls it, or `?` if that is left to `\Cref`.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.tokens import SPACE, Origin, spelled, texts
from .chains import Tokens
from .prose import CITATIONS, FORMULA, POINTERS, REFERENCES, SILENT, after_pointer
from .units import digest

_KINDS = {
    name + ending: names[0]
    for names in map(
        str.split,
        (
            *("thm theorem", "lem lemma lemmata", "prop proposition", "cond condition"),
            *("cor corollary corollaries", "def definition", "rem remark", "ex example"),
            *("sec section subsection", "app appendix appendices", "fig figure", "tab table"),
            *("eq eqn equation formula", "ass assumption"),
        ),
    )
    for name in names
    for ending in ("", "s")
}
_WITHIN_A_WORD = {"{", "}", "$"} | tex.commands(
    "- / emph textit textbf textup textrm textsc textsl textsf texttt textnormal underline text "
    "mbox em it bf rm itshape bfseries normalfont large Large normalsize scriptsize"
)
_PUNCTUATION = tex.commands("dots ldots textendash textemdash textquotedblleft textquotedblright")
_POINTER, _FORMULA = "\0", "\1"
_WORD = re.compile(
    rf"""
    [(\[][-\d. ]+,[-\d. ]+[)\]]          # an interval
    | (?<![-\w{_POINTER}{_FORMULA}])-(?={_FORMULA})   # a sign
    | \\[a-z]+ | \\?[^\w\s.,;:?!()\[\]'"`‘’“”„«»…‐‑–—\\-] | \\['"`.] | \w+
    """,
    re.VERBOSE,
)
_DIGITS = re.compile(r"\b\d+(\.\d+)?\b")
_NAME = re.compile(r"(?<![\w\\])([a-z]+)(?: *\(?|\. *\(?)$")
_JOINED = re.compile(rf"{_POINTER}[ ,)]*and[ (]*$")
_ABBREVIATION = 4  # letters; the stop after a longer name ends a sentence


class Wording(NamedTuple):
    """`kinds` has the place of each reference, and what it is called."""

    words: list[str]
    kinds: list[tuple[Origin, str]]

    def __str__(self) -> str:
        kinds = ",".join(kind for _, kind in self.kinds)
        return f"{len(self.words)}:{digest(' '.join(self.words))}:{kinds}"

    def misnamed(self, former: Iterable[str]) -> Origin | None:
        """The first reference that has another name than in these wordings."""
        kinds = (kind for wording in former for kind in _kinds_in(wording))
        pairs = zip(self.kinds, kinds, strict=False)
        return next((at for (at, new), old in pairs if len({new, old} - {"?"}) > 1), None)

    def says(self, former: list[str]) -> bool:
        """Whether these are the words of the `former` wordings, one after the other."""
        done = 0
        for wording in former:
            words = self.words[done : done + word_count(wording)]
            if f":{digest(' '.join(words))}:" not in wording:
                return False
            done += len(words)
        return done == len(self.words) and not self.misnamed(former)


def joined(parts: list[Wording]) -> Wording:
    words = [word for part in parts for word in part.words]
    return Wording(words, [kind for part in parts for kind in part.kinds])


def word_count(wording: str) -> int:
    count = wording.partition(":")[0]
    return int(count[:9]) if count.isdecimal() else 0


def has_references(wording: str) -> bool:
    return bool(wording.rpartition(":")[2])


def _kinds_in(wording: str) -> list[str]:
    return list(filter(None, wording.rpartition(":")[2].split(",")))


def wording(prose: Tokens) -> Wording:
    r"""Of the prose of a sentence.

    >>> from toptwo_sym.checker.syntax.latex.tokens import tokenize
    >>> wording(tokenize(r"Well---by Lemmas~\ref{a} and \ref{b} (and \cite[p.~3]{c})!")).words
    ['well', 'by', '@a', '@b', 'and', '@c', 'p 3']
    """
    text, pointers, kinds = "", [], []
    done = 0
    for index in [at for at, token in enumerate(prose) if token.text in POINTERS]:
        if index < done:
            continue
        command, text = prose[index], text + _printed(prose[done:index])
        done = after_pointer(prose, index)
        if command.text not in REFERENCES and command.text not in CITATIONS:
            text += SPACE
            continue
        text, kind = _without_name(text) if command.text in REFERENCES else (text, "?")
        if conjunction := _JOINED.search(text):
            text = text[: conjunction.start() + 1]
        options, _, labels = spelled(prose[index + 1 : done]).rpartition("{")
        names = [f"@{label.strip()}" for label in labels.removesuffix("}").split(",")]
        note = " ".join(re.findall(r"\d+(?:\.\d+)*|[^\W\d]+", options.lower()))
        pointers.append([*names, note] if note else names)
        kinds += [(command.origin, kind)] * len(names)
        text += _POINTER
    words: list[str] = []
    following = iter(pointers)
    for word in _WORD.findall(_DIGITS.sub("0", text + _printed(prose[done:]))):
        words += next(following) if word == _POINTER else [word]
    return Wording(words, kinds)


def _without_name(text: str) -> tuple[str, str]:
    """The text before a reference without its last word, and that kind, if it names one."""
    name = _NAME.search(text, max(len(text) - 20, 0))
    if not name or name[1] not in _KINDS or ("." in name[0] and len(name[1]) > _ABBREVIATION):
        return text, "?"
    return text[: name.start()], _KINDS[name[1]]


def _printed(prose: Tokens) -> str:
    return "".join(map(_counted, texts(prose)))


@cache
def _counted(text: str) -> str:
    if text == FORMULA:
        return _FORMULA
    if text in _WITHIN_A_WORD:
        return ""
    if len(text) == 1 and text not in f"~&{_POINTER}{_FORMULA}":
        return text.lower()
    if len(text) == 1 or text in SILENT or text in _PUNCTUATION or tex.environment(text)[0]:
        return SPACE
    return f"{text.lower()} "
