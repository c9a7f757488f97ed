"""The inventory of a manuscript: every formula, number and sentence, in order, each with a hash.

Review files store these hashes, so they are a part of that format and must not change.
"""

from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from ..formula.tex import commands as tex
from ..formula.tex.tokens import Token
from .contractions import contracted
from .patterns import Tokens
from .units import Formula, Unit, digest
from .prose import wording_of

# The first letter of a key. A statement is a sentence of a theorem or the like.
FORMULA, NUMBER, STATEMENT, PROSE = "fnsp"
_NOT_THEOREM_LIKE = {
    *("proof", "abstract", "figure", "subfigure", "table", "thebibliography", "frontmatter"),
    *("appendix", "appendices", "sloppypar", "quote", "spacing", "subequations", "keywords"),
}
_ASIDES = tex.commands("intertext shortintertext")  # their formulas are not taken out of the prose


class Piece(NamedTuple):
    """`unit` is the index of its sentence or display. A sentence's tokens are its words."""

    key: str
    unit: int
    tokens: Tokens
    formula: Formula | None = None


def inventory_of(units: list[Unit]) -> list[Piece]:
    """For each unit its words, if it is a sentence, and then its formulas and numbers."""
    return [piece for index, unit in enumerate(units) for piece in _pieces(unit, index)]


def _pieces(unit: Unit, index: int) -> Iterator[Piece]:
    if not unit.is_display:
        words = wording_of(unit.prose) or unit.tokens
        is_statement = _is_theorem_like(unit) or any(it.text in _ASIDES for it in unit.prose)
        yield Piece((STATEMENT if is_statement else PROSE) + exact_hash(words), index, words)
    formulas = {id(it.tokens): it for it in unit.formulas}
    for tokens in unit.mathematics:
        formula = formulas.get(id(tokens))
        yield Piece((FORMULA if formula else NUMBER) + exact_hash(tokens), index, tokens, formula)


def _is_theorem_like(unit: Unit) -> bool:
    """Any environment counts that is not known to be something else."""
    kind = unit.passage.kind.rstrip("*") if unit.passage else "section"
    return kind not in _NOT_THEOREM_LIKE and f"\\{kind}" not in tex.SECTIONS


def _spelling(tokens: Tokens) -> list[Token]:
    r"""Only `\ln`, `\mathrm{d}` and `\log(y)` have a second spelling. Every bracket counts."""
    words, starts = contracted([r"\log" if text == r"\ln" else text for text, _ in tokens])
    return [Token(word, tokens[at].origin) for word, at in zip(words, starts, strict=False)]


def exact_hash(tokens: Tokens, masked: Collection[int] = ()) -> str:
    """Each run of the tokens whose `id` is in `masked` counts as one hole."""
    words, starts = contracted([r"\log" if text == r"\ln" else text for text, _ in tokens])
    if masked:
        pairs = zip(words, starts, strict=False)
        holed = (None if id(tokens[at]) in masked else word for word, at in pairs)
        words = [it or "#" for word, run in groupby(holed) for it in (run if word else [None])]
    return digest(" ".join(words))


def line_sums(tokens: Tokens) -> str:
    """For each line but the last, its length and a short hash: enough to tell where an edit is."""
    lines = [list(run) for _, run in groupby(_spelling(tokens), lambda it: it.origin.line)]
    return " ".join(f"{len(line)}:{_line_sum(line)}" for line in lines[:-1])


def first_difference(tokens: Tokens, sums: str) -> Token:
    """The token that starts the first line on which the tokens differ from those of `sums`."""
    rest = _spelling(tokens)
    for length, expected in (it.split(":") for it in sums.split()):
        if len(rest) <= int(length) or _line_sum(rest[: int(length)]) != expected:
            break
        rest = rest[int(length) :]
    return rest[0]


def _line_sum(line: Tokens) -> str:
    return digest(" ".join(it.text for it in line))[:3]
