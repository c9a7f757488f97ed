"""Limits, and expansions with O and o, from derivatives and from the scale of powers and logs."""

from fractions import Fraction
from math import factorial

from .equations import Sides
from .expressions import ABOVE, BELOW, HALF, INFINITY, PI, ZERO, Term, call, derivative, term
from .integrals import integral
from .kinds import equation
from .scene import Scene


def _log(x) -> Term:
    return call("log", x)


def _analytic(scene: Scene, depth: int) -> tuple[Term, Term, Fraction]:
    """A function, its variable, and a point near which it is analytic."""
    scene.populate(scene.pick(0, 0, 1))
    point = scene.pick(Fraction(0), scene.between(-2, 2))
    x = scene.bound(point - HALF, point + HALF)
    return scene.formula(depth, x), x, point


def _taylor(f: Term, x: Term, point: Fraction, step: Term, order: int) -> Term:
    """The Taylor polynomial in `step`, which stands for x − point."""
    total = ZERO
    for n in range(order + 1):
        total += f.put(x, point) / factorial(n) * step**n
        f = derivative(f, x) if n < order else f
    return total


def quotient_limit(scene: Scene) -> Sides:
    """A Taylor remainder over its power, at the point itself or with 1/x for the step."""
    order = scene.pick(1, 1, 2)
    f, x, point = _analytic(scene, 3 - order)
    step, place = scene.pick((x - point, point), (x - point, point), (1 / x, INFINITY))
    moved = f.put(x, point + step) if place == INFINITY else f
    body = (moved - _taylor(f, x, point, step, order - 1)) / step**order
    for _ in range(order):
        f = derivative(f, x)
    return call("limit", body, x, place), f.put(x, point) / factorial(order)


def classical_limit(scene: Scene) -> Sides:
    a, b = scene.parameter(HALF, 3), term(scene.size())
    x = scene.bound(0, 0)
    stirling = call("gamma", x + 1) * call("exp", x) / x ** (x + HALF)
    body, place, result = scene.pick(
        ((1 + a / x) ** (b * x), (INFINITY,), call("exp", a * b)),
        ((1 + a * x) ** (-b / x), (0,), call("exp", -a * b)),
        (x * (a ** (b / x) - 1), (INFINITY,), b * _log(a)),
        (call("sqrt", x**2 + a * x + b) + x, (-INFINITY,), -a / 2),
        (call("gamma", x + a) / (call("gamma", x + b) * x ** (a - b)), (INFINITY,), term(1)),
        (a * stirling, (INFINITY,), a * call("sqrt", 2 * PI)),
        (x * call("exp", (a * x) ** 2) * call("erfc", a * x), (INFINITY,), PI**-HALF / a),
        (x * (_log(a * x) - call("digamma", a * x)), (INFINITY,), HALF / a),
        (x**a * (1 - call("exp", -b * x**-a)), (INFINITY,), b),
        (b + x**a * _log(x), (0, ABOVE), b),
        (call("gamma", a * x) - 1 / (a * x), (0,), -term("EulerGamma")),
        (_log(b + call("exp", a * x)) / x, (INFINITY,), a),
    )
    return call("limit", body, x, *place), result


def moving_tails(scene: Scene) -> list[tuple[Term, Term, Term]]:
    """Formulas with an integral or sum whose limit moves, each with its variable and its limit."""
    a, b, m = scene.parameter(HALF, 4), term(1 + scene.size()), scene.pick(1, 1, 2, -1, HALF)
    x, t = scene.bound(0, 0), scene.bound(0, 0)
    n, k = scene.bound(0, 0, ("n",)), scene.bound(0, 0, ("k", "j"))
    bell, student = call("exp", -(t**2) / (2 * a)), (1 + t**2 / a) ** (-(a + 1) / 2)

    def tail(body: Term) -> Term:
        return integral(body, t, x, INFINITY)

    return [
        (tail(t ** (-1 - a) * _log(t) ** m) * x**a / _log(x) ** m, x, 1 / a),  # Karamata
        (integral(t ** (a - 1) * _log(t) ** m, t, 2, x) / (x**a * _log(x) ** m), x, 1 / a),
        (x**a * tail(student), x, a ** ((a - 1) / 2)),
        (x * tail(bell) / bell.put(t, x), x, a),  # Mills
        (x * tail((t - x) * bell) / tail(bell), x, a),  # the normal mean excess
        (tail((b + t) ** (-1 - a)) * (b + x) ** (1 + a) / x, x, 1 / a),  # Pareto's
        (tail(t**a * call("exp", -b * t)) * call("exp", b * x) / x**a, x, 1 / b),
        (integral(1 / (t + a), t, x, b * x), x, _log(b)),
        (a * (call("Sum", 1 / k, k, 1, n) - _log(n)), n, a * "EulerGamma"),
        (call("Sum", 1 / (k + a), k, 0, n) - _log(n), n, -call("digamma", a)),
        (call("Sum", k**a, k, 1, n) / n ** (a + 1), n, 1 / (a + 1)),
        (call("Sum", a / k, k, n, 2 * n), n, a * _log(2)),
        (n**a * call("Sum", k ** (-1 - a), k, n, INFINITY), n, 1 / a),
    ]


def moving_tail(scene: Scene) -> Sides:
    body, x, result = scene.pick(*moving_tails(scene))
    return call("limit", body, x, INFINITY), result


