"""Limits, orders and convergence that hinge on the sign of a formula in the parameters.

Each statement is written in a margin P = LARGE − SMALL, and comes with the condition on P under
which it holds. The margin is then drawn so that its range meets that condition, or does not.
"""

from collections.abc import Callable
from typing import NamedTuple

from . import margins
from .expressions import ABOVE, HALF, INFINITY, PI, Term, call, term
from .integrals import integral
from .kinds import stated
from .scene import Scene

P, LARGE, SMALL = term("P"), term("LARGE"), term("SMALL")


class Condition(NamedTuple):
    """The signs of P at which a statement holds, and those at which it fails."""

    holds: tuple[int, ...]
    fails: tuple[int, ...]

    def least_signs(self, holds: bool) -> list[int]:
        """Of a margin on whose whole range the statement holds, or else fails somewhere."""
        ranges = {1: {1}, 0: {0, 1}, -1: {-1, 0, 1}}
        if holds:
            return [least for least, signs in ranges.items() if signs <= set(self.holds)]
        return [least for least, signs in ranges.items() if signs & set(self.fails)]


POSITIVE = Condition(holds=(1,), fails=(-1, 0))
NONNEGATIVE = Condition(holds=(0, 1), fails=(-1,))
NONZERO = Condition(holds=(-1, 1), fails=(0,))
ABOVE_A_POLE = Condition(holds=(1,), fails=(-1,))
ALWAYS = Condition(holds=(-1, 0, 1), fails=())

Statements = list[tuple[Term, Condition]]


def _exp(x) -> Term:
    return call("exp", x)


def _log(x) -> Term:
    return call("log", x)


def _tends(body: Term, result, x: Term, *place) -> Term:
    return call("=", call("limit", body, x, *(place or (INFINITY,))), result)


def _is_order(f: Term, symbol: str, size, x: Term, place=INFINITY) -> Term:
    return call("=", f, call(symbol, size, x, place))


def _is_equivalent(f: Term, leading: Term, x: Term, place=INFINITY) -> Term:
    return call("=", f, leading * (1 + call("o", 1, x, place)))


def exceptional_values(scene: Scene) -> Statements:
    """The closed form, or the quotient of the leading terms, divides by P."""
    x, t, b = scene.bound(0, 0), scene.bound(0, 0), scene.size()
    power, decay = integral(t ** (P - 1), t, 1, x), integral(b * _exp(-P * t), t, 0, x)
    return [
        (_is_order(integral(b * t ** (-1 - P), t, 1, x), "O", 1, x), POSITIVE),
        (_is_order(power, "O", x**P, x), POSITIVE),
        (_is_order(power, "O", (1 + x**P) * _log(x), x), ALWAYS),
        (_tends(power / _log(x), 0, x, 0, ABOVE), POSITIVE),
        (_is_order(decay, "O", 1, x), POSITIVE),
        (_is_order(decay, "o", x, x), POSITIVE),
        (_is_order(decay, "O", x, x), NONNEGATIVE),
        (_tends(decay / x, b, x, 0), ALWAYS),
        (_tends(integral(call("cos", P * t), t, 0, x) / x, 0, x), NONZERO),
        (_tends(b * x / (x + P), 0, x, 0), NONZERO),
        (_is_order(b / (P + x), "O", 1, x, 0), NONZERO),
        (_tends((P * x + b) / (P * x + b + 1), 1, x), NONZERO),
        (_tends(call("atan", P * x) ** 2, PI**2 / 4, x), NONZERO),
        (_tends(_exp(-b * x**-P), 1, x), POSITIVE),
    ]


def crossing_exponents(scene: Scene) -> Statements:
    x, b = scene.bound(0, 0, ("n", "x", "t")), scene.size()
    large, small = x**LARGE, b * x**SMALL
    return [
        (_is_order(small, "O", large, x), NONNEGATIVE),
        (_is_order(small, "o", large, x), POSITIVE),
        (_is_order(small * _log(x), "O", large, x), POSITIVE),
        (_is_order(small / _log(x), "o", large, x), NONNEGATIVE),
        (_is_order(_exp(SMALL * x), "O", _exp(LARGE * x), x), NONNEGATIVE),
        (_is_order(call("gamma", x + SMALL), "O", call("gamma", x + LARGE), x), NONNEGATIVE),
        (_is_order(small + large, "O", x ** call("Max", SMALL, LARGE), x), ALWAYS),
        (_is_equivalent(small + large, large, x), POSITIVE),
        (_tends(large / (large + small), 1, x), POSITIVE),
        (_tends(large / (large + small), 0, x, 0, ABOVE), POSITIVE),
        (_tends(_log(large + small) / _log(x), LARGE, x), NONNEGATIVE),
    ]


