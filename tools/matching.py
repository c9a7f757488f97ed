"""Lists for each claim whether it is read from the paper, and equals its transcription there.

python -m tools.matching PAPER [CLAIMS] [--at 120-140] [--pin]
"""

import argparse
from collections import Counter

from toptwo_sym.checker.claims.files import Claim
from toptwo_sym.checker.syntax.latex.tokens import spelled
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.baseline.renamed_symbols import pin_symbols
from toptwo_sym.manuscript.inventory.units import Unit, units_of
from toptwo_sym.manuscript.locating.agreement import agreement
from toptwo_sym.manuscript.locating.reading import Reader, each_place
from toptwo_sym.manuscript.places import load_places
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.memory import collect_rarely
from toptwo_sym.verify.paper_claims import load_claims
from toptwo_sym.verify.tables import paper_tables

from .pinning import pin_all
from .pinning_corrections import pin_corrections


def _print_units(units: list[Unit], lines: str) -> None:
    first, _, last = lines.partition("-")
    for unit in units:
        if unit.origin.line <= int(last or first) and unit.tokens[-1].origin.line >= int(first):
            print(
                unit.origin.line,
                "display:" if unit.is_display else "sentence:",
                spelled(unit.tokens),
            )
            if unit.is_display:
                continue
            for formula in unit.formulas:
                print("    inline:", spelled(formula.tokens))


def _selected(pattern: str | None) -> list[Claim]:
    in_file = [claim for claim in load_claims() if paper_tables()[claim.id].file == pattern]
    return in_file or load_claims(None, pattern)


def _outcome(claim: Claim, reader: Reader, faults: dict[str, str]) -> tuple[str, str]:
    place = reader.places[claim.id]
    if failed := [f"{key}: {faults[key]}" for key in each_place([place]) if key in faults]:
        is_known = place.differs and place.key in reader.spots  # misprinted past parsing
        return "differs" if is_known else "FAILED", failed[0].removeprefix(f"{claim.id}: ")
    reading = reader.read(claim)
    if reading.differs:
        return "FAILED", reading.reason
    if not reading.spots:
        return "watched", f"{claim.standing} {claim.kind}, line {claim.line}"
    line = f"line {reading.origin.line}"
    try:
        how = agreement(reading.claim, claim)
    except InputError as error:
        return "differs" if place.differs else "DIFFERS", f"{line}, {error}"
    return "read" if place.is_read else "watched", f"{line}, equal as {how}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper")
    parser.add_argument("claims", nargs="?", help="the name of a claim file, or a part of an ID")
    parser.add_argument("--at", help="print the units on these lines instead")
    parser.add_argument("--pin", action="store_true", help="write the pinned hashes instead")
    arguments = parser.parse_args()
    manuscript = read_manuscript(arguments.paper)
    units = units_of(manuscript)
    if arguments.at:
        return _print_units(units, arguments.at)
    claims = _selected(None if arguments.pin else arguments.claims)
    places = {claim.id: load_places()[claim.id] for claim in claims}
    pins, faults = pin_all(units, places)
    if arguments.pin:
        print("".join(f"{key}: {fault}\n" for key, fault in faults.items()), end="")
        pin_corrections(manuscript, pins, places)
        pin_symbols(manuscript)
        return pins.save()
    reader, counts = Reader(units, pins, places), Counter[str]()
    for claim in claims:
        outcome, detail = _outcome(claim, reader, faults)
        counts[outcome] += 1
        print(f"{outcome:8}{claim.id}: {detail}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))


if __name__ == "__main__":
    collect_rarely()
    main()
