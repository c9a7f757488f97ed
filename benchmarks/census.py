"""Plants one error in every display of the paper, and counts the displays in which it is refuted.

    python benchmarks/census.py PAPER.tex [--seed S] [--no-judge]

The error is a wrong digit or sign, drawn evenly from those of the display. Subscripts only name
things, and `- o(4)` says what `+ o(1)` says, so both are left out. A display with no other digit or
sign gets another letter, relation or bracket. Displays are found in the raw text, not by the reader
under test. Those that lie apart and share no claim share one reading of the whole file.
A claim whose standing is `copy` would refute any change, right or wrong, so none is judged.
"""

import argparse
import random
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from silent_changes import APART, OTHERS, TOKEN, UNPRINTED, Mutant, ended, planted, touches

from toptwo_sym.checker.running.runner import judge_claims
from toptwo_sym.manuscript.changes.differences import differences
from toptwo_sym.manuscript.changes.reviews import Review
from toptwo_sym.manuscript.locating.reading import Reader, Reading, reader_of
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.memory import collect_rarely
from toptwo_sym.verify import load_claims

DISPLAY = re.compile(r"\\begin\{(align|multline|equation)\*?\}.*?\\end\{\1|\\\[.*?\\\]", re.S)
COMMENT_OR_GAP = re.compile(r"(?<!\\)%.*|\\\\\[[^\]]*\]")
GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
NO_VALUE = re.compile(rf"\+?\s*\b[oO](_{GROUP})?\(1\)|(?<!\\int)_(\w|{GROUP})")
BUDGET = 5  # seconds of CPU for one claim

REFUTED, AS_BEFORE, UNDECIDED = "refuted", "refuted as before", "undecided"
HOLDS, UNJUDGED, LISTED, SILENT = "judged, and holds", "read", "only listed", "silent"
OUTCOMES = (REFUTED, AS_BEFORE, UNJUDGED, UNDECIDED, LISTED, HOLDS, SILENT)


def _blanked(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda match: " " * len(match[0]), text)


def errors_in(text: str, seed: int) -> list[Mutant]:
    """One for each display. It depends on the seed and on that display's text alone."""
    printed = _blanked(UNPRINTED, text)
    values = _blanked(NO_VALUE, printed)
    found = []
    for display in DISPLAY.finditer(
        _blanked(COMMENT_OR_GAP, text), text.index(r"\begin{document}")
    ):
        tokens = [
            token for token in TOKEN.finditer(values, *display.span()) if token[0] in "0123456789+-"
        ] or [token for token in TOKEN.finditer(printed, *display.span()) if token[0] in OTHERS]
        rng = random.Random(f"{seed} {display[0]}")
        token = rng.choice(tokens)
        found.append(Mutant(*token.span(), ended(rng.choice(OTHERS[token[0]])), display.span()))
    return found


def _lines(text: str, span: tuple[int, int]) -> range:
    first, last = (text.count("\n", 0, position) + 1 for position in span)
    return range(first, last + 1)


def _claims_on(reader: Reader, lines: range) -> set[str]:
    """Those that read or watch something on these lines."""
    units = {n for n, unit in enumerate(reader.locator.units) if unit.origin.line in lines}
    return {key for key in reader.places if units.intersection(reader.pinned_units(key))}


def _batches(claims: dict[Mutant, set[str]]) -> list[list[Mutant]]:
    found: list[list[Mutant]] = []
    for error, own in claims.items():
        for batch in found:
            is_apart = batch[-1].formula[1] + APART < error.formula[0]
            if is_apart and all(own.isdisjoint(claims[other]) for other in batch):
                batch.append(error)
                break
        else:
            found.append([error])
    return found


def _judged(readings: dict[int, list[Reading]]) -> Iterator[tuple[int, str]]:
    """Outcomes by line. Each round judges one more claim of each display not yet refuted."""
    waiting = {
        line: sorted(own, key=lambda reading: not reading.claim.erratum)
        for line, own in readings.items()
    }
    while turn := {line: own.pop().claim for line, own in waiting.items() if own}:
        claims = [replace(claim, id=str(line), erratum=None) for line, claim in turn.items()]
        for verdict in judge_claims(claims, budget=BUDGET, simulate=False).verdicts:
            line = int(verdict.claim.id)
            if verdict.verdict == "refuted":
                waiting[line].clear()
                yield line, AS_BEFORE if turn[line].erratum else REFUTED
            else:
                yield line, HOLDS if verdict.holds else UNDECIDED


def _readings(
    path: Path, text: str, batch: list[Mutant], claims: dict[Mutant, set[str]]
) -> list[list[Reading] | None]:
    """For each error the claims whose reading differs, or None if nothing at all is noticed."""
    mutated, spans = planted(text, batch)
    reader = reader_of(read_manuscript(path, {str(path): mutated}))
    changes = differences(reader, Review().entries(reader.pins)).differences
    tests = [claim for claim in load_claims() if claim.standing != "copy"]
    found: list[list[Reading] | None] = []
    for error, span in zip(batch, spans, strict=True):
        readings = (reader.read(claim) for claim in tests if claim.id in claims[error])
        own = [reading for reading in readings if reading.differs]
        found.append(own if own or any(touches(change, *span) for change in changes) else None)
    return found


def census(path: Path, seed: int = 0, use_judge: bool = True) -> dict[int, str]:
    """The first line of each display, and what became of its error."""
    text, original = path.read_text(encoding="utf-8"), reader_of(read_manuscript(path))
    errors = errors_in(text, seed)
    claims = {error: _claims_on(original, _lines(text, error.formula)) for error in errors}
    outcomes: dict[int, list[str]] = defaultdict(list)
    parsed: dict[int, list[Reading]] = {}
    for batch in _batches(claims):
        for error, readings in zip(batch, _readings(path, text, batch, claims), strict=True):
            if readings is None:  # together, two errors can look like one formula that moved
                [readings] = _readings(path, text, [error], claims)
            line = _lines(text, error.formula)[0]
            parsed[line] = [reading for reading in readings or () if not reading.reason]
            if not parsed[line]:
                outcomes[line].append(SILENT if readings is None else LISTED)
            if any(reading.reason for reading in readings or ()):
                outcomes[line].append(UNDECIDED)
    unjudged = ((line, UNJUDGED) for line, own in parsed.items() if own)
    for line, outcome in _judged(parsed) if use_judge else unjudged:
        outcomes[line].append(outcome)
    return {line: min(own, key=OUTCOMES.index) for line, own in outcomes.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-judge", action="store_true", help="only see which errors are read")
    arguments = parser.parse_args()
    lines = defaultdict(list)
    for line, outcome in census(arguments.paper, arguments.seed, not arguments.no_judge).items():
        lines[outcome].append(line)
    total = sum(map(len, lines.values()))
    for outcome in sorted(lines, key=OUTCOMES.index):
        count = len(lines[outcome])
        print(f"{outcome}: {count} of {total} ({count / total:.0%}):", *sorted(lines[outcome]))
    raise SystemExit(SILENT in lines)


if __name__ == "__main__":
    collect_rarely()
    main()
