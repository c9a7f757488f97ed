"""Spoils the source one token or subscript at a time, in every identity and decimal that is read.

    python -m tools.source_mutation PAPER.tex [--sample N] [--seed S] [--log FILE.jsonl]

A mutant must be refuted at its line, and leave alone every claim that neither reads nor watches its
statement. Only its lines are read again, and only claims whose reading changed are judged. A run
with the same log goes on where the last one stopped.
"""

import argparse
import json
import random
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from toptwo_sym.checker.running.runner import judge_claims
from toptwo_sym.checker.syntax.latex.macros import expanded
from toptwo_sym.checker.syntax.latex.tokens import Origin, tokenize
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.inventory.units import Unit, fingerprint, units_of
from toptwo_sym.manuscript.locating.agreement import agreement
from toptwo_sym.manuscript.locating.holes import parsed
from toptwo_sym.manuscript.locating.reading import Reader, Reading, reader_of
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.manuscript.source.passages import Outline
from toptwo_sym.manuscript.source.statements import statements_of
from toptwo_sym.memory import collect_rarely
from toptwo_sym.verify import load_claims

SWAPS = {
    **{str(digit): str((digit + 3) % 10) for digit in range(10)},
    **{"+": "-", "-": "+", "x": "y", "y": "x", "z": "u", "u": "z"},
    **{r"\alpha": r"\pi", r"\pi": r"\gamma", r"\gamma": r"\pi", r"\varpi": r"\alpha"},
    **{r"\zeta": r"\pi", r"\log": r"\exp", r"\exp": r"\log", r"\Gamma": r"\log"},
}
SUBSCRIPTS = {r"\alpha": "0", r"\sigma": "0", r"\rho": "0", "r": "n", "k": "n"}
INDICES = {"i": "j", "j": "i", "n": "r", "r": "n", "t": "n"}  # digits are among the swaps
SYMBOL = re.compile(r"\\[a-zA-Z]+|[a-zA-Z]")
SUBSCRIPT = re.compile(r"\s*_\s*(\{[^{}]*\}|\\[a-zA-Z]+|\w)")
OUTCOMES = (  # the first that applies to any claim is the mutant's
    *("refuted", "misplaced", "survived"),
    "refuted as before",  # an erratum, which fails with or without the mutation
    *("undecided", "mends an erratum", "equivalent", "not read"),
    "undefined",  # undecided, since it has no value, like the logarithm of a negative number
    "unknown symbol",  # undecided, since it names something like α₃
    "unnoticed",
)
FAULTS = ("survived", "misplaced", "unnoticed")


class Mutant(NamedTuple):
    origin: Origin
    unit: int
    old: str
    new: str

    @property
    def name(self) -> str:
        return f"{self.origin.line}:{self.origin.start} {self.old} to {self.new}"


