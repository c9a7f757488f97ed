"""False claims that are hard to catch: at tiny values, at single points, and in narrow wells."""

from fractions import Fraction

from .expressions import INFINITY, PI, ZERO, Term, call, cases, term
from .integrals import integral
from .kinds import comparison, equation
from .rewriting import rewritten
from .scene import Scene
from .values import mp, value


def tiny_value(scene: Scene, holds: bool) -> dict:
    """Both sides lie between 10⁻³⁰ and 10⁻³⁰⁰. The error is relative."""
    places = scene.random.randint(35, 290)
    level = Fraction(round(2.3 * places))
    x = scene.parameter(level, level + 5)
    t, weight = scene.bound(0, 0), scene.size()
    root, small = call("sqrt", x), call("exp", -x)
    left, right = scene.pick(
        (1 - call("erf", root), call("erfc", root)),
        (1 + call("erf", -root), call("uppergamma", Fraction(1, 2), x) / call("sqrt", PI)),
        (1 - call("exp", -small), 2 * call("exp", -small / 2) * call("sinh", small / 2)),
        (call("log", 1 + small), 2 * call("atanh", small / (2 + small))),
        (call("sqrt", 1 + small) - 1, small / (call("sqrt", 1 + small) + 1)),
        (1 - call("lowergamma", 2, x), (1 + x) * small),
        (1 - call("tanh", x / 2), 2 * small / (1 + small)),
        (PI / 2 - call("atan", 1 / small), call("atan", small)),
        (integral(t * call("exp", -t), t, x, INFINITY), (1 + x) * small),
        (
            call("gamma", 1 + x / level) / term(10) ** places,
            x / level * call("gamma", x / level) * term(10) ** -places,
        ),
    )
    factor = 1 if holds else scene.pick(-1, 0, 2, 1 + scene.tiny(2, 20), 1 - scene.tiny(2, 20))
    return equation(scene, weight * left, factor * weight * right)


def _spike(scene: Scene, gap: Term) -> Term:
    """1 where `gap` is 0, and 0 elsewhere."""
    return scene.pick(
        cases(1, call("Abs", gap), "<=", 0, 0),
        cases(0, 0, "<", gap**2, 1),
        1 - call("sign", gap) ** 2,
        call("floor", 1 / (1 + gap**2)),
    )


def _failing_at_zero(scene: Scene, gap: Term) -> dict:
    """A claim that fails just where `gap` is 0."""
    f = scene.formula(1)
    if scene.chance(0.35):
        touch = scene.pick(call("Abs", gap), gap**2, call("Max", gap, -2 * gap))
        return comparison(scene, (f, "<", f + scene.weight() * touch))
    return equation(scene, f + scene.size() * _spike(scene, gap), rewritten(scene, f))


def at_an_end(scene: Scene, holds: bool) -> dict:
    """The claim holds if the range is open."""
    low, high = scene.interval()
    x = scene.ranged(low, high, open=holds)
    end, rising = scene.pick(low, high), scene.rising(x, 1)
    return _failing_at_zero(scene, rising - rising.put(x, end))


def at_a_branch_point(scene: Scene, holds: bool) -> dict:
    """The point is irrational. The claim holds if the range stops just short of it."""
    level, x = scene.pick(2, 3, 5, 7), term("x")
    gap, point = scene.pick(
        (x**2 - level, call("sqrt", level)),
        (x**3 - level, term(level) ** Fraction(1, 3)),
        (call("exp", x) - level, call("log", level)),
        (level * x - PI, PI / level),
        (call("log", level * x) - 1, call("exp", 1) / level),
    )
    unit = 10 ** scene.random.randint(2, 12)
    below = Fraction(int(mp.floor(value(point, {}) * unit)), unit)
    scene.ranged(Fraction(1, 10), below if holds else 3, "x")
    return _failing_at_zero(scene, gap)


def narrow_well(scene: Scene, holds: bool) -> dict:
    """A distance from a hidden point in two or three variables, which may be sheared."""
    steps: list[Term] = []
    for _ in range(scene.pick(2, 2, 3)):
        low, high = scene.interval()
        step = scene.ranged(low, high) - scene.between(low, high, 1000)
        steps.append(step + scene.pick(0, 0, 1, -2) * steps[-1] if steps else step)
    squares = sum((scene.size() * step**2 for step in steps), ZERO)
    lengths = [call("Abs", step) for step in steps]
    distance = scene.pick(squares, squares, sum(lengths, ZERO), call("Max", *lengths))
    f, width = scene.formula(1), scene.tiny(3, 10)
    depth = -width if holds else width
    if scene.chance(0.5):
        well = scene.pick(call("Max", 0, depth - distance), call("Min", distance, depth) - depth)
        return equation(scene, f + well / width, rewritten(scene, f))
    bump = scene.pick(call("exp", -distance / width), width / (width + distance))
    return comparison(scene, (f + bump, "<=", f + 1 - scene.pick(depth, depth / width / 10)))
