"""Reads each claim from a manuscript: located, parsed and filled in, or else watched."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ...checker.claims.files import Claim
from ...checker.syntax.latex.tokens import Origin, PlacedError
from ...errors import InputError
from ..baseline.pins import CORRECTED, ORIGINAL, Pins, Sense, load_pins
from ..baseline.renamed_symbols import Renaming, undo_renamings
from ..inventory.units import Unit, digest, fingerprint, units_of
from ..places import Place, head_of, load_places
from ..source.document import FileName, Manuscript, read_manuscript
from ..source.files import SourceFile
from .holes import Fields, Spot, consumed, cuts, filled, parsed, read_range, watched
from .locator import Locator, PlaceNotFound, is_named, meaning_of
from .meaning import spellings, value_hash

_LEAST_IN_COMMON = 40  # sentences and displays, for a paper whose labels are all new
_NOWHERE = Origin("", 1, 0, 0)


@dataclass(frozen=True)
class Reading:
    """A claim as the manuscript has it. `differs` is from the version that we transcribed.

    `spots` are its own place and those of its definitions. `origin` is where to point: at what
    has changed, if anything has. `reworded` says that a sentence which it rests on has other words.
    """

    claim: Claim
    source: str
    origin: Origin
    differs: bool = False
    reason: str = ""
    spots: tuple[Spot, ...] = ()
    reworded: bool = False


class Reader:
    def __init__(
        self,
        units: list[Unit],
        pins: Pins,
        places: dict[str, Place],
        start: Origin = _NOWHERE,
        renamings: Sequence[Renaming] = (),
        manuscript: Manuscript | None = None,
    ) -> None:
        self.start, self.renamings, self.manuscript = start, renamings, manuscript
        self.unfollowed = manuscript.unfollowed if manuscript else ()
        self.locator, self.pins, self.places = Locator(units, pins), pins, places
        self.spots: dict[str, Spot] = {}
        self.losses: dict[str, PlaceNotFound] = {}
        self.masked: set[int] = set()
        self.files: dict[str, SourceFile] = {}  # for excerpts
        self._fields: dict[str, Fields] = {}
        for key, place in each_place(places.values()).items():
            try:
                self.spots[key] = self.locator.find(place, pins.places[key])
            except KeyError:
                self.losses[key] = PlaceNotFound("missing", "its place is not pinned", None)
            except PlaceNotFound as loss:
                self.losses[key] = loss
        for spot in self.spots.values():
            with suppress(InputError):  # reported when the claim is read
                self.masked.update(map(id, parsed(spot)))

    @cached_property
    def readers(self) -> dict[int, list[str]]:
        """For the `id` of each token that a place accounts for, the claims that read it."""
        tokens: dict[str, set[int]] = {}
        for key, spot in self.spots.items():
            with suppress(InputError):
                tokens[key] = consumed(spot)
        found: dict[int, list[str]] = {}
        for claim_id, place in self.places.items():
            for key in each_place([place]):
                for token in tokens.get(key, ()):
                    found.setdefault(token, []).append(claim_id)
        return found

    def pinned_units(self, claim_id: str) -> list[int]:
        """The sentences and displays that the claim rests on, as their indices in the pins."""
        pins = (self.pins.places.get(key) for key in each_place([self.places[claim_id]]))
        watched = (index for index, *_ in self.pins.watches.get(claim_id, ()))
        return list(dict.fromkeys((*(pin.unit for pin in pins if pin), *watched)))

    def is_reworded_prose(self, claim: Claim) -> bool:
        """Whether the claim is our reading of sentences that are no longer those we transcribed."""
        units, place = self.pinned_units(claim.id), self.places[claim.id]
        is_our_reading = not place.is_read or (place.in_part and claim.standing == "reading")
        is_prose = is_our_reading and not any(map(self.pins.is_display, units))
        return is_prose and any(map(self._has_changed, units))

    def _has_changed(self, sentence: int) -> bool:
        unit = self.locator.counterpart(sentence)
        _, *pinned = self.pins.units[sentence]
        has_same_formulas = unit is not None and [it.key for it in unit.formulas] == pinned
        return self.locator.is_reworded(sentence) or not has_same_formulas

    def origin_near(self, piece: int) -> Origin:
        """Of what stands last before the place of a pinned piece."""
        earlier = filter(None, map(self.locator.successor, range(piece, -1, -1)))
        return next((found.tokens[-1].origin for found in earlier), self.start)

    def passage_hash(self, claim_id: str) -> str:
        """Of the mathematics that now stands where the claim's stood."""
        units = map(self.locator.counterpart, self.pinned_units(claim_id))
        return digest(" ".join(unit.fingerprint if unit else "" for unit in units))

    def context(self, spot: Spot) -> str:
        """What another claim reads is judged there, so it is not watched here."""
        always, unless_read = watched(spot)
        return digest(fingerprint(always) + fingerprint(unless_read, self.masked))

    def fields(self, spot: Spot) -> Fields:
        if spot.place.key not in self._fields:
            fields = filled(spot)
            if spot.place.range:
                fields["where"][spot.place.range] = read_range(spot)
            self._fields[spot.place.key] = fields
        return self._fields[spot.place.key]

    def sense(self, spot: Spot) -> Sense:
        fields = self.fields(spot)
        setting = [value_hash(fields["subject"])]
        for name, values in fields["where"].items():  # a range counts as it is written
            setting += (name, value_hash(values) if isinstance(values, str) else repr(values))
        return Sense(value_hash(fields["printed"]), digest(" ".join(setting)), _spellings(spot))

    def reads_otherwise(self, spot: Spot) -> bool:
        """Whether it gives other fields than it did, or the same ones from other symbols."""
        pin = self.pins.places[spot.place.key]
        has_same_tokens = tokens_key(spot) == pin.tokens
        if has_same_tokens and not pin.reading:  # misprinted past parsing, as we found it
            return False
        if digest(repr(self.fields(spot))) != pin.reading:
            return True
        return not (has_same_tokens or {*_spellings(spot)} <= {*pin.sense.spellings})

    def is_untouched(self, claim: Claim) -> bool:
        """Whether all that the claim depends on has the pinned tokens. Nothing is parsed."""
        with suppress(PlaceNotFound, InputError):
            spots, units = self._located(claim)
            return bool(spots or units) and all(map(self._is_as_pinned, spots.values()))
        return False

    def _is_as_pinned(self, spot: Spot) -> bool:
        pin = self.pins.places[spot.place.key]
        return (tokens_key(spot), self.context(spot)) == (pin.tokens, pin.context)

    def read(self, claim: Claim) -> Reading:
        reading = self.parse(claim)
        if reading.reason and (versions := self.our_versions(claim.id)):
            mended = with_correction(claim) if CORRECTED in versions else claim
            reading = _reading(mended, "patched", reading.origin, True)
        reworded = any(map(self.locator.is_reworded, self.pinned_units(claim.id)))
        return replace(reading, reworded=reworded)

    def our_versions(self, claim_id: str) -> set[str]:
        """Those of the units on which a claim rests, if each is known and we have edited one."""
        known = {
            (index, meaning): kind for index, meaning, kind in self.pins.versions.get(claim_id, ())
        }
        found = set()
        for index in self.pinned_units(claim_id):
            unit = self.locator.counterpart(index) if known else None
            if not (unit and (kind := known.get((index, meaning_of(unit, self.places[claim_id]))))):
                return set()
            found.add(kind)
        return found - {ORIGINAL}

    def parse(self, claim: Claim) -> Reading:
        """As `read`, but without regard to the versions that we know."""
        try:
            spots, units = self._located(claim)
        except PlaceNotFound as loss:
            origin = loss.unit.origin if loss.unit else self.start
            return _reading(claim, loss.source, origin, True, loss.reason)
        changed, source = [], "read" if "" in spots else "unchanged"
        for name, spot in spots.items():
            pin = self.pins.places[spot.place.key]
            if not pin.reading and pin.tokens == tokens_key(spot):
                source = source if name else "unchanged"  # misprinted past parsing, as we found it
                continue
            try:
                fields = self.fields(spot)
                if self.context(spot) != pin.context:
                    raise InputError("a condition or an unread part of it has changed")
            except InputError as error:
                reason = f"not read: {cause_of(error)}"
                return _reading(claim, "changed", origin_of(spot), True, reason, (spot,))
            claim = _with_definition(claim, name, fields) if name else _with_fields(claim, fields)
            if self.reads_otherwise(spot):
                changed.append(origin_of(spot))
        own = origin_of(spots[""]) if "" in spots else units[0].origin
        source = "read" if changed else source
        return _reading(
            claim, source, changed[0] if changed else own, bool(changed), "", (*spots.values(),)
        )

    def _located(self, claim: Claim) -> tuple[dict[str, Spot], list[Unit]]:
        """The claim's own spot under "", those of its definitions, and its watched units."""
        place = self.places[claim.id]
        if not (place.is_read or claim.id in self.pins.watches):
            raise PlaceNotFound("missing", "its place is not pinned", None)
        spots = {
            name: self._spot(part)
            for name, part in {"": place, **place.let}.items()
            if part.is_read
        }
        return spots, [
            self.locator.watch(place, *pinned) for pinned in self.pins.watches.get(claim.id, ())
        ]

    def _spot(self, place: Place) -> Spot:
        if place.key in self.losses:
            raise self.losses[place.key]
        return self.spots[place.key]


