"""Whether a claim that holds vouches for the text from which it was read.

An identity on its whole domain does, since any other meaning would fail. A bound, a range or a
special case also holds for text that says something else, such as a weaker bound. It vouches only
for what is equivalent to the original or to a correction of ours.
"""

import re
from collections.abc import Mapping

from ...checker.claims.files import Claim, defined_by, words_of
from ...checker.claims.verdicts import Verdict
from ..baseline.pins import Sense
from ..locating.holes import Spot, parsed
from ..locating.meaning import value_hash
from ..locating.reading import Reader, Reading

_DECIMAL = re.compile(r"\d*\.\d+")
# A claim's ranges are finite, and only an analytic formula goes on beyond them as it began.
_BRANCHING = {"Min", "Max", "Abs", "Piecewise", "sign", "floor", "ceiling", "sqrt"}
_OTHER_SYMBOL = "it has a symbol that the claim reads like another, as α₀ for α"
_OTHER_STATEMENT = "it is equivalent neither to the original nor to a correction of ours"


def doubts(
    reader: Reader,
    claims: Mapping[str, Claim],
    readings: Mapping[str, Reading],
    verdicts: Mapping[str, Verdict],
) -> dict[str, str]:
    """The `claims` that hold as they were read but do not vouch for that, each with the reason."""
    holding = [key for key, verdict in verdicts.items() if verdict.holds and readings[key].differs]
    reasons: dict[str, list[tuple[Spot, str]]] = {key: [] for key in holding}
    vouched: set[int] = set()  # a definition may be vouched for by the claim that tests it
    for key in holding:
        for spot in readings[key].spots:
            if reason := _doubt(reader, spot, claims[key], readings[key].claim):
                reasons[key].append((spot, reason))
            elif not spot.place.in_part:
                vouched.update(map(id, parsed(spot)))
    return {
        key: reason
        for key, found in reasons.items()
        for spot, reason in found
        if not vouched.issuperset(map(id, parsed(spot)))
        # A formula that is read in part is listed whatever its claim finds.
        and (claims[key].erratum or not spot.place.in_part)
    }


def _doubt(reader: Reader, spot: Spot, transcribed: Claim, read: Claim) -> str:
    if not reader.reads_otherwise(spot):
        return ""
    sense, original = reader.sense(spot), reader.pins.places[spot.place.key].sense
    is_own = spot.place.key == transcribed.id
    known = reader.pins.corrections.get(spot.place.key, [])
    known = known if is_own and transcribed.erratum else [original, *known]
    is_forced = is_own and not spot.place.in_part and _forces_its_value(transcribed, read)

    def says_the_same(other: Sense) -> bool:
        return sense.setting == other.setting and (is_forced or sense.printed == other.printed)

    if not (alike := list(filter(says_the_same, known))):
        return _OTHER_STATEMENT
    return "" if any({*sense.spellings} <= {*other.spellings} for other in alike) else _OTHER_SYMBOL


def _forces_its_value(transcribed: Claim, read: Claim) -> bool:
    """Whether the claim is an equation in which nothing is narrowed that the formula could name."""
    if transcribed.kind in ("inequality", "simulation"):
        return False
    ours = transcribed.erratum.correction if transcribed.erratum else transcribed.printed
    if transcribed.kind != "identity":  # a rounded number, whose digits alone may change
        return len({value_hash(_DECIMAL.sub("digits", text)) for text in (ours, read.printed)}) == 1
    is_narrowed = any(not isinstance(values, dict) for values in read.where.values())
    defined = {defined_by(head)[0] for head in read.let}
    words = words_of(ours) | words_of(read.printed)
    return not is_narrowed and words.isdisjoint(defined) and words.isdisjoint(_BRANCHING)
