"""Edits and comments that no claim locates: slips, gaps in proofs, and what follows from errata.

Each is sought by its own text in the whole manuscript, so it is found after lines have moved or
macros were renamed, and is not found once it is mended.
"""

import re
from bisect import bisect_left
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from ...checker.syntax.latex.tokens import SPACE, Origin, Token, texts, tokenize
from ...verify.findings import load_findings
from ...verify.tables import erratum_lists
from ..source.document import Manuscript
from ..source.passages import Passage
from .edits import normal_tokens, occurrences
from .splices import Splice, Splicer, difference

NEARBY = 700  # characters on either side


class Slip(NamedTuple):
    """One of the `edits` of a finding, or of the `follow_ups` of an erratum.

    For `wrong`, which a table calls `for`, read `read`. A formula is sought in any spelling, and
    `$` stands for its start or end. With `prose`, the text is sought as it is typed.

    Without `read`, the table calls the text `at`, and `say` is a comment above it: by default the
    finding's own note.

    `times` is how often the paper has the text. If it occurs more often, nothing is done, since we
    cannot tell which is meant. The same formula must have `within`, and `near` must stand close by.
    """

    wrong: str
    read: str | None = None
    say: str = ""
    prose: bool = False
    times: int = 1
    within: str = ""
    near: str = ""
    optional: bool = False


@cache
def load_slips() -> dict[str, list[Slip]]:
    lists = erratum_lists("follow_ups") | {finding.id: finding.edits for finding in load_findings()}
    return {
        key: [
            Slip(entry.pop("for", None) or entry.pop("at"), **entry) for entry in map(dict, entries)
        ]
        for key, entries in lists.items()
    }


class Match(NamedTuple):
    """An index into the normalised tokens of `formula`, or without one into the running text."""

    start: int
    formula: Passage | None = None


class SlipFinder:
    def __init__(self, manuscript: Manuscript, splicer: Splicer) -> None:
        self.manuscript, self.splicer = manuscript, splicer
        self.text = _running(manuscript.tokens)
        self.offsets = [0, *accumulate(len(token.text) for token in manuscript.tokens)]
        formulas = dict.fromkeys(statement.formula for statement in manuscript.statements)
        self.formulas = {
            formula: _between_dollars(manuscript.normal(formula)) for formula in formulas
        }
        self.symbols = {formula: set(texts(tokens)) for formula, tokens in self.formulas.items()}

    def origins(self, slip: Slip) -> list[Origin]:
        """Where the slip still stands."""
        return [*map(self._origin, self._unambiguous(slip))]

    def every_origin(self, slip: Slip) -> list[Origin]:
        """Also where its text occurs too often to tell which is meant."""
        return [*map(self._origin, self._matches(slip))]

    def _origin(self, match: Match) -> Origin:
        start, formula = match
        return self.formulas[formula][start].origin if formula else self._token_at(start).origin

    def splices(self, slip: Slip) -> set[Splice]:
        """Those that mend the slip wherever it still stands and can be written."""
        mend = self._in_prose if slip.prose else self._in_formula
        return {splice for match in self._unambiguous(slip) for splice in mend(slip, match)}

    def _matches(self, slip: Slip) -> list[Match]:
        found = self._prose_matches(slip) if slip.prose else self._formula_matches(slip)
        return [match for match in found if self._is_near(slip.near, match)]

    def _unambiguous(self, slip: Slip) -> list[Match]:
        found = self._matches(slip)
        return found if len(found) <= slip.times else []

    def _prose_matches(self, slip: Slip) -> list[Match]:
        wanted = re.escape(_running(tokenize(slip.wrong)))
        return [Match(found.start()) for found in re.finditer(wanted, self.text)]

    def _formula_matches(self, slip: Slip) -> list[Match]:
        wrong, within = normal_tokens(slip.wrong), normal_tokens(slip.within)
        letters = {text for text in texts([*wrong, *within]) if text.isalnum()}
        return [
            Match(start, formula)
            for formula, tokens in self.formulas.items()
            if letters <= self.symbols[formula] and (not within or occurrences(within, tokens))
            for start in occurrences(wrong, tokens)
        ]

    def _is_near(self, words: str, match: Match) -> bool:
        start = end = match.start
        if match.formula:
            start, end = self.offsets[match.formula.start], self.offsets[match.formula.end]
        return _running(tokenize(words)) in self.text[max(start - NEARBY, 0) : end + NEARBY]

    def _token_at(self, offset: int) -> Token:
        return self.manuscript.tokens[bisect_left(self.offsets, offset)]

    def _in_formula(self, slip: Slip, match: Match) -> list[Splice]:
        assert match.formula and slip.read is not None
        wrong, read = (texts(normal_tokens(side)) for side in (slip.wrong, slip.read))
        first, last, new = difference(wrong, read)
        splice = self.splicer.splice(match.formula, match.start + first, match.start + last, new)
        return [splice] if splice else []

    def _in_prose(self, slip: Slip, match: Match) -> list[Splice]:
        """Nothing if the words come from a macro, or have markup between them."""
        assert slip.read is not None
        wrong, read = tokenize(slip.wrong), tokenize(slip.read)
        first, last, new = difference(texts(wrong), texts(read))
        start, end = (match.start + len(_running(wrong[:count])) for count in (first, last))
        replaced, following = self._token_at(start).origin, self._token_at(end)
        source = self.manuscript.files[replaced.file].text[replaced.start : following.origin.end]
        is_typed = _running(tokenize(source)) == self.text[start:end] + _running([following])
        if replaced.file != following.origin.file or not is_typed:
            return []
        return [Splice(replaced.file, replaced.start, following.origin.start, "".join(new))]


def _running(tokens: list[Token]) -> str:
    return "".join(texts(tokens)).replace("~", SPACE)


def _between_dollars(tokens: list[Token]) -> list[Token]:
    """A formula with one spelling for its delimiters."""
    opening, *inside, closing = tokens
    return [opening._replace(text="$"), *inside, closing._replace(text="$")]
