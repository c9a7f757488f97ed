"""Finds each pinned place again in a revised manuscript.

A sentence or display is known by its key or by its neighbours, and a reworded sentence by its
formulas and numbers. Failing that, a pattern that names its subject may take the only new statement
of its passage that fits.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property

from ...checker.syntax.latex.tokens import SPACE, Token
from ..baseline.pins import Pin, Pins
from ..inventory.alignment import Alignment
from ..inventory.patterns import Fit, names_its_subject, pattern_of
from ..inventory.pieces import Piece, inventory_of
from ..inventory.units import Formula, Unit, digest, fingerprint
from ..places import Place
from .holes import Spot, number_spot
from .meaning import formula_hash

_SHORTEST_PASSAGE = 4  # pieces; fewer that move may have been swapped within a sentence


class PlaceNotFound(Exception):
    """A place is `changed` or `missing`. `unit` is the nearest that we can point at."""

    def __init__(self, source: str, reason: str, unit: Unit | None) -> None:
        super().__init__(reason)
        self.source, self.reason, self.unit = source, reason, unit


def fits_of(place: Place, formula: Formula) -> list[Fit]:
    """How the first of the place's patterns that fits the formula does so."""
    found = (formula.fits(pattern, place.start, place.member) for pattern in place.pattern)
    return next(filter(None, found), [])


def is_named(place: Place) -> bool:
    return all(names_its_subject(pattern_of(pattern)) for pattern in place.pattern)


