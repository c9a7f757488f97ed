"""The inventory of a manuscript: every formula, number and sentence, in order, each with a hash.

Each of these is a *piece*. Review files store these hashes, so they are a part of that format and
must not change.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ...checker.syntax.latex import commands as tex
from ..source.statements import ASIDES
from .chains import Tokens, contracted
from .prose import wording_of
from .units import Formula, Unit, digest

# The first letter of a key. A statement is a sentence of a theorem or the like.
FORMULA, NUMBER, STATEMENT, PROSE = "fnsp"
_NOT_THEOREM_LIKE = {
    *("proof", "abstract", "figure", "subfigure", "table", "thebibliography", "frontmatter"),
    *("appendix", "appendices", "sloppypar", "quote", "spacing", "subequations", "keywords"),
}
_SUM_DIGITS = 3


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
        has_aside = any(
            token.text in ASIDES for token in unit.prose
        )  # with formulas among its words
        is_statement = has_aside or _is_theorem_like(unit)
        yield Piece((STATEMENT if is_statement else PROSE) + exact_hash(words), index, words)
    formulas = {id(formula.tokens): formula for formula in unit.formulas}
    for tokens in unit.mathematics:
        formula = formulas.get(id(tokens))
        yield Piece((FORMULA if formula else NUMBER) + exact_hash(tokens), index, tokens, formula)


def _is_theorem_like(unit: Unit) -> bool:
    """Any environment counts that is not known to be something else."""
    kind = unit.passage.kind.rstrip("*") if unit.passage else "section"
    return kind not in _NOT_THEOREM_LIKE and f"\\{kind}" not in tex.SECTIONS


def _spelling(tokens: Tokens) -> tuple[list[str], Sequence[int]]:
    r"""The words, and where each starts. Only `\ln`, `\mathrm{d}` and `\log(y)` have a second
    spelling; every bracket counts."""
    return contracted([r"\log" if text == r"\ln" else text for text, _ in tokens])


def exact_hash(tokens: Tokens, masked: Collection[int] = ()) -> str:
    """Each run of the tokens whose `id` is in `masked` counts as one hole."""
    words, starts = _spelling(tokens)
    if masked:
        runs = groupby(range(len(words)), lambda at: id(tokens[starts[at]]) in masked)
        words = ["#" if is_hole else " ".join(words[at] for at in run) for is_hole, run in runs]
    return digest(" ".join(words))


def line_sums(tokens: Tokens) -> str:
    """For each line but the last, its length and a short hash: enough to tell where an edit is."""
    words, starts = _spelling(tokens)
    runs = groupby(range(len(words)), lambda at: tokens[starts[at]].origin.line)
    *lines, _ = ([words[at] for at in run] for _, run in runs)
    return " ".join(f"{len(line)}:{_line_sum(line)}" for line in lines)


def first_difference(tokens: Tokens, sums: str) -> int:
    """The index of the token that starts the first line which differs from those of `sums`."""
    (words, starts), done = _spelling(tokens), 0
    for length, expected in (line.split(":") for line in sums.split()):
        end = done + int(length)
        if end >= len(words) or _line_sum(words[done:end]) != expected:
            break
        done = end
    return starts[done]


def _line_sum(words: list[str]) -> str:
    return digest(" ".join(words))[:_SUM_DIGITS]
