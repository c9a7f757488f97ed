"""Finds each pinned place again in a revised manuscript.

Units whose key is unique in both versions are anchors, wherever they have moved. What lies between
two anchors is compared in order, so an edited unit is known by its neighbours. Failing that, a
pattern that names its subject may take the only new statement of its passage that fits.
"""

from collections import Counter, defaultdict
from difflib import SequenceMatcher
from itertools import pairwise

from .holes import Spot, notation_of, number_spot
from .meanings import meaning_of
from .patterns import Fit, names_its_subject, pattern_of
from .pins import Pin, Pins
from .places import Place
from .units import Formula, Unit

_LONGEST_GAP = 300  # units; comparing a gap is quadratic


class Lost(Exception):
    """A place is `changed` or `missing`. `unit` is the nearest that we can point at."""

    def __init__(self, source: str, reason: str, unit: Unit | None) -> None:
        super().__init__(reason)
        self.source, self.reason, self.unit = source, reason, unit


def fits_of(place: Place, formula: Formula) -> list[Fit]:
    """How the first of the place's patterns that fits the formula does so."""
    found = (formula.fits(it, place.start, place.member) for it in place.pattern)
    return next(filter(None, found), [])


def is_named(place: Place) -> bool:
    return all(names_its_subject(pattern_of(it)) for it in place.pattern)


def counterparts(old: list[str], new: list[str]) -> dict[int, int]:
    """For each old unit that is still there, edited or not, its new index."""
    old, new = ["start", *old, "end"], ["start", *new, "end"]
    once = {key for key, count in Counter(old).items() if count == 1}
    once &= {key for key, count in Counter(new).items() if count == 1}
    where = {key: index for index, key in enumerate(new) if key in once}
    anchors = [index for index, key in enumerate(old) if key in once]
    after = dict(pairwise(sorted(where.values())))
    before = {right: left for left, right in after.items()}
    found = {index: where[old[index]] for index in anchors}
    for start, end in pairwise(anchors):
        left, right = found[start], found[end]
        # Where a passage has moved, the gap may have stayed with either anchor.
        for low, high in dict.fromkeys(((left, after[left]), (before[right], right))):
            if end > start + 1 and max(end - start, high - low) <= _LONGEST_GAP:
                gaps = old[start + 1 : end], new[low + 1 : high]
                for a, b in _paired(*gaps, is_enclosed=(low, high) == (left, right)):
                    found.setdefault(start + 1 + a, low + 1 + b)
    return {a - 1: b - 1 for a, b in found.items() if 0 < a < len(old) - 1}


def _paired(old: list[str], new: list[str], is_enclosed: bool) -> list[tuple[int, int]]:
    return [
        pair
        for change, a, b, c, d in SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
        if change == "equal" or (is_enclosed and b - a == d - c)
        for pair in zip(range(a, b), range(c, d), strict=True)
    ]


class Locator:
    def __init__(self, units: list[Unit], pins: Pins) -> None:
        self.units, self.pins = units, pins
        self.moved = counterparts([it[0] for it in pins.units], [it.key for it in units])
        self.known = {key for it in pins.units for key in it}
        self.old_counts = Counter(it[0] for it in pins.units)
        self.regions: dict[str, list[Unit]] = defaultdict(list)
        self.keyed: dict[str, list[Unit]] = defaultdict(list)
        for unit in units:
            self.keyed[unit.key].append(unit)
            for name in {unit.region, *(label for it in unit.formulas for label in it.labels)}:
                self.regions[name].append(unit)

    def counterpart(self, index: int) -> Unit | None:
        """The unit that stands where a pinned one stood."""
        if index in self.moved:
            return self.units[self.moved[index]]
        key, region = self.pins.units[index][0], self.pins.regions[index]
        if self.old_counts[key] > 1:
            return None
        copies = [it for it in self.keyed.get(key, ()) if it.region == region]
        return copies[0] if len({it.fingerprint for it in copies}) == 1 else None

    def lost(self, index: int, reason: str = "the passage has changed") -> Lost:
        if unit := self.counterpart(index):
            return Lost("changed", reason, unit)
        region = self.regions.get(self.pins.regions[index], [])
        near = [self.moved[it] for it in range(index - 1, index - 6, -1) if it in self.moved]
        unit = (
            self.units[min(near[0] + 1, len(self.units) - 1)] if near else next(iter(region), None)
        )
        if near and unit and unit.key not in self.known:
            return Lost("changed", reason, unit)
        return Lost("missing", "the passage was not found", unit)

    def watch(self, place: Place, index: int, tokens: str, meaning: str) -> Unit:
        """The pinned unit, if it has the same tokens or at least says the same."""
        unit = self.counterpart(index)
        if unit and unit.fingerprint == tokens:
            return unit
        if unit and meaning_of(unit, notation_of(place)) == meaning:
            return unit
        raise self.lost(index)

    def find(self, place: Place, pin: Pin) -> Spot:
        keys, unit = self.pins.units[pin.unit], self.counterpart(pin.unit)
        if place.number:
            if unit is None or len(unit.numbers) != pin.size:
                raise self.lost(pin.unit)
            return number_spot(place, unit, pin.positions)
        if unit and unit.is_display == (len(keys) == 1) and pin.part < len(unit.formulas):
            formula = unit.formulas[pin.part]
            is_another = unit.key != keys[0] and formula.key in pin.rivals
            is_same_passage = unit.key == keys[0] or unit.is_display
            if is_same_passage and not is_another and (fit := _chosen(place, pin, formula)):
                return Spot(place, unit, formula, fit)
        if not is_named(place):
            raise self.lost(pin.unit)
        return self._sought(place, pin, keys[pin.part + 1] if len(keys) > 1 else keys[0])

    def _sought(self, place: Place, pin: Pin, key: str) -> Spot:
        """The only statement of the passage that fits, and is no other pinned statement."""
        names = [*pin.labels, self.pins.regions[pin.unit]]
        units = dict.fromkeys(it for name in names for it in self.regions.get(name, ()))
        formulas = [(unit, it) for unit in units for it in unit.formulas]
        spots = [
            Spot(place, unit, formula, fit)
            for unit, formula in formulas
            if (formula.key == key or formula.key not in pin.rivals)
            and (fit := _chosen(place, pin, formula))
        ]
        labelled = [it for it in spots if it.formula and {*it.formula.labels} & {*pin.labels}]
        same = [it for it in spots if it.formula and it.formula.key == key]
        if len(same) == 1 and key not in pin.rivals:
            return same[0]
        if len(labelled) == 1:
            return labelled[0]
        if len(spots) == 1 and {it.key for _, it in formulas} >= {*pin.rivals} - {key} and not same:
            return spots[0]
        if spots:
            lines = ", ".join(str(it.unit.origin.line) for it in spots[:5])
            reason = f"it cannot be told which statement is meant (lines {lines})"
            raise Lost("changed", reason, self.counterpart(pin.unit) or spots[0].unit)
        raise self.lost(pin.unit, "the statement has another form now")


def _chosen(place: Place, pin: Pin, formula: Formula) -> Fit | None:
    """In a chain that has grown or shrunk, only its two ends are still known."""
    found, size = fits_of(place, formula), len(formula.chain.members)
    if size == pin.size:
        return next((it for it in found if list(it.positions) == pin.positions), None)
    has_both_ends = pin.positions == [0, pin.size - 1] and place.member in (None, -1)
    return found[0] if has_both_ends and len(found) == 1 else None
