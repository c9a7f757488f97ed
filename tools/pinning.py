"""Pins each place in the version that we transcribed: the statement nearest its line that fits."""

from collections.abc import Iterator

from toptwo_sym.checker.syntax.latex.normalisation import normalised
from toptwo_sym.checker.syntax.latex.tokens import texts, tokenize
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.baseline.pins import Pin, Pins
from toptwo_sym.manuscript.changes.differences import unread_hashes
from toptwo_sym.manuscript.inventory.chains import Tokens
from toptwo_sym.manuscript.inventory.pieces import PROSE, STATEMENT, inventory_of, line_sums
from toptwo_sym.manuscript.inventory.units import Unit, digest
from toptwo_sym.manuscript.inventory.wording import wording
from toptwo_sym.manuscript.locating.holes import Spot, number_spot
from toptwo_sym.manuscript.locating.locator import fits_of, is_named, meaning_of
from toptwo_sym.manuscript.locating.reading import Reader, each_place, tokens_key
from toptwo_sym.manuscript.places import Place

REACH = 12  # lines between a place's `line` and its statement


def pin_all(units: list[Unit], places: dict[str, Place]) -> tuple[Pins, dict[str, str]]:
    """The pins, and for each place that could not be pinned or read, the reason."""
    keys = [
        [unit.key, *(formula.key for formula in unit.formulas if not unit.is_display)]
        for unit in units
    ]
    pins, faults = Pins(keys, [unit.region for unit in units], [[] for _ in units]), {}
    for index, piece in enumerate(inventory_of(units)):
        pins.pieces[piece.unit].append(piece.key)
        if sums := line_sums(piece.tokens):
            pins.lines[str(index)] = sums
        if piece.key[0] in (STATEMENT, PROSE):
            pins.wordings[str(index)] = str(wording(units[piece.unit].prose))
    spans = [_lines(unit.tokens) for unit in units]
    for key, place in each_place(places.values()).items():
        try:
            pins.places[key] = _pin(units, spans, place)
        except InputError as error:
            faults[key] = str(error)
    for key, place in places.items():
        lines = (*(() if place.is_read else (place.line,)), *place.watch)
        lines += tuple(line for definition in place.let.values() for line in definition.watch)
        found = dict.fromkeys(index for line in lines for index in _watched(spans, str(line)))
        if found:
            pins.watches[key] = [
                (index, units[index].fingerprint, meaning_of(units[index], place))
                for index in found
            ]
    reader = Reader(units, pins, places)
    for key, spot in reader.spots.items():
        pins.places[key] = pin = pins.places[key]._replace(tokens=tokens_key(spot))
        try:
            pins.places[key] = pin = pin._replace(context=reader.context(spot))
            pins.places[key] = pin._replace(
                reading=digest(repr(reader.fields(spot))), sense=reader.sense(spot)
            )
        except InputError as error:
            faults[key] = str(error)
    for index, piece in enumerate(reader.locator.inventory):
        if hashes := unread_hashes(piece, reader):
            pins.unread[str(index)] = hashes
    return pins, faults


def _lines(tokens: Tokens) -> tuple[int, int]:
    lines = [token.origin.line for token in tokens] or [0]
    return min(lines), max(lines)


def _distance(span: tuple[int, int], line: int) -> int:
    return max(span[0] - line, line - span[1], 0)


def _watched(spans: list[tuple[int, int]], line: str) -> list[int]:
    """The units on a line, or else the next one. `120.2` is the second of them alone."""
    number, _, nth = line.partition(".")
    found = [index for index, span in enumerate(spans) if not _distance(span, int(number))]
    found = found or [index for index, span in enumerate(spans) if span[0] > int(number)][:1]
    return found[int(nth) - 1 : int(nth)] if nth else found


def _pin(units: list[Unit], spans: list[tuple[int, int]], place: Place) -> Pin:
    near = [index for index, span in enumerate(spans) if _distance(span, place.line) <= REACH]
    search = _numbers if place.number else _formulas
    found = [
        (_remoteness(spot), index, spot) for index in near for spot in search(place, units[index])
    ]
    if not found:
        raise InputError(f"nothing within {REACH} lines of line {place.line} fits")
    least = min(remoteness for remoteness, _, _ in found)
    nearest = [(index, spot) for remoteness, index, spot in found if remoteness == least]
    if len(nearest) > 1 and not 0 < place.nth <= len(nearest):
        raise InputError(f"{len(nearest)} fits are equally near line {place.line}; give nth")
    index, spot = nearest[place.nth - 1 if len(nearest) > 1 else 0]
    unit, formula, positions = spot.unit, spot.formula, list(spot.fit.positions)
    if formula is None:
        return Pin(index, 0, positions, len(unit.numbers), [], [])
    others = (rival for other in units if other.region == unit.region for rival in other.formulas)
    rivals = sorted(
        {rival.key for rival in others if rival is not formula and fits_of(place, rival)}
    )
    size, part = len(formula.chain.members), unit.formulas.index(formula)
    if not is_named(place):
        rivals = []
    return Pin(index, part, positions, size, list(formula.labels), rivals)


def _remoteness(spot: Spot) -> tuple[int, bool, int]:
    """Nearest is the statement on the line, then one without a factor, then the nearest holes."""
    holes = [token for tokens in spot.fit.holes.values() for token in tokens]
    whole, line = spot.formula.tokens if spot.formula else holes, spot.place.line
    return _distance(_lines(whole), line), bool(spot.fit.factor), _distance(_lines(holes), line)


def _formulas(place: Place, unit: Unit) -> Iterator[Spot]:
    wanted = " ".join(texts(normalised(tokenize(place.holding))))
    formulas = (formula for formula in unit.formulas if wanted in " ".join(texts(formula.tokens)))
    return (
        Spot(place, unit, formula, fit) for formula in formulas for fit in fits_of(place, formula)
    )


def _numbers(place: Place, unit: Unit) -> Iterator[Spot]:
    printed, positions = ["".join(texts(tokens)) for tokens in unit.numbers], []
    for number in place.number:
        digits, _, nth = number.partition("@")
        found = [index for index, text in enumerate(printed) if text == digits]
        positions += found[int(nth or 1) - 1 :][:1]
    if len(positions) == len(place.number):
        yield number_spot(place, unit, positions)
