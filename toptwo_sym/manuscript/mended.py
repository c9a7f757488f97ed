"""Knows a passage again after our own patch has edited it, where it cannot be read.

The pins hold, for each such claim, a hash of all its passages in the patched paper. A manuscript
with just those passages says what we meant it to: the correction, or else the transcription.
"""

from dataclasses import replace

from ..verify.loading import Claim
from .edits import load_edits
from .locating import Locator
from .places import Place
from .units import digest, fingerprint


def signature(locator: Locator, place: Place) -> str:
    """A hash of the units that stand where the claim's were pinned; "" if one of them is gone."""
    pins = locator.pins
    indices = [pins.places[it.key].unit for it in (place, *place.let.values()) if it.key in pins.places]
    indices += [index for index, _ in pins.watches.get(place.key, ())]
    units = [unit for index in indices if (unit := locator.counterpart(index))]
    if not units or len(units) < len(indices):
        return ""
    runs = (run for it in units for run in (it.tokens, *(f.conditions for f in it.formulas)))
    return digest(" ".join(map(fingerprint, runs)))


def as_mended(claim: Claim) -> Claim:
    """The claim as the patched paper has it."""
    return with_correction(claim) if claim.id in load_edits() else claim


def with_correction(claim: Claim) -> Claim:
    assert claim.erratum is not None
    return replace(claim, printed=claim.erratum.correction, where=claim.where | claim.erratum.where)