class Experiment:
    def __init__(self, path: Path, budget: float = 20) -> None:
        self.manuscript, self.budget = read_manuscript(path), budget
        [self.file] = self.manuscript.files.values()
        self.reader = reader_of(self.manuscript)
        self.units = self.reader.locator.units
        readings = (self.reader.read(claim) for claim in load_claims())
        self.before = {reading.claim.id: reading for reading in readings if not reading.reason}
        self.claims = [claim for claim in load_claims() if claim.id in self.before]

    def mutants(self) -> list[Mutant]:
        index = {unit: number for number, unit in enumerate(self.units)}
        found = {
            Mutant(span, index[spot.unit], self.file.text[span.start : span.end], new)
            for reading in self.before.values()
            if reading.source == "read" and reading.claim.kind in ("identity", "decimal")
            for spot in reading.spots
            for text, origin in parsed(spot)
            for span, new in self._replacements(text, origin)
        }
        return sorted(found)

    def _replacements(self, text: str, origin: Origin) -> Iterator[tuple[Origin, str]]:
        """A token is swapped only where it is typed, and not brought there by a macro."""
        typed = self.file.text[origin.start : origin.end]
        if typed == text and text in SWAPS:
            yield origin, SWAPS[text]
        if not SYMBOL.fullmatch(typed) or (typed != text and not self._stands_for(typed, text)):
            return
        if subscript := SUBSCRIPT.match(self.file.text, origin.end):
            whole = origin._replace(end=subscript.end())
            yield whole, typed
            if index := INDICES.get(subscript[1].strip("{ }")):
                yield whole, f"{typed}_{index}"
        elif text in SUBSCRIPTS:
            yield origin, f"{{{typed}_{SUBSCRIPTS[text]}}}"

    def _stands_for(self, name: str, text: str) -> bool:
        macro = self.manuscript.macros.get(name)
        return bool(macro) and "".join(macro.body).strip("{}") == text

    def _units(self, text: str, first: int, last: int) -> list[Unit]:
        lines = "\n" * (first - 1) + "\n".join(text.split("\n")[first - 1 : last])
        tokens = expanded(tokenize(lines, self.file.name), self.manuscript.macros)
        statements = [
            statement
            for math in Outline(tokens).formulas
            for statement in statements_of(math, tokens)
        ]
        return units_of(
            replace(self.manuscript, tokens=tokens, statements=statements, environments=[])
        )

    def reread(self, mutant: Mutant) -> list[Unit]:
        """All units of the mutated source. Lines that do not stand alone need the whole file."""
        origin, unit, text = mutant.origin, self.units[mutant.unit], self.file.text
        ending = " " if mutant.new.startswith("\\") else ""
        mutated = text[: origin.start] + mutant.new + ending + text[origin.end :]
        lines = [token.origin.line for token in unit.tokens]
        for statement in self.manuscript.statements:
            if statement.tokens is unit.tokens:
                lines += (
                    self.manuscript.tokens[at].origin.line
                    for at in (statement.formula.start, statement.formula.end - 1)
                )
        with suppress(InputError, ValueError):
            old, new = (self._units(version, min(lines), max(lines)) for version in (text, mutated))
            [(was, now)] = [
                pair
                for pair in zip(old, new, strict=True)
                if len({fingerprint(u.tokens) for u in pair}) > 1
            ]
            if fingerprint(was.tokens) == fingerprint(unit.tokens):
                return [
                    replace(now, region=other.region) if other is unit else other
                    for other in self.units
                ]
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "mutant.tex")).write_text(mutated, encoding="utf-8")
            return units_of(read_manuscript(path))

    def outcome(self, mutant: Mutant) -> dict:
        reader = Reader(self.reread(mutant), self.reader.pins, self.reader.places)
        readings = [reader.read(claim) for claim in self.claims if not reader.is_untouched(claim)]
        changed = [
            reading
            for reading in readings
            if _says(reading) != _says(self.before[reading.claim.id])
        ]
        unrelated = [
            reading.claim.id
            for reading in changed
            if mutant.unit not in self._uses(reading.claim.id)
        ]
        found = [*self._outcomes(mutant, changed)] or [("unnoticed", "")]
        outcome, reason = min(found, key=lambda pair: OUTCOMES.index(pair[0]))
        return {
            "mutant": mutant.name,
            "outcome": outcome,
            "reason": reason,
            "claims": [reading.claim.id for reading in changed],
            "unrelated": unrelated,
        }

    def _uses(self, key: str) -> set[int]:
        watched = (
            self.reader.locator.successors.get(watch[0], -1)
            for watch in self.reader.pins.watches.get(key, ())
        )
        return {*watched, *(self.units.index(spot.unit) for spot in self.before[key].spots)}

    def _outcomes(self, mutant: Mutant, changed: list[Reading]) -> Iterator[tuple[str, str]]:
        """Of each claim that changed, with any reason, until one is refuted."""
        lines = [token.origin.line for token in self.units[mutant.unit].tokens]
        for reading in sorted(changed, key=lambda reading: bool(reading.claim.erratum)):
            is_in_place = min(lines) <= reading.origin.line <= max(lines)
            outcome, reason = self._judged(reading)
            yield outcome if is_in_place else "misplaced", reason
            if outcome.startswith("refuted"):
                return

    def _judged(self, reading: Reading) -> tuple[str, str]:
        if reading.reason:
            return _refusal(reading.reason, "not read"), reading.reason
        claim, erratum = replace(reading.claim, erratum=None), reading.claim.erratum
        [verdict] = judge_claims([claim], budget=self.budget, simulate=False).verdicts
        if verdict.verdict == "refuted":
            return "refuted as before" if erratum else "refuted", ""
        if not verdict.holds:
            return _refusal(verdict.reason, "undecided"), verdict.reason
        # Why it holds is settled apart from the judge, by the second reader's values.
        right = self.before[claim.id].claim
        right = replace(right, printed=erratum.correction) if erratum else right
        try:
            agreement(claim, right, by_second_reader=True)
        except InputError as error:
            return "survived", str(error)
        return "mends an erratum" if erratum else "equivalent", ""


def _refusal(reason: str, otherwise: str) -> str:
    return next((cause for cause in ("unknown symbol", "undefined") if cause in reason), otherwise)


def _says(reading: Reading) -> tuple:
    return reading.source, replace(reading.claim, line=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("--sample", type=int, help="so many mutants, drawn at random")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--log", type=Path, default=Path("source_mutation.jsonl"))
    arguments = parser.parse_args()
    experiment = Experiment(arguments.paper)
    collect_rarely()
    mutants = experiment.mutants()
    random.Random(arguments.seed).shuffle(mutants)
    arguments.log.touch()
    done = {
        result["mutant"]: result
        for result in map(json.loads, arguments.log.read_text().splitlines())
    }
    with arguments.log.open("a") as log:
        for mutant in (drawn for drawn in mutants[: arguments.sample] if drawn.name not in done):
            done[mutant.name] = experiment.outcome(mutant)
            print(json.dumps(done[mutant.name]), file=log, flush=True)
    faults = [
        result for result in done.values() if result["outcome"] in FAULTS or result["unrelated"]
    ]
    print(*faults, sep="\n")
    print(
        f"{len(done)} of {len(mutants)} mutants:",
        dict(Counter(result["outcome"] for result in done.values())),
    )
    print(
        f"{sum(bool(result['unrelated']) for result in done.values())} changed an unrelated claim"
    )
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()
