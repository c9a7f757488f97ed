"""Changes one token, subscript or word anywhere in the paper, and sees that none passes unseen.

    python benchmarks/silent_changes.py PAPER.tex [--mutants N] [--seed S]

Up to N of each of the three kinds are drawn. They are found by regular expressions on the raw
text, not by the reader under test. Mutants that lie far apart share one reading of the whole file.
Nothing is judged.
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
SYMBOL = re.compile(r"(\\[a-zA-Z]+|\\?\S)(\s*_\s*(\{[^{}]*\}|\\[a-zA-Z]+|\w))?")
SUBSCRIPTS = {r"\alpha": "0", r"\shape": "0", r"\sigma": "0", r"\rho": "0", "r": "n", "k": "n"}
INDICES = {"0": "1", "1": "2", "2": "1", "i": "j", "j": "i", "n": "r", "r": "n", "t": "s"}
NOT_WORDS = re.compile(
    r"\\(\w*ref|cite\w*|url|includegraphics)\*?(\[[^\]]*\])?\{[^{}]*\}|\\[a-zA-Z]+"
)
WORD = re.compile(r"(?<=[\s{(])[A-Za-z]{2,}(?=[\s.,;:~})])")
PHRASE = re.compile(r"\\(text|intertext|mbox)\{[^{}]*\}")
OTHER_WORDS = {  # those that the style of a reference comes closest to
    **dict.fromkeys(("Lemma", "Condition", "Figure", "Section"), "Theorem"),
    **{"Theorem": "Lemma", "and": "or", "the": "", "not": ""},
}
NEAR = 40  # characters around a word, in which another word of its sentence stands
APART = 300  # characters between two formulas that are mutated together
SILENT, READ_AS_BEFORE = "silent", "read by a claim, and says the same"


class Mutant(NamedTuple):
    start: int
    end: int
    new: str
    formula: tuple[int, int]  # or the surroundings of a word


def mutants_of(text: str, rng: random.Random) -> dict[str, list[Mutant]]:
    body = text.index(r"\begin{document}"), text.rindex(r"\end{document}")
    plain = re.sub(r"(?<!\\)%.*|\\\\\[[^\]]*\]", blank, text)
    printed = UNPRINTED.sub(blank, text)
    formulas = [formula.span() for formula in MATHEMATICS.finditer(plain, *body)]
    prose = list(printed)
    for start, end in formulas:
        prose[start:end] = " " * (end - start)
        for phrase in PHRASE.finditer(printed, start, end):
            prose[slice(*phrase.span())] = phrase[0]
    return {
        "token": [
            Mutant(*token.span(), ended(rng.choice(OTHERS[token[0]])), formula)
            for formula in formulas
            for token in TOKEN.finditer(printed, *formula)
            if token[0] in OTHERS
        ],
        "subscript": [
            Mutant(*symbol.span(), new, formula)
            for formula in formulas
            for symbol in SYMBOL.finditer(printed, *formula)
            for new in resubscripted(symbol)
        ],
        "word": [
            Mutant(
                start, end, OTHER_WORDS.get(word[0], f"non{word[0]}"), (start - NEAR, end + NEAR)
            )
            for word in WORD.finditer(NOT_WORDS.sub(blank, "".join(prose)), *body)
            for start, end in [word.span()]
        ],
    }


def blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def resubscripted(symbol: re.Match[str]) -> Iterator[str]:
    """With a subscript added, dropped or changed."""
    name, subscript = symbol[1], symbol[3]
    if subscript:
        yield f"{name} "
        if index := INDICES.get(subscript.strip("{ }")):
            yield f"{name}_{index}"
    elif name in SUBSCRIPTS:
        yield f"{{{name}_{SUBSCRIPTS[name]}}}"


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


def tally(path: Path, text: str, mutants: list[Mutant]) -> tuple[Counter[str], int]:
    """The outcomes, and how many are listed at their very line. Those not seen are printed."""
    counts, exact = Counter[str](), 0
    for batch in batches(mutants):
        for mutant, outcome, is_exact in outcomes(path, text, batch):
            if outcome == SILENT:  # together, two mutants can look like one formula that moved
                [(_, outcome, is_exact)] = outcomes(path, text, [mutant])
            counts[outcome] += 1
            exact += is_exact
            if outcome in (SILENT, READ_AS_BEFORE):
                before, after = text[mutant.start - 20 : mutant.start], text[mutant.end :][:20]
                old = text[mutant.start : mutant.end]
                print(f"{outcome}: {before}«{old} → {mutant.new}»{after}".replace("\n", " "))
    return counts, exact


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("--mutants", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    text, rng = arguments.paper.read_text(encoding="utf-8"), random.Random(arguments.seed)
    silent = 0
    for kind, mutants in mutants_of(text, rng).items():
        drawn = rng.sample(mutants, min(arguments.mutants, len(mutants)))
        counts, exact = tally(arguments.paper, text, drawn)
        print(f"{len(drawn)} of {len(mutants)} {kind}s, {exact} at their very line: {dict(counts)}")
        # Another token can say the same, as another bracket does. Another subscript cannot.
        silent += counts[SILENT] + (counts[READ_AS_BEFORE] if kind == "subscript" else 0)
    raise SystemExit(bool(silent))


if __name__ == "__main__":
    collect_rarely()
    main()
