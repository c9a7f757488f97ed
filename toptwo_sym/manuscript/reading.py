"""Reads each claim from a manuscript: located, parsed and filled in, or else watched."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..formula.tex.tokens import Origin
from ..verify.loading import Claim
from .holes import Spot, cuts, filled, parsed, watched
from .locating import Locator, Lost
from .pins import Pins
from .places import Place
from .ranges import read_range
from .units import Unit, digest, fingerprint


@dataclass(frozen=True)
class Reading:
    """A claim as the manuscript has it. `differs` is from the version that we transcribed.

    `spots` are its own place and those of its definitions. `origin` is where to point: at what
    has changed, if anything has.
    """

    claim: Claim
    source: str
    origin: Origin | None
    differs: bool = False
    reason: str = ""
    spots: tuple[Spot, ...] = ()


class Reader:
    def __init__(self, units: list[Unit], pins: Pins, places: dict[str, Place]) -> None:
        self.locator, self.pins, self.places = Locator(units, pins), pins, places
        self.spots: dict[str, Spot] = {}
        self.losses: dict[str, Lost] = {}
        self.masked: set[int] = set()
        self._fields: dict[str, dict[str, Any]] = {}
        for key, place in each_place(places.values()).items():
            try:
                self.spots[key] = self.locator.find(place, pins.places[key])
            except KeyError:
                self.losses[key] = Lost("missing", "its place is not pinned", None)
            except Lost as loss:
                self.losses[key] = loss
        for spot in self.spots.values():
            with suppress(InputError):  # reported when the claim is read
                self.masked.update(map(id, parsed(spot)))

    def context(self, spot: Spot) -> str:
        """What another claim reads is judged there, so it is not watched here."""
        always, unless_read = watched(spot)
        return digest(fingerprint(always) + fingerprint(unless_read, self.masked))

    def fields(self, spot: Spot) -> dict[str, Any]:
        if spot.place.key not in self._fields:
            fields = filled(spot)
            if spot.place.range:
                fields["where"][spot.place.range] = read_range(spot)
            self._fields[spot.place.key] = fields
        return self._fields[spot.place.key]

    def read(self, claim: Claim) -> Reading:
        place = self.places[claim.id]
        try:
            spots = {
                name: self._spot(it) for name, it in {"": place, **place.let}.items() if it.is_read
            }
            units = [self.locator.watch(*it) for it in self.pins.watches.get(claim.id, ())]
        except Lost as loss:
            return Reading(claim, loss.source, loss.unit and loss.unit.origin, True, loss.reason)
        if not (spots or units):
            return Reading(claim, "missing", None, True, "its place is not pinned")
        changed, source = [], "read" if place.is_read else "unchanged"
        for name, spot in spots.items():
            if self.pins.places[spot.place.key].reading == (spot.formula or spot.unit).key:
                source = source if name else "unchanged"  # misprinted past parsing, as we found it
                continue
            try:
                fields = self.fields(spot)
                if self.context(spot) != self.pins.places[spot.place.key].context:
                    raise InputError("the text around it has changed")
            except InputError as error:
                reason = (
                    f"not read: {str(error).split(': ', 1)[-1] if _is_placed(error) else error}"
                )
                return Reading(claim, "changed", origin_of(spot), True, reason, (spot,))
            claim = _with_definition(claim, name, fields) if name else _with_fields(claim, fields)
            if digest(repr(fields)) != self.pins.places[spot.place.key].reading:
                changed.append(origin_of(spot))
        own = origin_of(spots[""]) if place.is_read else units[0].origin
        source = "read" if changed else source
        return Reading(claim, source, [*changed, own][0], bool(changed), "", tuple(spots.values()))

    def _spot(self, place: Place) -> Spot:
        if place.key in self.losses:
            raise self.losses[place.key]
        return self.spots[place.key]


def each_place(places: Iterable[Place]) -> dict[str, Place]:
    """The places that are read, those of definitions too."""
    return {it.key: it for place in places for it in (place, *place.let.values()) if it.is_read}


def origin_of(spot: Spot) -> Origin:
    """Where the statement starts, or in a matrix, a sentence or a longer chain, the value."""
    with suppress(InputError, IndexError):
        value = list(cuts(spot).values())[0]
        if value.rest or spot.fit.positions != (0, 1) or spot.formula is None:
            return value.tokens[0].origin
    return (spot.formula or spot.unit).tokens[0].origin


def _is_placed(error: InputError) -> bool:
    return str(error).split(": ", 1)[0].rpartition(":")[2].isdigit()


def _with_fields(claim: Claim, fields: dict[str, Any]) -> Claim:
    printed, subject = fields["printed"] or claim.printed, fields["subject"] or claim.subject
    return replace(claim, printed=printed, subject=subject, where=claim.where | fields["where"])


def _with_definition(claim: Claim, name: str, fields: dict[str, Any]) -> Claim:
    heads = [it for it in claim.let if it.partition("(")[0].strip() == name] or [name]
    return replace(claim, let=claim.let | {heads[0]: fields["printed"]})
