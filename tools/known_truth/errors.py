"""Terms that spoil a true statement: tiny ones, and ones confined to a sliver of the domain."""

from fractions import Fraction

from .expressions import ZERO, Term, call, cases
from .scene import Range, Scene


def tiny_error(scene: Scene, digits: int) -> Term:
    """Positive everywhere, and not much below 10^−digits."""
    return scene.tiny(3, digits) * scene.weight()


def sliver(scene: Scene) -> Term:
    """Positive somewhere in the domain, and zero or next to it almost everywhere."""
    x, low, high, is_open = span = scene.pick(*scene.ranges)
    width, centre = (high - low) * scene.tiny(3, 12), scene.between(low, high, 1000)
    forms = [
        _at_an_end(scene, span, width),
        _at_an_end(scene, span, width),
        call("Max", 0, width - call("Abs", x - centre)) / width,
        call("Max", 0, call("Min", x - centre, centre + width - x)),
        cases(1, (x - centre) ** 2, "<", width**2, 0),
        call("exp", -(((x - centre) / width) ** 2)),
    ]
    if not is_open:
        forms.append(scene.pick(cases(1, high, "<=", x, 0), cases(0, low, "<", x, 1)))
    if len(scene.ranges) > 1:
        first, second = (_from_an_end(scene, it) for it in scene.random.sample(scene.ranges, 2))
        forms += [call("Max", 0, scene.tiny(2, 8) - first - second)] * 3
    return scene.size() * scene.pick(*forms)


def decoy(scene: Scene) -> Term:
    """Looks like a sliver, but lies just outside the domain and so is zero on it."""
    x, low, high, is_open = span = scene.pick(*scene.ranges)
    if is_open and scene.chance(0.5):
        return cases(1, high, "<=", x, 0)
    return _at_an_end(scene, span, scene.pick(0, low - high) * scene.tiny(3, 12))


def _from_an_end(scene: Scene, span: Range) -> Term:
    return scene.pick(span.symbol - span.low, span.high - span.symbol)


def _at_an_end(scene: Scene, span: Range, width: Fraction) -> Term:
    """Positive within `width` of one end, and zero elsewhere."""
    distance = _from_an_end(scene, span)
    return scene.pick(
        call("Max", width - distance, 0),
        call("Abs", distance - width) - (distance - width),
        cases(1, distance, "<", width, ZERO),
    )