def one_sided(scene: Scene, holds: bool, by_range: bool = False) -> dict:
    """A jump from 0 to 1. The false claim has the value from the other side.

    With `by_range` the limit names no side, and the variable has a range that ends at the point.
    """
    f, x, point = _analytic(scene, 1)
    height, side = scene.weight(), scene.pick(ABOVE, BELOW)
    at = f.put(x, point) + (height if (side == ABOVE) == holds else 0)
    if by_range:
        far = point + scene.size() * (1 if side == ABOVE else -1)
        scene.state_range(x.args[0], *sorted((point, far)), open=scene.chance(0.6))
    place = (point,) if by_range else (point, side)
    return equation(scene, call("limit", f + height * _jump(scene, x - point), x, *place), at)


def _jump(scene: Scene, step: Term) -> Term:
    """Tends to 0 from below and to 1 from above."""
    return scene.pick(
        (1 + call("Abs", step) / step) / 2,
        (1 + call("sign", step)) / 2,
        HALF + call("atan", 1 / step) / PI,
        1 / (1 + call("exp", -1 / step)),
        call("Max", step, 0) / step,
        1 + call("floor", step),
    )


def _overtaken(scene: Scene, x: Term) -> Term:
    """Tends to 0 as x grows, but rises or stands still as far as anyone can compute."""
    slow, steep = Fraction(1, scene.pick(100, 200, 1000)), scene.pick(20, 50, 100)
    return scene.pick(
        _log(_log(x)) / _log(x) ** slow,
        _log(x) ** steep / x**slow,
        x**steep / call("exp", x**slow),
        term(10) ** steep / _log(_log(x)),
        call("exp", -x / term(10) ** (10 * steep)),
        call("exp", call("sqrt", _log(x))) / x**slow,
    )


def deceptive(scene: Scene, holds: bool) -> dict:
    """The false claim has the value that a table of numbers suggests, or one near it."""
    scene.populate(scene.pick(0, 0, 1))
    base, height = scene.formula(1), scene.size()
    x = scene.bound(0, 0)
    far, place = scene.pick((x, (INFINITY,)), (x, (INFINITY,)), (1 / x, (0, ABOVE)))
    g = _overtaken(scene, far)
    body = base + height * scene.pick(g, g / (1 + g), 1 - call("exp", -g))
    return equation(scene, call("limit", body, x, *place), base + (0 if holds else height))


def no_limit(scene: Scene, holds: bool) -> dict:
    """A jump, an oscillation or a slow divergence is added to what has the stated limit."""
    f, x, point = _analytic(scene, 1)
    far = 1 / call("Abs", x - point)
    wild = scene.pick(
        _jump(scene, x - point),
        call("sin", far),
        call("sin", 2 * PI * far),
        call("cos", _log(_log(3 + far))),
        _log(_log(3 + far)),
        1 / _overtaken(scene, 3 + far),
    )
    size = scene.pick(scene.size(), scene.tiny(3, 60))
    return equation(scene, call("limit", f + size * wild, x, point), f.put(x, point))


def _expansion(scene: Scene) -> tuple[Term, Term, Term, int, Term, Term]:
    """f, a sum, a step h, n, x and a place, such that f − sum is O(h^(n+1)) at the place."""
    if scene.chance(0.7):
        order = scene.pick(1, 1, 2)
        f, x, point = _analytic(scene, 3 - order)
        if scene.chance(0.3):
            far = f.put(x, point + 1 / x)
            return far, _taylor(f, x, point, 1 / x, order), 1 / x, order, x, INFINITY
        return f, _taylor(f, x, point, x - point, order), x - point, order, x, term(point)
    a = scene.parameter(HALF, 3)
    x = scene.bound(0, 0)
    mills = call("sqrt", PI) * call("exp", x**2) * call("erfc", x)
    f, terms, order = scene.pick(
        ((1 + a / x) ** x, call("exp", a) * (1 - a**2 / (2 * x)), 1),
        (call("digamma", a * x), _log(a * x) - 1 / (2 * a * x), 1),
        (call("harmonic", x) + a, _log(x) + "EulerGamma" + a + 1 / (2 * x) - 1 / (12 * x**2), 3),
        (
            a * call("loggamma", x),
            a * ((x - HALF) * _log(x) - x + _log(2 * PI) / 2 + 1 / (12 * x)),
            2,
        ),
        (a * mills, a / x - a / (2 * x**3), 4),
        (call("gamma", x + a) / (call("gamma", x) * x**a), 1 + a * (a - 1) / (2 * x), 1),
        (x * (1 - call("exp", -a / x)), a - a**2 / (2 * x), 1),
    )
    return f, terms, 1 / x, order, x, INFINITY


def expansion(scene: Scene, holds: bool) -> dict:
    """Something just inside or just outside the order term is added to the function."""
    f, terms, step, order, x, place = _expansion(scene)
    symbol, bound = scene.pick(("O", step ** (order + 1)), ("o", step**order))
    slow = -_log(step) if place == INFINITY else -_log(call("Abs", step))  # tends to infinity
    wave, tiny = call("sin", 1 / step), scene.tiny(2, 40)
    inside, outside = {
        "O": ((ZERO, ZERO, bound, bound * wave), (step**order, bound * slow, bound * _log(slow))),
        "o": ((ZERO, ZERO, bound / slow, bound * step * slow), (bound, bound, bound * wave)),
    }[symbol]
    f += scene.pick(scene.size(), tiny) * scene.pick(*(inside if holds else outside))
    return {"subject": scene.text(f), "printed": scene.text(terms + call(symbol, bound, x, place))}
