"""The value of a closed form at a point, and bounds for it on a box, by plain mpmath.

The bounds are floats, so whoever relies on one leaves a margin far above their rounding.
"""

import math
import operator
from fractions import Fraction
from functools import partial

import mpmath

from .expressions import Term, call

mp = mpmath.mp.clone()
mp.dps = 60

Box = dict[str, tuple[float, float]]

_CONSTANTS = {"pi": mp.pi, "E": mp.e, "EulerGamma": mp.euler, "Catalan": mp.catalan}
_FUNCTIONS = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"^": operator.pow, "<": operator.lt, "<=": operator.le, "negative": operator.neg},
    **{"Abs": abs, "Min": min, "Max": max, "Ei": mp.ei, "uppergamma": mp.gammainc},
    "lowergamma": lambda a, x: mp.gammainc(a, 0, x),
    "hyp2f1": partial(mp.hyp2f1, zeroprec=1000),  # a polynomial can be exactly zero
    "polylog": lambda s, x: mp.re(mp.polylog(s, x)),
    "trigamma": lambda x: mp.psi(1, x),
    "Piecewise": lambda value, condition, otherwise: value if condition else otherwise,
}


def _function(head: str):
    return _FUNCTIONS.get(head) or getattr(mp, head)


def value(f: Term, point: dict):
    if f.is_leaf:
        number = point.get(f.args[0], _CONSTANTS.get(f.args[0], f.args[0]))
        return (
            mp.mpf(number.numerator) / number.denominator if type(number) is Fraction else +number
        )
    return _function(f.head)(*(value(argument, point) for argument in f.args))


def bounds(f: Term, box: Box) -> tuple[float, float]:
    """For the formulas that `Scene.formula` makes, whose arguments keep clear of all poles."""
    if f.is_leaf:
        return box.get(f.args[0]) or (float(value(f, {})),) * 2
    if f.head == "factorial":
        return bounds(call("gamma", f.args[0] + 1), box)
    spans = [bounds(argument, box) for argument in f.args if argument.head not in ("<", "<=")]
    if f.head == "Piecewise":
        return min(spans[0] + spans[1]), max(spans[0] + spans[1])
    corners = [()]
    for index, (low, high) in enumerate(spans):
        turns = [it for it in _turning_points(f.head, index, low, high) if low < it < high]
        corners = [(*corner, it) for corner in corners for it in {low, high, *turns}]
    with mp.workdps(20):
        values = [float(_function(f.head)(*map(mp.mpf, corner))) for corner in corners]
    return min(values), max(values)


def _turning_points(head: str, index: int, low: float, high: float) -> list[float]:
    """Between these, the function is monotone in its argument of this index."""
    if head in ("sin", "cos"):
        first = math.floor(2 * low / math.pi)
        return [k * math.pi / 2 for k in range(first, first + 6)]
    if head in ("gamma", "loggamma"):
        return [1.4616321449683623]
    return [0.0] if head in ("Abs", "^") and index == 0 else []
