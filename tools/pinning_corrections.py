"""Adds to the pins what our patch and our other remedies make of the paper, and its gaps."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from toptwo_sym.checker.syntax.latex.tokens import Origin
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.baseline.pins import CORRECTED, EDITED, ORIGINAL, Pins
from toptwo_sym.manuscript.changes.differences import Difference, differences, signature
from toptwo_sym.manuscript.changes.reviews import Review
from toptwo_sym.manuscript.errata import IN_A_GAP, claims_by_error, line_hashes
from toptwo_sym.manuscript.inventory.chains import step
from toptwo_sym.manuscript.inventory.units import Unit, units_of
from toptwo_sym.manuscript.locating.locator import meaning_of
from toptwo_sym.manuscript.locating.reading import Reader, tokens_key
from toptwo_sym.manuscript.patch.building import Changes, patch_for
from toptwo_sym.manuscript.patch.edits import load_edits
from toptwo_sym.manuscript.patch.slips import Slip, SlipFinder, load_slips
from toptwo_sym.manuscript.patch.splices import Splice, Splicer, spliced
from toptwo_sym.manuscript.places import Place
from toptwo_sym.manuscript.source.document import Manuscript, read_manuscript
from toptwo_sym.verify.findings import load_findings
from toptwo_sym.verify.paper_claims import load_claims

_ERRORS = {claim.id: cause for cause, group in claims_by_error().items() for claim in group}


def pin_corrections(manuscript: Manuscript, pins: Pins, places: dict[str, Place]) -> None:
    def read(version: Manuscript) -> Reader:
        return Reader(units_of(version), pins, places)

    [file] = manuscript.files.values()
    original, finder = read(manuscript), SlipFinder(manuscript, Splicer(manuscript))
    patch = patch_for(manuscript, load_claims(), load_edits(), read).splices
    for number, changes in enumerate(_variants(patch, finder, places)):
        splices = sorted(set().union(*changes.values()))
        reader = read(read_manuscript(manuscript.path, {file.name: spliced(file.text, splices)}))
        causes = dict(_attributed(reader, changes, splices))
        for difference, keys in causes.items():
            pins.edits[signature(difference)] = keys
            _pin_line(original, reader, difference, keys, is_required=number == 0)
        _pin_senses(reader)
        _pin_versions(original, reader, causes)
    for gap in (finding for finding in load_findings() if finding.kind == "gap"):
        pins.gaps[gap.id] = {
            str(number): [_unit_at(original.locator.units, at) for at in finder.origins(slip)]
            for number, slip in enumerate(load_slips()[gap.id])
        }


def _variants(patch: Changes, finder: SlipFinder, places: dict[str, Place]) -> Iterator[Changes]:
    """First the edits that the errata require; then the patch, and each remedy in both."""

    def lines(splices: set[Splice]) -> set[int]:
        return {finder.manuscript.files[cut.file].text.count("\n", 0, cut.start) for cut in splices}

    slips = (slip for slips in load_slips().values() for slip in slips if slip.optional)
    optional = set().union(*map(finder.splices, slips))
    required = {key: splices - optional for key, splices in patch.items() if key in _ERRORS}
    yield from (required, patch, {key: patch[key] for key in patch if key not in _ERRORS})
    for key, splices in required.items():  # either of two errors in a sentence may be mended alone
        others = (required[other] for other in required if _ERRORS[other] != _ERRORS[key])
        if lines(splices) & lines(set().union(*others)):
            yield {key: splices}
    remedies: dict[Slip, list[str]] = {}
    for key, place in places.items():
        for remedy in place.remedies:
            remedies.setdefault(
                Slip(remedy["for"], remedy["read"], times=remedy.get("times", 1)), []
            ).append(key)
    for remedy, keys in remedies.items():
        splices = finder.splices(remedy)
        assert splices, remedy
        for others in ({}, required, patch):
            yield others | dict.fromkeys(keys, splices)


def _attributed(
    reader: Reader, changes: Changes, splices: list[Splice]
) -> Iterator[tuple[Difference, list[str]]]:
    """Each difference, with the IDs of those whose splice is nearest to it."""
    spans, shift = {}, 0
    for splice in splices:
        spans[splice] = splice.start + shift, splice.start + shift + len(splice.text)
        shift += len(splice.text) - (splice.end - splice.start)
    for difference in differences(reader, Review().entries(reader.pins)).differences:
        origins = [token.origin for token in difference.new.tokens] if difference.new else []
        start = min(origin.start for origin in origins or [difference.origin])
        end = max(origin.end for origin in origins or [difference.origin])
        gaps = {key: max(first - end, start - last, 0) for key, (first, last) in spans.items()}
        nearest = {splice for splice, gap in gaps.items() if gap == min(gaps.values())}
        yield difference, sorted(key for key in changes if changes[key] & nearest)


def _pin_line(
    original: Reader, reader: Reader, difference: Difference, keys: list[str], is_required: bool
) -> None:
    if not (difference.old and difference.new) or (index := difference.old[0].index) is None:
        return
    piece = original.locator.inventory[index]
    is_balanced = not sum(step(token.text) for token in piece.tokens)  # patterns skip a stray one
    for cause in {_ERRORS[key] for key in keys if key in _ERRORS}:
        place = reader.places[cause]
        before = line_hashes(piece, place, original)
        after = line_hashes(difference.new, place, reader)
        is_read_by_claims = is_balanced and len(after) > 1 and after[1:] == before[1:]
        if is_required and not is_read_by_claims:
            reader.pins.corrected_lines.setdefault(cause, []).append((index, before[0], []))
        for pinned, _, corrected in reader.pins.corrected_lines.get(cause, ()):
            if pinned == index:
                corrected[:] = sorted({*corrected, *after} - {*before})


def _pin_senses(reader: Reader) -> None:
    for key, spot in reader.spots.items():
        with suppress(InputError):
            if tokens_key(spot) != reader.pins.places[key].tokens and reader.reads_otherwise(spot):
                known = reader.pins.corrections.setdefault(key, [])
                known += [] if reader.sense(spot) in known else [reader.sense(spot)]


def _pin_versions(original: Reader, reader: Reader, causes: dict[Difference, list[str]]) -> None:
    """Of the claims that cannot be read after an edit, and those that have other remedies."""
    for claim in load_claims():
        units = {at: reader.locator.counterpart(at) for at in reader.pinned_units(claim.id)}
        place = reader.places[claim.id]
        if not all(units.values()) or reader.is_untouched(claim):
            continue
        if not (place.remedies or reader.parse(claim).reason):
            continue
        meaning = partial(meaning_of, place=place)
        corrected = {
            entry.unit
            for change, keys in causes.items()
            if claim.id in keys
            for entry in change.old
        }
        known = {(at, said): kind for at, said, kind in reader.pins.versions.get(claim.id, ())}
        for index, unit in units.items():
            known.setdefault((index, meaning(original.locator.units[index])), ORIGINAL)
            known.setdefault((index, meaning(unit)), CORRECTED if index in corrected else EDITED)
        reader.pins.versions[claim.id] = [(*key, kind) for key, kind in known.items()]


def _unit_at(units: list[Unit], origin: Origin) -> tuple[int, str]:
    """The last one that starts before the end of this token, and its meaning."""
    index = max(index for index, unit in enumerate(units) if unit.origin.start < origin.end)
    return index, meaning_of(units[index], IN_A_GAP)
