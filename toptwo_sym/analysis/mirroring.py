"""The messages of a GEV fit to negated values, restated for the user's minima."""

import re

_OPPOSITES = {
    "largest": "smallest",
    "least value": "greatest value",
    "their maximum": "their minimum",
    "below the observed": "above the observed",
}
_VALUE = re.compile(r"(equal |ends at |value, |observed )(-?\d[\d.]*(?:e[-+]\d+)?)")


def mirrored(message: str) -> str:
    message = re.sub("|".join(_OPPOSITES), lambda words: _OPPOSITES[words[0]], message)
    return _VALUE.sub(lambda it: f"{it[1]}{0 - float(it[2]):g}", message)
