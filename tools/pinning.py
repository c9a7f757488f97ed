"""Pins each place in the version that we transcribed: the statement nearest its line that fits."""

from collections.abc import Iterator

from toptwo_sym.checker.claims.files import load_claims
from toptwo_sym.checker.syntax.latex.normalisation import normalised
from toptwo_sym.checker.syntax.latex.tokens import texts, tokenize
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.baseline.pins import Pin, Pins
from toptwo_sym.manuscript.changes.differences import differences, signature, unread_hashes
from toptwo_sym.manuscript.changes.reviews import Review
from toptwo_sym.manuscript.inventory.chains import Tokens
from toptwo_sym.manuscript.inventory.pieces import inventory_of, line_sums
from toptwo_sym.manuscript.inventory.units import Unit, digest, units_of
from toptwo_sym.manuscript.locating.holes import Spot, notation_of, number_spot
from toptwo_sym.manuscript.locating.locator import fits_of, is_named, meaning_of
from toptwo_sym.manuscript.locating.reading import Reader, each_place, tokens_key
from toptwo_sym.manuscript.patch.building import patch_for
from toptwo_sym.manuscript.patch.edits import load_edits
from toptwo_sym.manuscript.patch.splices import Splice, spliced
from toptwo_sym.manuscript.places import Place
from toptwo_sym.manuscript.source.document import Manuscript, read_manuscript

REACH = 12  # lines between a place's `line` and its statement


def pin_all(units: list[Unit], places: dict[str, Place]) -> tuple[Pins, dict[str, str]]:
    """The pins, and for each place that could not be pinned or read, the reason."""
    keys = [
        [it.key, *(formula.key for formula in it.formulas if not it.is_display)] for it in units
    ]
    pins, faults = Pins(keys, [it.region for it in units], [[] for _ in units]), {}
    for index, piece in enumerate(inventory_of(units)):
        pins.pieces[piece.unit].append(piece.key)
        if sums := line_sums(piece.tokens):
            pins.lines[str(index)] = sums
    spans = [_lines(it.tokens) for it in units]
    for key, place in each_place(places.values()).items():
        try:
            pins.places[key] = _pin(units, spans, place)
        except InputError as error:
            faults[key] = str(error)
    for key, place in places.items():
        lines = (*(() if place.is_read else (place.line,)), *place.watch)
        lines += tuple(line for it in place.let.values() for line in it.watch)
        found = dict.fromkeys(index for it in lines for index in _watched(spans, str(it)))
        if found:
            pins.watches[key] = [
                (it, units[it].fingerprint, meaning_of(units[it], notation_of(place)))
                for it in found
            ]
    reader = Reader(units, pins, places)
    for key, spot in reader.spots.items():
        pins.places[key] = pin = pins.places[key]._replace(tokens=tokens_key(spot))
        try:
            pins.places[key] = pin = pin._replace(context=reader.context(spot))
            pins.places[key] = pin._replace(reading=digest(repr(reader.fields(spot))))
        except InputError as error:
            faults[key] = str(error)
    for index, piece in enumerate(reader.locator.inventory):
        if hashes := unread_hashes(piece, reader):
            pins.unread[str(index)] = hashes
    return pins, faults


def pin_patch(manuscript: Manuscript, pins: Pins, places: dict[str, Place]) -> None:
    """Adds to the pins what our own patch makes of the paper, so that an audit knows it."""

    def read(version: Manuscript) -> Reader:
        return Reader(units_of(version), pins, places)

    [file] = manuscript.files.values()
    by_cause = patch_for(manuscript, load_claims(), load_edits(), read).splices
    splices = sorted({it for own in by_cause.values() for it in own})
    reader = read(read_manuscript(manuscript.path, {file.name: spliced(file.text, splices)}))
    spans = _spans_after(splices)
    for difference in differences(reader, Review().entries(pins))[0]:
        origins = [it.origin for it in difference.new.tokens] if difference.new else []
        start = min(it.start for it in origins or [difference.origin])
        end = max(it.end for it in origins or [difference.origin])
        gaps = {it: max(first - end, start - last, 0) for it, (first, last) in spans.items()}
        nearest = {it for it, gap in gaps.items() if gap == min(gaps.values())}
        pins.edits[signature(difference)] = sorted(
            key for key in by_cause if by_cause[key] & nearest
        )
    for claim in load_claims():
        is_there = all(map(reader.locator.counterpart, reader.pinned_units(claim.id)))
        if reader.read(claim).reason and is_there:
            pins.patched[claim.id] = reader.passage_hash(claim.id)


