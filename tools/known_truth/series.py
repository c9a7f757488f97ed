"""Infinite sums and products: telescoping ones, Taylor series, and some that diverge."""

from fractions import Fraction

from .equations import Sides
from .expressions import HALF, INFINITY, PI, Term, call, term
from .kinds import equation
from .scene import Scene

_INDICES = ("k", "j", "i")


def _sequence(scene: Scene) -> tuple[Term, Term, Term, int]:
    """A positive sequence, its limit, its index and the first value of that."""
    scene.populate(scene.pick(0, 0, 1))
    u, first = scene.bound(-1, 1), scene.pick(1, 1, 2, 5)
    f = scene.positive(scene.formula(1, u))
    k = scene.bound(0, 0, _INDICES)
    ratio = term(scene.pick(1, 1, -1) * scene.between(0, 1, 10))
    small = scene.pick(1 / k, 1 / (k + scene.size()), 1 / k**2, 1 / call("sqrt", k), ratio**k)
    return f.put(u, small), f.put(u, 0), k, first


def telescoping_sum(scene: Scene) -> Sides:
    f, last, k, first = _sequence(scene)
    return call("Sum", f - f.put(k, k + 1), k, first, INFINITY), f.put(k, first) - last


def classical_sum(scene: Scene) -> Sides:
    x, a = scene.parameter(Fraction(-9, 10), Fraction(9, 10)), term(scene.size())
    k = scene.bound(0, 0, _INDICES)
    turn, wide = term(-1) ** k, scene.pick(1, 5, 30) * x + 31
    body, first, result = scene.pick(
        ((a * x) ** k / call("factorial", k), 0, call("exp", a * x)),
        (turn * wide**k / call("factorial", k), 0, call("exp", -wide)),
        (turn * x ** (2 * k + 1) / call("factorial", 2 * k + 1), 0, call("sin", x)),
        (x ** (2 * k) / call("factorial", 2 * k), 0, call("cosh", x)),
        (x**k / k, 1, -call("log", 1 - x)),
        ((a + k) * x**k, 0, a / (1 - x) + x / (1 - x) ** 2),
        (call("rf", a, k) * x**k / call("factorial", k), 0, (1 - x) ** -a),
        (turn * x ** (2 * k + 1) / (2 * k + 1), 0, call("atan", x)),
        (k ** -(2 + x), 1, call("zeta", 2 + x)),
        (1 / (k + 1 + x) ** 2, 0, call("trigamma", 1 + x)),
        (1 / k - 1 / (k + x), 1, call("digamma", 1 + x) + "EulerGamma"),
        (1 / (k**2 + a**2), 1, (PI * a * call("coth", PI * a) - 1) / (2 * a**2)),
        (a * turn / k, 1, -a * call("log", 2)),
        (a * turn / (2 * k + 1) ** 2, 0, a * "Catalan"),
    )
    return call("Sum", body, k, first, INFINITY), result


def product(scene: Scene) -> Sides:
    if scene.chance(0.5):
        f, last, k, first = _sequence(scene)
        end = scene.pick(INFINITY, INFINITY, term(first + scene.random.randint(0, 8)))
        last = last if end == INFINITY else f.put(k, end + 1)
        return call("Product", f.put(k, k + 1) / f, k, first, end), last / f.put(k, first)
    x, a = scene.parameter(Fraction(1, 10), Fraction(9, 10)), term(scene.size())
    k, n = scene.bound(0, 0, _INDICES), scene.random.randint(1, 9)
    gammas = call("gamma", 1 + x) * call("gamma", 1 + a) / call("gamma", 1 + a + x)
    body, first, end, result = scene.pick(
        (1 - x**2 / k**2, 1, INFINITY, call("sin", PI * x) / (PI * x)),
        (1 + (a * x) ** 2 / k**2, 1, INFINITY, call("sinh", PI * a * x) / (PI * a * x)),
        (call("cos", x / term(2) ** k), 1, INFINITY, call("sin", x) / x),
        (k * (k + a + x) / ((k + a) * (k + x)), 1, INFINITY, gammas),
        (call("exp", a * x**k), 0, INFINITY, call("exp", a / (1 - x))),
        (x + k, 0, n - 1, call("gamma", x + n) / call("gamma", x)),
    )
    return call("Product", body, k, first, end), result


def divergent(scene: Scene, holds: None) -> dict:
    """It oscillates, and has the value that a method of summation would give."""
    a, tiny = term(scene.size()), scene.tiny(3, 60)
    k = scene.bound(0, 0, _INDICES)
    turn = term(-1) ** k
    head, body, result = scene.pick(
        ("Sum", a * turn, -a / 2),
        ("Sum", a * turn * k, -a / 4),
        ("Sum", turn * (a / k + tiny), -a * call("log", 2) - tiny / 2),
        ("Sum", call("sin", a * k), call("cot", a / 2) / 2),
        ("Product", -call("exp", a / term(2) ** k), call("exp", a)),
    )
    return equation(scene, call(head, body, k, 1, INFINITY), result)


def infinite(scene: Scene, holds: bool) -> dict:
    """It is +∞. The false claim has what a method of summation, or a table, would give."""
    a, tiny = scene.parameter(HALF, 3), scene.tiny(3, 60)
    k = scene.bound(0, 0, _INDICES)
    halves, power = a / term(2) ** k, 1 - scene.tiny(1, 6)
    head, body, result = scene.pick(
        ("Sum", (1 + a) ** k, -(1 + a) / a),
        ("Sum", k**-power, call("zeta", power)),
        ("Sum", halves + tiny / k, a),
        ("Sum", halves + tiny / ((k + 1) * call("log", k + 1)), a),
        ("Sum", a * (call("sqrt", k + 1) - call("sqrt", k)), -a),
        ("Product", 1 + tiny / k, term(1)),
        ("Product", ((k + 1) / k) ** (HALF * a), term(1)),
    )
    return equation(scene, call(head, body, k, 1, INFINITY), INFINITY if holds else result)
