"""The standard constants and functions on the real line, by name.

A new function is one entry in `ELEMENTARY` or `SPECIAL`. The first reader's records are not used,
on purpose.
"""

from collections.abc import Callable

from mpmath import mp

from . import arithmetic as ar
from .arithmetic import Value, rounded
from .elementary import ELEMENTARY
from .special import SPECIAL

CONSTANTS: dict[str, Callable[[], Value]] = {
    "pi": lambda: rounded(+mp.pi),
    "E": lambda: rounded(+mp.e),
    "EulerGamma": lambda: rounded(+mp.euler),
    "Catalan": lambda: rounded(+mp.catalan),
    "oo": lambda: ar.infinity(1),
}

FUNCTIONS: dict[str, Callable[..., Value]] = {
    "S": lambda x: x,
    "Rational": ar.divide,
    "within": lambda middle, _: middle,
    **ELEMENTARY,
    **SPECIAL,
}
