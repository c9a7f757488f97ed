"""Changes one token anywhere in the paper's mathematics, and sees that no change passes unseen.

    python benchmarks/silent_changes.py PAPER.tex [--mutants N] [--seed S]

The mathematics is found by regular expressions on the raw text, not by the reader under test.
Mutants in formulas that lie far apart share one reading of the whole file. Nothing is judged.
"""

import argparse
import random
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from toptwo_sym.manuscript.changes.differences import Difference, differences, unread_hashes
from toptwo_sym.manuscript.changes.reviews import Review
from toptwo_sym.manuscript.locating.reading import Reader, reader_of
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.memory import collect_rarely
from toptwo_sym.verify import load_claims

UNPRINTED = re.compile(
    r"(?<!\\)%.*|\\(label|begin|end|[hv]space|phantom|tag)\*?\{([^{}]|\{\})*\}|\\\\\[[^\]]*\]"
)
MATHEMATICS = re.compile(r"\\begin\{(align|multline)\*?\}.*?\\end\{\1|\\\[.*?\\\]|\$[^$]+\$", re.S)
TOKEN = re.compile(r"\\[a-zA-Z]+|\\?\S")
FAMILIES = [
    "0 1 2 3 4 5 6 7 8 9",
    "a b c f i j k m n r s t u v w x y z",
    "A B F G H J K L M S T X Y Z",
    "+ -",
    r"= < > \le \ge \leq \geq \ne \in \to",
    r"\alpha \beta \gamma \delta \eta \zeta \xi \pi \rho \sigma \tau \varpi \ell \infty \eps",
    r"\log \exp \min \max \Gamma \Upsilon \sum \int \lim \sup",
    r"\hat \tilde \bar",
    r"\vee \wedge \cup \cap \cdot",
    r"\R \N \Prob \Exp \G",
    "( [",
    ") ]",
]
OTHERS = {
    token: [other for other in family.split() if other.rstrip("q") != token.rstrip("q")]
    for family in FAMILIES
    for token in family.split()
}
APART = 300  # characters between two formulas that are mutated together
SILENT, READ_AS_BEFORE = "silent", "read by a claim, and says the same"


class Mutant(NamedTuple):
    start: int
    end: int
    new: str
    formula: tuple[int, int]


def mutants_of(text: str, rng: random.Random) -> list[Mutant]:
    body = text.index(r"\begin{document}")
    plain = re.sub(r"(?<!\\)%.*|\\\\\[[^\]]*\]", lambda match: " " * len(match[0]), text)
    printed = UNPRINTED.sub(lambda match: " " * len(match[0]), text)
    return [
        Mutant(*token.span(), ended(rng.choice(OTHERS[token[0]])), formula.span())
        for formula in MATHEMATICS.finditer(plain, body, text.rindex(r"\end{document}"))
        for token in TOKEN.finditer(printed, *formula.span())
        if token[0] in OTHERS
    ]


def ended(token: str) -> str:
    return f"{token} " if token.startswith("\\") else token


def batches(mutants: list[Mutant]) -> list[list[Mutant]]:
    """Each has its mutants in order, and their formulas apart."""
    found: list[list[Mutant]] = []
    for mutant in sorted(mutants):
        batch = next(
            (earlier for earlier in found if earlier[-1].formula[1] + APART < mutant.formula[0]),
            None,
        )
        if batch is None:
            found.append(batch := [])
        batch.append(mutant)
    return found


def planted(text: str, batch: list[Mutant]) -> tuple[str, list[tuple[int, int]]]:
    """The text with the mutants in it, and where their formulas stand there."""
    mutated, done, spans = "", 0, []
    for mutant in batch:
        shift = len(mutated) - done
        mutated, done = mutated + text[done : mutant.start] + mutant.new, mutant.end
        spans.append((mutant.formula[0] + shift, mutant.formula[1] + len(mutated) - done))
    return mutated + text[done:], spans


def outcomes(path: Path, text: str, batch: list[Mutant]) -> Iterator[tuple[Mutant, str, bool]]:
    """What became of each mutant, and whether the change is listed at its very line."""
    mutated, spans = planted(text, batch)
    reader = reader_of(read_manuscript(path, {str(path): mutated}))
    found = differences(reader, Review().entries(reader.pins)).differences
    for mutant, (start, end) in zip(batch, spans, strict=True):
        own = [difference for difference in found if touches(difference, start, end)]
        line = text.count("\n", 0, mutant.start) + 1
        is_exact = any(difference.origin.line == line for difference in own)
        yield mutant, _outcome(own, reader), is_exact


def touches(difference: Difference, start: int, end: int) -> bool:
    tokens = difference.new.tokens if difference.new else ()
    return any(start <= token.origin.start <= end for token in tokens)


def _outcome(own: list[Difference], reader: Reader) -> str:
    if not own:
        return SILENT
    for difference in own:
        before = reader.pins.unread.get(str(difference.old[0].index)) if difference.old else None
        if not before or unread_hashes(difference.new, reader)[:1] != before[:1]:
            return "listed, or examined as a new statement"
    tokens = (token for difference in own for token in difference.new.tokens)
    keys = {key for token in tokens for key in reader.readers.get(id(token), ())}
    readings = [reader.read(claim) for claim in load_claims() if claim.id in keys]
    if any(reading.reason for reading in readings):
        return "listed, and its claim is undecided"
    return "sent to the judge" if any(reading.differs for reading in readings) else READ_AS_BEFORE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("--mutants", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    text, rng = arguments.paper.read_text(encoding="utf-8"), random.Random(arguments.seed)
    mutants = mutants_of(text, rng)
    counts, exact = Counter[str](), 0
    for batch in batches(rng.sample(mutants, arguments.mutants)):
        for mutant, outcome, is_exact in outcomes(arguments.paper, text, batch):
            if outcome == SILENT:  # together, two mutants can look like one formula that moved
                [(_, outcome, is_exact)] = outcomes(arguments.paper, text, [mutant])
            counts[outcome] += 1
            exact += is_exact
            if outcome in (SILENT, READ_AS_BEFORE):
                before, after = text[mutant.start - 20 : mutant.start], text[mutant.end :][:20]
                old = text[mutant.start : mutant.end]
                print(f"{outcome}: {before}«{old} → {mutant.new}»{after}".replace("\n", " "))
    print(f"{counts.total()} of {len(mutants)} mutants, {exact} at their very line: {dict(counts)}")
    raise SystemExit(bool(counts[SILENT]))


if __name__ == "__main__":
    collect_rarely()
    main()
