"""Pairs of formulas in new parameters, of whose difference the least value has a given sign.

A margin is continuous, and positive somewhere. So one whose least value is negative has a zero.
The scene's witness is left at the least value, unless that is at an open end.
"""

from fractions import Fraction

from .expressions import HALF, Term, call, term
from .scene import Scene
from .values import mp, value

Margin = tuple[Term, Term]  # the larger side first


def _offset(scene: Scene, sign: int) -> Fraction:
    """Less than 1/2 in size."""
    return sign * scene.pick(scene.between(0, HALF), scene.tiny(2, 8))


def _edge(scene: Scene) -> Fraction:
    return Fraction(scene.pick(0, 0, 1, 1, -1, HALF, scene.between(-2, 2, 12)))


def _least_at(scene: Scene, place, low, high, open: bool = False) -> Term:
    parameter = scene.ranged(low, high, open=open)
    if not open:
        scene.witness[parameter.args[0]] = place
    return parameter


def _from(scene: Scene, start: Fraction, sign: int) -> Term:
    """A parameter whose range begins above `start`, at it, or below it."""
    is_open = sign > 0 and scene.chance(0.35)
    low = start if is_open else start + _offset(scene, sign)
    return _least_at(scene, low, low, start + 1 + scene.size(), is_open)


def _up_to(scene: Scene, stop: Fraction, sign: int) -> Term:
    """A parameter whose range ends below `stop`, at it, or above it."""
    is_open = sign > 0 and scene.chance(0.35)
    high = stop if is_open else stop - _offset(scene, sign)
    return _least_at(scene, high, stop - 1 - scene.size(), high, is_open)


def _bowl(f: Term, level: Fraction, least: Fraction) -> Margin:
    """(f − level)² + least, multiplied out."""
    return f**2 + (level**2 + least), 2 * level * f


def _at_an_end(scene: Scene, sign: int) -> Margin:
    edge, slope = _edge(scene), scene.pick(1, 1, 1, 2, 3)
    if scene.chance(0.6):
        return slope * _from(scene, edge, sign), term(slope * edge)
    return term(slope * edge), slope * _up_to(scene, edge, sign)


def _inside(scene: Scene, sign: int) -> Margin:
    centre = scene.pick(_edge(scene), scene.between(0, 3, 300))
    a = _least_at(scene, centre, centre - scene.size(), centre + 1 + scene.size())
    return _bowl(a, centre, _offset(scene, sign))


def _irrational(scene: Scene, sign: int) -> Margin:
    level = Fraction(scene.pick(2, 3))
    rising, root = scene.pick(
        (lambda a: a**2, call("sqrt", level)),
        (lambda a: call("exp", a), call("log", level)),
        (lambda a: a**2 + a + HALF, (call("sqrt", 4 * level - 1) - 1) / 2),
    )
    place = value(root, {})
    if sign == 0 or scene.chance(0.3):
        a = _least_at(scene, place, HALF, Fraction(5, 2))
        return _bowl(rising(a), level, _offset(scene, sign))
    unit = 10 ** scene.pick(1, 1, 2, 4, 8)
    low = Fraction(int((mp.ceil if sign > 0 else mp.floor)(place * unit)), unit)
    return rising(_least_at(scene, low, low, 2)), term(level)


def of_one_parameter(scene: Scene, sign: int) -> Margin:
    return scene.pick(_at_an_end, _at_an_end, _inside, _irrational)(scene, sign)


def of_two_parameters(scene: Scene, sign: int) -> Margin:
    """The least value is in a corner, or along the diagonal."""
    edge, other = _edge(scene), 1 + scene.size()
    match scene.pick("difference", "sum", "product", "diagonal"):
        case "difference":
            return _from(scene, edge, sign), _up_to(scene, edge, 0)
        case "sum":
            return _from(scene, edge, sign) + _from(scene, other, 0), term(edge + other)
        case "product":
            return _from(scene, other, sign) * _from(scene, 1 / other, 0), term(1)
    meeting = edge + other / 2
    a = _least_at(scene, meeting, edge, edge + other)
    b = _least_at(scene, meeting, edge + other / 3, edge + other + 1)
    return a**2 + b**2 + _offset(scene, sign), 2 * a * b
