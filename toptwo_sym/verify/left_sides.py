"""How the paper sets each claim's left side, and which names it uses there.

These are data among the places of the manuscript, so the paper itself is not needed.
"""

import re
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

from ..checker.claims.files import PAPER, Claim, load_claims
from ..files import read_toml

PLACES = PAPER.parents[1] / "manuscript" / "places"
OURS = "our own construction; the paper does not print it"

_EQUATION = re.compile(r"([^#=<>]+?)\s*(?::?=|\\approx|\\to|\\sim)\s*#1")


class Setting(NamedTuple):
    left: str = ""
    """The subject in the paper's LaTeX, if the paper has a symbol for it."""
    is_ours: bool = False
    """Whether the subject, or the whole of a comparison, is our construction and not printed."""
    names: Mapping[str, str] = MappingProxyType({})
    """The notation that holds at this place only."""


def setting_of(claim: Claim) -> Setting:
    """A claim with a subject of the user's own has no setting in the paper."""
    original, setting = _settings().get(claim.id, (None, Setting()))
    if original and (original.subject, original.kind) == (claim.subject, claim.kind):
        return setting
    return Setting()


def printed_label(claim: Claim) -> str:
    """What to call the formula under test, so that nothing of ours passes for the authors'."""
    if claim.standing == "ours":
        return "Our result"
    is_ours = not claim.subject and setting_of(claim).is_ours
    if is_ours or claim.standing == "reading":
        return "Our reading"
    return "Printed"


@cache
def _settings() -> dict[str, tuple[Claim, Setting]]:
    places: dict[str, dict[str, Any]] = {}
    for tables in map(read_toml, sorted(PLACES.glob("*.toml"))):
        names = tables.pop("names", {})
        places |= {key: {**it, "names": names | it.get("names", {})} for key, it in tables.items()}
    return {it.id: (it, _setting(it, places.get(it.id, {}))) for it in load_claims()}


def _setting(claim: Claim, place: dict[str, Any]) -> Setting:
    names = place.get("names", {})
    if not claim.subject:
        is_built = re.search("[A-Za-z]", place.get("printed", ""))
        is_printed = "pattern" in place and not (is_built or place.keys() & {"range", "where"})
        return Setting("", not is_printed, names)
    left = place.get("left") or _left_of_pattern(place)
    is_printed = bool(re.fullmatch(r"#\d", place.get("subject", "")))
    return Setting(left, not (left or is_printed), names)


def _patterns(place: dict[str, Any]) -> list[str]:
    """The first is the one in the version that we transcribed."""
    patterns = place.get("pattern", [])
    return [patterns] if isinstance(patterns, str) else patterns


def _left_of_pattern(place: dict[str, Any]) -> str:
    """The pattern's left side is the subject only if the right side is taken as it stands."""
    equation = _EQUATION.fullmatch("".join(_patterns(place)[:1]).strip())
    if not equation or place.get("printed", "#1") != "#1" or "subject" in place:
        return ""
    if cell := place.get("cell"):
        return rf"\left[{equation[1]}\right]_{{{''.join(map(str, cell))}}}"
    return equation[1]