def read_and_locate(path: FileName | Sequence[FileName]) -> Reader:
    return reader_of(read_manuscript(path))


def reader_of(manuscript: Manuscript) -> Reader:
    """Locates every place. A manuscript that has none of them in its passage is refused."""
    name = next(iter(manuscript.files))
    manuscript, renamings = undo_renamings(manuscript, load_pins())
    start = Origin(name, 1, 0, 0)
    reader = Reader(units_of(manuscript), load_pins(), load_places(), start, renamings, manuscript)
    reader.files = manuscript.files
    in_passage = (
        is_named(spot.place)
        and spot.unit.region == reader.pins.regions[reader.pins.places[key].unit]
        for key, spot in reader.spots.items()
    )
    if not any(in_passage) and len(reader.locator.successors) < _LEAST_IN_COMMON:
        raise InputError(f"{name} is not the top-two paper: none of its formulas is found there")
    return reader


def _reading(
    claim: Claim,
    source: str,
    origin: Origin,
    differs: bool,
    reason: str = "",
    spots: tuple[Spot, ...] = (),
) -> Reading:
    return Reading(replace(claim, line=origin.line), source, origin, differs, reason, spots)


def with_correction(claim: Claim) -> Claim:
    assert claim.erratum is not None
    return replace(claim, printed=claim.erratum.correction, where=claim.where | claim.erratum.where)


