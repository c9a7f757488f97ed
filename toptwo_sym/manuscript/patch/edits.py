"""The splices that mend an erratum: from its `edits`, or its typeset correction."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ...checker.claims.files import Claim
from ...checker.syntax.latex.macros import expanded
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.tokens import Token, texts, tokenize
from ...errors import InputError
from ...verify.tables import erratum_lists
from ..inventory.chains import Tokens, folded
from ..inventory.units import Unit
from ..locating.holes import Spot, cuts
from ..source.document import Manuscript
from .splices import Splice, Splicer, Texts, difference


class Edit(NamedTuple):
    """For `wrong`, which a table calls `for`, read `read`.

    `wrong` is sought in the claim's statement or sentence, in any spelling, and every occurrence
    is replaced. With `wide` it is sought in the whole proof or section. Without `wrong`, `read`
    replaces the claim's value. `reshapes` says that the audit cannot read the edited statement,
    or watches its sentence.
    """

    wrong: str
    read: str
    wide: bool = False
    reshapes: bool = False


Edits = dict[str, list[Edit]]


@cache
def load_edits() -> Edits:
    return {
        key: [Edit(fields.pop("for", ""), **fields) for fields in map(dict, edits)]
        for key, edits in erratum_lists("edits").items()
    }


def typeset_edit(claim: Claim) -> Edit:
    """The whole value replaced by the correction, for a formula that no smaller edit fits."""
    from ...verify.typeset import typeset

    assert claim.erratum is not None
    declared = [re.sub(r"\(.*", "()", head, flags=re.DOTALL) for head in claim.let]
    return Edit("", typeset(claim.erratum.correction, {*declared, *claim.where}))


class Editor:
    def __init__(self, manuscript: Manuscript, units: list[Unit]) -> None:
        self.manuscript, self.units, self.splicer = manuscript, units, Splicer(manuscript)
        self.formulas = {
            id(statement.tokens): statement.formula for statement in manuscript.statements
        }

    def splices(self, spot: Spot, edits: Sequence[Edit]) -> set[Splice]:
        """Those of the edits that find their text. Empty if one of them cannot be written."""
        try:
            found = {splice for edit in edits for splice in self._splices(spot, edit)}
        except InputError:
            return set()
        return set() if None in found else {splice for splice in found if splice}

    def _splices(self, spot: Spot, edit: Edit) -> Iterator[Splice | None]:
        read = texts(normal_tokens(edit.read))
        if not edit.wrong:
            values = [cut.tokens for cut in cuts(spot).values()]
            if spot.formula and len(values) == 1:
                start = _index(spot.formula.tokens, values[0])
                yield self._splice(spot.formula.tokens, start, start + len(values[0]), read)
            return
        wrong = normal_tokens(edit.wrong)
        first, last, new = difference(texts(wrong), read)
        region = [unit for unit in self.units if edit.wide and unit.region == spot.unit.region]
        for formula in (formula for unit in region or [spot.unit] for formula in unit.formulas):
            for start in occurrences(wrong, formula.tokens):
                if texts(formula.tokens[start + first : start + last]) != new:
                    yield self._splice(formula.tokens, start + first, start + last, new)

    def _splice(self, statement: Tokens, start: int, end: int, new: Texts) -> Splice | None:
        formula = self.formulas[id(statement)]
        whole = self.manuscript.normal(formula)
        if start < end:
            at = _index(whole, statement[start:end])
        else:  # an insertion stays with the token before it, if the statement has one
            at = (
                _index(whole, [statement[start - 1]]) + 1 if start else _index(whole, statement[:1])
            )
        return self.splicer.splice(formula, at, at + end - start, new)


def normal_tokens(latex: str) -> list[Token]:
    return normalised(expanded(tokenize(latex)))


def occurrences(wanted: Tokens, tokens: Tokens) -> list[int]:
    """Where the tokens occur, with all brackets alike and never as a part of a longer number."""
    words, line = folded(wanted), folded(tokens)
    padded = ["", *line, ""]
    return [
        at
        for at, word in enumerate(line)
        if word == words[0]
        and line[at : at + len(words)] == words
        and not (padded[at].isdigit() and words[0].isdigit())
        and not (padded[at + len(words) + 1].isdigit() and words[-1].isdigit())
    ]


def _index(tokens: Tokens, part: Tokens) -> int:
    """Where the very tokens of `part` stand, origins and all."""
    for at, token in enumerate(tokens):
        if part and token == part[0] and list(tokens[at : at + len(part)]) == list(part):
            return at
    raise InputError("the tokens do not stand together in the source")
