"""Mends every erratum wrongly, in several ways, and lists those that an audit lets pass.

python -m tools.wrong_fixes PAPER [KIND ...]

Each kind of wrong fix is made to all errata in one manuscript. An erratum that is neither mended
nor accepted keeps `--strict` from 0. The last kind leaves the errors alone, rewords the text beside
them and accepts that.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from toptwo_sym.manuscript import audit
from toptwo_sym.manuscript.errata import claims_by_error
from toptwo_sym.manuscript.locating.holes import Spot, cuts
from toptwo_sym.manuscript.locating.reading import reader_of
from toptwo_sym.manuscript.patch.building import patch_for
from toptwo_sym.manuscript.patch.edits import load_edits
from toptwo_sym.manuscript.patch.slips import SlipFinder, load_slips
from toptwo_sym.manuscript.patch.splices import Splice, Splicer, spliced
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.memory import collect_rarely
from toptwo_sym.verify import load_claims

# What becomes of our corrected value, and of our corrected range.
REWRITINGS = {
    "weaker": (r"2\cdot(%s)", "(-1,100)"),
    "stronger": (r"\frac{1}{2}\cdot(%s)", "(1/2,3/4)"),
    "a little larger": (r"(%s)+10^{-9}", "(1,21)"),
    "a little smaller": (r"(%s)-10^{-9}", "(2,3)"),
    "true under independence": (r"\rho_0\cdot(%s)", None),
    "true at scale 1": (r"\sigma\cdot(%s)", None),
    "true at shape 1": (r"\alpha\cdot(%s)", None),
}
KINDS = (*REWRITINGS, "other alpha", "first edit missing", "last edit missing", "reworded")
Attempt = tuple[str, set[str]]  # a manuscript, and the errors that it gets wrong


class Paper:
    def __init__(self, path: Path) -> None:
        self.manuscript = read_manuscript(path)
        [self.file] = self.manuscript.files.values()
        patch = patch_for(self.manuscript, load_claims(), load_edits(), reader_of).splices
        finder = SlipFinder(self.manuscript, Splicer(self.manuscript))
        optional = (slip for slips in load_slips().values() for slip in slips if slip.optional)
        needless = set().union(*map(finder.splices, optional))
        self.fixes = {
            cause: sorted(set().union(*(patch.get(claim.id, ()) for claim in claims)) - needless)
            for cause, claims in claims_by_error().items()
        }
        self.mended = spliced(self.file.text, sorted(set().union(*self.fixes.values())))

    def attempt(self, kind: str) -> Attempt:
        if kind in REWRITINGS:
            return self._rewritten(partial(_rewriting, *REWRITINGS[kind]))
        if kind == "other alpha":
            return self._rewritten(_other_alpha)
        if kind == "reworded":
            return self._reworded()
        kept = slice(1, None) if kind == "first edit missing" else slice(-1)
        fixes = {cause: splices[kept] for cause, splices in self.fixes.items() if splices[kept]}
        return spliced(self.file.text, sorted(set().union(*fixes.values()))), set(fixes)

    def _rewritten(self, rewrite: Callable[[Spot, str], str]) -> Attempt:
        reader = reader_of(read_manuscript(self.manuscript.path, {self.file.name: self.mended}))
        splices = {}
        for cause in (cause for cause, fix in self.fixes.items() if fix and cause in reader.spots):
            spot = reader.spots[cause]
            for start, end in _last_value(spot, self.mended):
                if (text := rewrite(spot, self.mended[start:end])) != self.mended[start:end]:
                    splices[cause] = Splice(self.file.name, start, end, text)
        return spliced(self.mended, sorted(splices.values())), set(splices)

    def _reworded(self) -> Attempt:
        """A word and a formula are put before the sentence or display of each error."""
        reader = reader_of(self.manuscript)
        units = {
            reader.locator.units[index]
            for claims in claims_by_error().values()
            for claim in claims
            for index in reader.pinned_units(claim.id)[:1]
        }
        splices = {
            Splice(self.file.name, start, start, "Q_0 +" if unit.is_display else "Now $Q_0$ ")
            for unit in units
            if unit.is_display or self.file.text[unit.origin.start].isalpha()
            for start in [unit.origin.start]
        }
        return spliced(self.file.text, sorted(splices)), set(self.fixes)


def _last_value(spot: Spot, text: str) -> Iterator[tuple[int, int]]:
    """Its span in the source, with the sizes of its brackets, unless that cuts through a group."""
    values = [spot.fit.holes["#1"]] if spot.place.range else [c.tokens for c in cuts(spot).values()]
    start = min(token.origin.start for token in values[-1])
    end = max(token.origin.end for token in values[-1])
    if size := re.search(r"\\(left|[bB]igg?l?)\s*$", text[max(start - 9, 0) : start]):
        start -= len(size[0])
    if text.count("{", start, end) == text.count("}", start, end):
        yield start, end


def _rewriting(value: str, interval: str | None, spot: Spot, source: str) -> str:
    if spot.place.range:
        return (interval if source[0] in "([" else interval and "2") or source
    if spot.place.number:
        return f"{source}7" if interval else source
    return value % source


def _other_alpha(_: Spot, source: str) -> str:
    if re.search(r"\\alpha_0|\\shape", source):
        return re.sub(r"\\alpha_0|\\shape", r"{\\alpha}", source)
    return re.sub(r"\\alpha(?!_)", r"{\\alpha_0}", source)


def passes(paper: Paper, kind: str) -> tuple[list[str], int]:
    """The errors that pass though they are wrong, and how many were tried."""
    text, wrong = paper.attempt(kind)
    with TemporaryDirectory() as folder:
        (path := Path(folder, "paper.tex")).write_text(text, "utf-8")
        states = audit(path, changed=True, accept=kind == "reworded").errata
    return sorted(cause for cause in wrong if states[cause] in ("mended", "accepted")), len(wrong)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("kinds", nargs="*", default=KINDS, help=", ".join(KINDS))
    arguments = parser.parse_args()
    paper, is_sound = Paper(arguments.paper), True
    for kind in arguments.kinds:
        passed, tried = passes(paper, kind)
        print(f"{kind}: {len(passed)} of {tried} pass", *passed, flush=True)
        is_sound &= not passed
    return is_sound


if __name__ == "__main__":
    collect_rarely()
    sys.exit(not main())