def vanishing_coefficients(scene: Scene) -> Statements:
    """P is the coefficient of what would be the leading term."""
    x, b = scene.bound(0, 0), scene.size()
    parabola = P * x**2 + b * x
    return [
        (_is_equivalent(call("sin", LARGE * x) - SMALL * x + b * x**2, P * x, x, 0), NONZERO),
        (_is_equivalent(_log(1 + x) - (1 - P) * x, P * x, x, 0), NONZERO),
        (_is_equivalent(call("sqrt", x**2 + P * x + b) - x, P / 2, x), NONZERO),
        (_is_order(call("sin", x), "O", P * x + b * x**2, x, 0), NONZERO),
        (_is_order(b * x, "o", parabola, x), NONZERO),
        (_is_order(_exp(LARGE * x) - _exp(SMALL * x) - P * x, "O", x**2, x, 0), ALWAYS),
        (_tends((P * x + b * x**2) / (P * x - call("sin", x) ** 2), 1, x, 0), NONZERO),
        (_tends(_log(call("Abs", parabola)) / _log(x), 2, x), NONZERO),
        (_tends(parabola, INFINITY, x), NONNEGATIVE),
        (_tends(P * x**2 - b * x, INFINITY, x), POSITIVE),
        (_tends(_exp(-P * x - b * call("sqrt", x)), 0, x), NONNEGATIVE),
        (_tends(_exp(call("sqrt", x) - P * x), 0, x), POSITIVE),
    ]


def limits_and_orders(scene: Scene) -> Statements:
    return scene.pick(exceptional_values, crossing_exponents, vanishing_coefficients)(scene)


def convergence(scene: Scene) -> Statements:
    """All terms are positive, so what does not converge is +∞."""
    x, k, b = scene.bound(0, 0), scene.bound(0, 0, ("k", "j")), scene.size()

    def series(body: Term, first: int = 1) -> Term:
        return call("Sum", b * body, k, first, INFINITY)

    def area(body: Term, low: int = 1, high=INFINITY) -> Term:
        return integral(b * body, x, low, high)

    return [
        (call("<", series(k ** (-1 - P)), INFINITY), POSITIVE),
        (call("<", series(1 / (k * _log(k) ** (1 + P)), 2), INFINITY), POSITIVE),
        (call("<", series(k ** (-1 - P) / _log(k) ** 2, 2), INFINITY), NONNEGATIVE),
        (call("<", series(_exp(-P * k) / k**2), INFINITY), NONNEGATIVE),
        (call("=", series(k ** (P - 1)), INFINITY), NONNEGATIVE),
        (call("=", series(k ** (P - 1) / _log(k) ** 2, 2), INFINITY), POSITIVE),
        (call("=", series(k ** (-1 - P)), b * call("zeta", 1 + P)), ABOVE_A_POLE),
        (call("=", series(_exp(-P * k)), b / (_exp(P) - 1)), ABOVE_A_POLE),
        (call("<", call("Product", 1 + b * k ** (-1 - P), k, 1, INFINITY), INFINITY), POSITIVE),
        (call("<", area(x ** (-1 - P)), INFINITY), POSITIVE),
        (call("<", area(x ** (P - 1), 0, 1), INFINITY), POSITIVE),
        (call("<", area(_exp(-P * x) / (1 + x**2), 0), INFINITY), NONNEGATIVE),
        (call("=", area(x ** (-1 - P), 0, 1), INFINITY), NONNEGATIVE),
        (call("=", area(_exp(P * x), 0), INFINITY), NONNEGATIVE),
        (call("=", area(x ** (-1 - P) * _log(x)), b / P**2), ABOVE_A_POLE),
    ]


def tail_orders(scene: Scene) -> Statements:
    """An integral or sum whose limit moves, against its true order times a power P."""
    x, t, b = scene.bound(0, 0), scene.bound(0, 0), scene.size()
    n, k = scene.bound(0, 0, ("n",)), scene.bound(0, 0, ("k", "j"))
    student = (1 + t**2 / b) ** -((b + 1) * HALF)
    harmonic = call("Sum", 1 / k, k, 1, n) - _log(n) - "EulerGamma"

    def tail(body: Term) -> Term:
        return integral(body, t, x, INFINITY)

    return [
        (_is_order(tail(t ** (-1 - b) * _log(t)), "O", x ** (P - b), x), POSITIVE),
        (_is_order(tail(t ** (-1 - b) / _log(t)), "o", x ** (P - b), x), NONNEGATIVE),
        (_is_order(tail(student), "O", x ** (P - b), x), NONNEGATIVE),
        (_is_order(tail(_exp(-b * t**2)), "O", x ** (P - 1) * _exp(-b * x**2), x), NONNEGATIVE),
        (_is_order(tail(t**b * _exp(-t)), "o", x ** (P + b) * _exp(-x), x), POSITIVE),
        (_is_order(harmonic, "O", n ** (P - 1), n), NONNEGATIVE),
        (_is_order(call("Sum", k**b, k, 1, n), "o", n ** (P + b + 1), n), POSITIVE),
        (_is_order(call("Sum", k ** (-1 - b), k, n, INFINITY), "O", n ** (P - b), n), NONNEGATIVE),
    ]


def claim(
    source: Callable[[Scene], Statements],
    scene: Scene,
    holds: bool,
    margin: Callable[[Scene, int], margins.Margin] = margins.of_one_parameter,
) -> dict:
    possible = [entry for entry in source(scene) if entry[1].least_signs(holds)]
    statement, condition = scene.pick(*possible)
    large, small = margin(scene, scene.pick(*condition.least_signs(holds)))
    if condition == NONZERO and scene.chance(0.3):
        large, small = small, large
    return stated(scene, statement.put(P, large - small).put(LARGE, large).put(SMALL, small))