def _spellings(spot: Spot) -> list[str]:
    runs = [run for cut in cuts(spot).values() for run in (cut.before, cut.tokens, cut.after)]
    return spellings([*runs, *(spot.fit.factor or ())], spot.place)


def tokens_key(spot: Spot) -> str:
    return spot.formula.key if spot.formula else spot.unit.fingerprint


def each_place(places: Iterable[Place]) -> dict[str, Place]:
    """The places that are read, those of definitions too."""
    return {
        part.key: part for place in places for part in (place, *place.let.values()) if part.is_read
    }


def origin_of(spot: Spot) -> Origin:
    """Where the statement starts, or in a matrix, a sentence or a longer chain, the value."""
    with suppress(InputError, IndexError, StopIteration):
        value = next(iter(cuts(spot).values()))
        if value.rest or spot.fit.positions != (0, 1) or spot.formula is None:
            return value.tokens[0].origin
    return (spot.formula or spot.unit).tokens[0].origin


def cause_of(error: InputError) -> str:
    """The message without the `file:line` that it may start with."""
    return error.cause if isinstance(error, PlacedError) else str(error)


def _with_fields(claim: Claim, fields: Fields) -> Claim:
    printed, subject = fields["printed"] or claim.printed, fields["subject"] or claim.subject
    return replace(claim, printed=printed, subject=subject, where=claim.where | fields["where"])


def _with_definition(claim: Claim, name: str, fields: Fields) -> Claim:
    return replace(claim, let=claim.let | {head_of(claim, name): fields["printed"]})
