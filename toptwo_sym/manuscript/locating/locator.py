"""Finds each pinned place again in a revised manuscript.

A sentence or display is known by its key or by its neighbours, and a reworded sentence by its
formulas and numbers. Failing that, a pattern that names its subject may take the only new statement
of its passage that fits.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property

from ...checker.syntax.latex.grammar import read_tex
from ...checker.syntax.latex.notation import Notation
from ...checker.syntax.latex.tokens import SPACE, Token
from ...checker.syntax.tree import Call, Negative, Node, Power, Product, Sum
from ...errors import InputError
from ..baseline.pins import Pin, Pins
from ..inventory.alignment import Alignment
from ..inventory.chains import Tokens
from ..inventory.patterns import Fit, names_its_subject, pattern_of
from ..inventory.pieces import Piece, inventory_of
from ..inventory.units import Formula, Unit, digest, fingerprint
from ..places import Place
from .holes import Spot, notation_of, number_spot

_SHORTEST_PASSAGE = 4  # pieces; fewer that move may have been swapped within a sentence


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


class Locator:
    def __init__(self, units: list[Unit], pins: Pins) -> None:
        self.units, self.pins = units, pins
        alignment = Alignment([it[0] for it in pins.units], [it.key for it in units])
        self.successors = alignment.same | alignment.edited()
        self.known = {key for it in pins.units for key in it}
        self.old_counts = Counter(it[0] for it in pins.units)
        self.regions: dict[str, list[Unit]] = defaultdict(list)
        self.keyed: dict[str, list[Unit]] = defaultdict(list)
        for unit in units:
            self.keyed[unit.key].append(unit)
            for name in {unit.region, *(label for it in unit.formulas for label in it.labels)}:
                self.regions[name].append(unit)

    @cached_property
    def inventory(self) -> list[Piece]:
        return inventory_of(self.units)

    @cached_property
    def _piece_successors(self) -> dict[int, int]:
        """Of the pinned pieces, edited or not, that have kept their order."""
        alignment = Alignment(self.pins.piece_keys, [it.key for it in self.inventory])
        found = alignment.same | alignment.edited(kind_length=1)
        for run in (it for it in alignment.moved() if len(it) < _SHORTEST_PASSAGE):
            for index in run:
                del found[index]
        return found

    def counterpart(self, index: int) -> Unit | None:
        """The unit that stands where a pinned one stood."""
        unit = self._in_its_place(index)
        if self.pins.is_display(index) or (unit and unit.key == self.pins.units[index][0]):
            return unit
        return self._regathered(index) or unit

    def is_reworded(self, index: int) -> bool:
        unit = self._in_its_place(index)
        is_same = unit is not None and unit.key == self.pins.units[index][0]
        return not (is_same or self.pins.is_display(index))

    def _regathered(self, index: int) -> Unit | None:
        """A sentence's mathematics, in whichever sentences it stands now."""
        found = [self._piece_successors.get(it) for it in self.pins.mathematics_of(index)]
        pieces = [self.inventory[it] for it in found if it is not None]
        if not pieces or len(pieces) < len(found):
            return None
        gap = Token(SPACE, pieces[0].tokens[0].origin)
        tokens = [token for it in pieces for token in (*it.tokens, gap)]
        formulas = tuple(it.formula for it in pieces if it.formula)
        unit = self.units[pieces[0].unit]
        return replace(unit, tokens=tokens, formulas=formulas, is_display=False, prose=())

    def _in_its_place(self, index: int) -> Unit | None:
        if index in self.successors:
            return self.units[self.successors[index]]
        key, region = self.pins.units[index][0], self.pins.regions[index]
        if self.old_counts[key] > 1:
            return None
        copies = [it for it in self.keyed.get(key, ()) if it.region == region]
        return copies[0] if len({it.fingerprint for it in copies}) == 1 else None

    def lost(self, index: int, reason: str = "the passage has changed") -> Lost:
        if unit := self.counterpart(index):
            return Lost("changed", reason, unit)
        region = self.regions.get(self.pins.regions[index], [])
        earlier = range(index - 1, index - 6, -1)
        near = [self.successors[it] for it in earlier if it in self.successors]
        unit = (
            self.units[min(near[0] + 1, len(self.units) - 1)] if near else next(iter(region), None)
        )
        if near and unit and unit.key not in self.known:
            return Lost("changed", reason, unit)
        return Lost("missing", "the passage was not found", unit)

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
        if unit and meaning_of(unit, notation_of(place)) == meaning:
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


def meaning_of(unit: Unit, notation: Notation) -> str:
    """Members that parse count by their trees, and other mathematics by its tokens."""
    formulas = {id(it.tokens) for it in unit.formulas}
    parts = [fingerprint(it) for it in unit.mathematics if id(it) not in formulas]
    for members, relations in (it.chain for it in unit.formulas):
        parts += (*(_member(it, notation) for it in members), *relations)
    return digest(" ".join(parts))


def _member(tokens: Tokens, notation: Notation) -> str:
    try:
        return _canonical(read_tex(tokens, notation))
    except InputError:
        return fingerprint(tokens)


def _canonical(node: Node) -> str:
    """The tree with its sums and products flat and sorted."""
    match node:
        case Sum() | Negative():
            return f"sum{sorted(_terms(node, 1))}"
        case Product():
            return f"product{sorted(_factors(node, 1))}"
        case Power() | Call():
            return getattr(node, "name", "power") + digest(" ".join(map(_canonical, node.children)))
    return repr(node)


def _terms(node: Node, sign: int) -> list[tuple[int, str]]:
    if isinstance(node, Negative):
        return _terms(node.operand, -sign)
    if isinstance(node, Sum):
        return [it for own, term in node.terms for it in _terms(term, sign * own)]
    return [(sign, digest(_canonical(node)))]


def _factors(node: Node, power: int) -> list[tuple[int, str]]:
    if isinstance(node, Product):
        return [it for own, factor in node.factors for it in _factors(factor, power * own)]
    return [(power, digest(_canonical(node)))]