class Locator:
    def __init__(self, units: list[Unit], pins: Pins) -> None:
        self.units, self.pins = units, pins
        alignment = Alignment([keys[0] for keys in pins.units], [unit.key for unit in units])
        self.successors = alignment.same | alignment.edited()
        self.known = {key for keys in pins.units for key in keys}
        self.old_counts = Counter(keys[0] for keys in pins.units)
        self.regions: dict[str, list[Unit]] = defaultdict(list)
        self.keyed: dict[str, list[Unit]] = defaultdict(list)
        for unit in units:
            self.keyed[unit.key].append(unit)
            for name in {
                unit.region,
                *(label for formula in unit.formulas for label in formula.labels),
            }:
                self.regions[name].append(unit)

    @cached_property
    def inventory(self) -> list[Piece]:
        return inventory_of(self.units)

    @cached_property
    def _piece_successors(self) -> dict[int, int]:
        """Of the pinned pieces, edited or not, that have kept their order."""
        alignment = Alignment(self.pins.piece_keys, [piece.key for piece in self.inventory])
        found = alignment.same | alignment.edited(kind_length=1)
        for run in alignment.moved():
            if len(run) < _SHORTEST_PASSAGE:
                for index in run:
                    del found[index]
        return found

    def successor(self, index: int) -> Piece | None:
        """The piece that stands where a pinned one stood."""
        position = self._piece_successors.get(index)
        return None if position is None else self.inventory[position]

    def counterpart(self, index: int) -> Unit | None:
        """The unit that stands where a pinned one stood."""
        unit = self._in_its_place(index)
        if self.pins.is_display(index) or (unit and unit.key == self.pins.units[index][0]):
            return unit
        return self._gathered_mathematics(index) or unit

    def is_reworded(self, index: int) -> bool:
        unit = self._in_its_place(index)
        is_same = unit is not None and unit.key == self.pins.units[index][0]
        return not (is_same or self.pins.is_display(index))

    def _gathered_mathematics(self, index: int) -> Unit | None:
        """A sentence's mathematics, in whichever sentences it stands now."""
        found = [
            self._piece_successors.get(position) for position in self.pins.mathematics_of(index)
        ]
        pieces = [self.inventory[position] for position in found if position is not None]
        if not pieces or len(pieces) < len(found):
            return None
        gap = Token(SPACE, pieces[0].tokens[0].origin)
        tokens = [token for piece in pieces for token in (*piece.tokens, gap)]
        formulas = tuple(piece.formula for piece in pieces if piece.formula)
        unit = self.units[pieces[0].unit]
        return replace(unit, tokens=tokens, formulas=formulas, is_display=False, prose=())

    def _in_its_place(self, index: int) -> Unit | None:
        if index in self.successors:
            return self.units[self.successors[index]]
        key, region = self.pins.units[index][0], self.pins.regions[index]
        if self.old_counts[key] > 1:
            return None
        copies = [unit for unit in self.keyed.get(key, ()) if unit.region == region]
        return copies[0] if len({copy.fingerprint for copy in copies}) == 1 else None

    def lost(self, index: int, reason: str = "the passage has changed") -> PlaceNotFound:
        if unit := self.counterpart(index):
            return PlaceNotFound("changed", reason, unit)
        region = self.regions.get(self.pins.regions[index], [])
        earlier = range(index - 1, index - 6, -1)
        near = [self.successors[before] for before in earlier if before in self.successors]
        unit = (
            self.units[min(near[0] + 1, len(self.units) - 1)] if near else next(iter(region), None)
        )
        if near and unit and unit.key not in self.known:
            return PlaceNotFound("changed", reason, unit)
        return PlaceNotFound("missing", "the passage was not found", unit)

    def watch(self, place: Place, index: int, tokens: str, meaning: str) -> Unit:
        """The pinned unit, if its mathematics has the same tokens or at least says the same."""
        unit = self.counterpart(index)
        if not self.pins.mathematics_of(index):
            loss = self.lost(index)
            if loss.source == "changed" and loss.unit:
                return loss.unit
            raise loss
        if unit and unit.fingerprint == tokens:
            return unit
        if unit and meaning_of(unit, place) == meaning:
            return unit
        raise self.lost(index)

    def find(self, place: Place, pin: Pin) -> Spot:
        keys, unit = self.pins.units[pin.unit], self.counterpart(pin.unit)
        if place.number:
            if unit is None or len(unit.numbers) != pin.size:
                raise self.lost(pin.unit)
            if unit.key != keys[0] and not unit.formulas and unit.fingerprint != pin.tokens:
                raise self.lost(pin.unit, "its words and its numbers have both changed")
            return number_spot(place, unit, pin.positions)
        if (
            unit
            and unit.is_display == self.pins.is_display(pin.unit)
            and pin.part < len(unit.formulas)
        ):
            formula = unit.formulas[pin.part]
            is_another = unit.key != keys[0] and formula.key in pin.rivals
            is_same_passage = unit.key == keys[0] or unit.is_display or formula.key == pin.tokens
            if is_same_passage and not is_another and (fit := _chosen(place, pin, formula)):
                return Spot(place, unit, formula, fit)
        if not is_named(place):
            raise self.lost(pin.unit)
        return self._search_passage(place, pin, keys[pin.part + 1] if len(keys) > 1 else keys[0])

    def _search_passage(self, place: Place, pin: Pin, key: str) -> Spot:
        """The only statement of the passage that fits, and is no other pinned statement."""
        names = [*pin.labels, self.pins.regions[pin.unit]]
        units = dict.fromkeys(unit for name in names for unit in self.regions.get(name, ()))
        formulas = [(unit, formula) for unit in units for formula in unit.formulas]
        spots = [
            Spot(place, unit, formula, fit)
            for unit, formula in formulas
            if (formula.key == key or formula.key not in pin.rivals)
            and (fit := _chosen(place, pin, formula))
        ]
        labelled = [
            spot for spot in spots if spot.formula and {*spot.formula.labels} & {*pin.labels}
        ]
        same = [spot for spot in spots if spot.formula and spot.formula.key == key]
        if len(same) == 1 and key not in pin.rivals:
            return same[0]
        if len(labelled) == 1:
            return labelled[0]
        if (
            len(spots) == 1
            and {formula.key for _, formula in formulas} >= {*pin.rivals} - {key}
            and not same
        ):
            return spots[0]
        if spots:
            lines = ", ".join(str(spot.unit.origin.line) for spot in spots[:5])
            reason = f"it cannot be told which statement is meant (lines {lines})"
            raise PlaceNotFound("changed", reason, self.counterpart(pin.unit) or spots[0].unit)
        raise self.lost(pin.unit, "the statement has another form now")


def _chosen(place: Place, pin: Pin, formula: Formula) -> Fit | None:
    """In a chain that has grown or shrunk, only its two ends are still known."""
    found, size = fits_of(place, formula), len(formula.chain.members)
    if size == pin.size:
        return next((fit for fit in found if list(fit.positions) == pin.positions), None)
    has_both_ends = pin.positions == [0, pin.size - 1] and place.member in (None, -1)
    return found[0] if has_both_ends and len(found) == 1 else None


def meaning_of(unit: Unit, place: Place) -> str:
    """A hash of what a unit says to a claim, so that respelling its formulas is no change."""
    formulas = {id(formula.tokens) for formula in unit.formulas}
    parts = [fingerprint(tokens) for tokens in unit.mathematics if id(tokens) not in formulas]
    for formula in unit.formulas:
        parts += (formula_hash(formula.tokens, place), fingerprint(formula.conditions))
    return digest(" ".join(parts))
