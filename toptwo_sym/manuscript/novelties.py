"""What a revision has added to the displays, beyond the places of our claims."""

from collections.abc import Iterator

from .patterns import Tokens
from .reading import Reader
from .units import Unit, fingerprint


def unread_members(reader: Reader) -> Iterator[tuple[Unit, Tokens, Tokens]]:
    """Each member of a display, and its tokens that no place accounts for, if there are any."""
    covered: set[int] = set(reader.masked)
    for spot in reader.spots.values():
        if spot.formula:
            in_holes = {id(it) for tokens in spot.fit.holes.values() for it in tokens}
            members = (spot.formula.chain.members[it] for it in spot.fit.positions)
            covered |= {id(it) for member in members for it in member} - in_holes
    for unit in reader.locator.units:
        for member in unit.formulas[0].chain.members if unit.is_display else ():
            if rest := [it for it in member if id(it) not in covered]:
                yield unit, member, rest


def member_keys(reader: Reader) -> set[str]:
    return {fingerprint(it) for _, *parts in unread_members(reader) for it in parts}