def _spans_after(splices: list[Splice]) -> dict[Splice, tuple[int, int]]:
    """Where the text of each splice stands once all are made."""
    spans, shift = {}, 0
    for splice in splices:
        spans[splice] = splice.start + shift, splice.start + shift + len(splice.text)
        shift += len(splice.text) - (splice.end - splice.start)
    return spans


def _lines(tokens: Tokens) -> tuple[int, int]:
    lines = [it.origin.line for it in tokens] or [0]
    return min(lines), max(lines)


def _distance(span: tuple[int, int], line: int) -> int:
    return max(span[0] - line, line - span[1], 0)


def _watched(spans: list[tuple[int, int]], line: str) -> list[int]:
    """The units on a line, or else the next one. `120.2` is the second of them alone."""
    number, _, nth = line.partition(".")
    found = [index for index, it in enumerate(spans) if not _distance(it, int(number))]
    found = found or [index for index, it in enumerate(spans) if it[0] > int(number)][:1]
    return found[int(nth) - 1 : int(nth)] if nth else found


def _pin(units: list[Unit], spans: list[tuple[int, int]], place: Place) -> Pin:
    near = [index for index, it in enumerate(spans) if _distance(it, place.line) <= REACH]
    search = _numbers if place.number else _formulas
    found = [(_remoteness(spot), it, spot) for it in near for spot in search(place, units[it])]
    if not found:
        raise InputError(f"nothing within {REACH} lines of line {place.line} fits")
    nearest = [it[1:] for it in found if it[0] == min(it[0] for it in found)]
    if len(nearest) > 1 and not 0 < place.nth <= len(nearest):
        raise InputError(f"{len(nearest)} fits are equally near line {place.line}; give nth")
    index, spot = nearest[place.nth - 1 if len(nearest) > 1 else 0]
    unit, formula, positions = spot.unit, spot.formula, list(spot.fit.positions)
    if formula is None:
        return Pin(index, 0, positions, len(unit.numbers), [], [])
    others = (it for other in units if other.region == unit.region for it in other.formulas)
    rivals = sorted({it.key for it in others if it is not formula and fits_of(place, it)})
    size, part = len(formula.chain.members), unit.formulas.index(formula)
    rivals *= is_named(place)
    return Pin(index, part, positions, size, list(formula.labels), rivals)


def _remoteness(spot: Spot) -> tuple[int, bool, int]:
    """Nearest is the statement on the line, then one without a factor, then the nearest holes."""
    holes = [token for it in spot.fit.holes.values() for token in it]
    whole, line = spot.formula.tokens if spot.formula else holes, spot.place.line
    return _distance(_lines(whole), line), bool(spot.fit.factor), _distance(_lines(holes), line)


def _formulas(place: Place, unit: Unit) -> Iterator[Spot]:
    wanted = " ".join(texts(normalised(tokenize(place.holding))))
    formulas = (it for it in unit.formulas if wanted in " ".join(texts(it.tokens)))
    return (Spot(place, unit, it, fit) for it in formulas for fit in fits_of(place, it))


def _numbers(place: Place, unit: Unit) -> Iterator[Spot]:
    printed, positions = ["".join(texts(it)) for it in unit.numbers], []
    for number in place.number:
        digits, _, nth = number.partition("@")
        found = [index for index, it in enumerate(printed) if it == digits]
        positions += found[int(nth or 1) - 1 :][:1]
    if len(positions) == len(place.number):
        yield number_spot(place, unit, positions)
