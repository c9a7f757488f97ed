"""Sums, products, integrals and limits that are +∞, −∞ or finite, in comparisons."""

import math
import operator

from .expressions import ABOVE, BELOW, HALF, INFINITY, Term, call, term
from .integrals import integral
from .kinds import stated
from .scene import Scene

_RELATIONS = {"=": operator.eq, "<": operator.lt, "<=": operator.le}


def quantities(scene: Scene) -> dict[int, list[Term]]:
    """Those that are +∞, finite and −∞, under 1, 0 and −1."""
    a = scene.parameter(HALF, 3)
    x, k = scene.bound(0, 0), scene.bound(0, 0, ("k", "j"))

    def series(body: Term, head: str = "Sum") -> Term:
        return call(head, body, k, 2, INFINITY)

    return {
        1: [
            *(series(a / k), series(k**a), series(a / (k * call("log", k)))),
            series(1 + a / k, "Product"),
            integral(1 / (a + x), x, 1, INFINITY),
            integral(x ** (-1 - a), x, 0, 1),
            integral(call("exp", a * x), x, 0, INFINITY),
            call("limit", call("log", a * x), x, INFINITY),
            call("limit", a / x, x, 0, ABOVE),
            call("limit", a / x**2, x, 0),
        ],
        0: [
            *(series(a / k**2), series(-(10**30) / (1 + a) ** k)),
            series(1 + a / k**2, "Product"),
            integral(x ** (-1 - a), x, 1, INFINITY),
            integral(a * call("log", x), x, 0, 1),
            call("limit", call("atan", a * x), x, INFINITY),
        ],
        -1: [
            *(series(a - k), series(call("log", k / (k + a)))),
            integral(a * call("log", x) / x, x, 0, 1),
            integral((a - x) / x**2, x, 1, INFINITY),
            call("limit", a * call("log", x), x, 0, ABOVE),
            call("limit", a / x, x, 0, BELOW),
            call("limit", x**3 + a * x**2, x, -INFINITY),
        ],
    }


def signed_infinity(scene: Scene, holds: bool) -> dict:
    """One of the `quantities` against ±∞, or an infinite one against a number."""
    sign = scene.pick(1, 1, 0, -1, -1)
    quantity = scene.pick(*quantities(scene)[sign])
    if scene.chance(0.15):
        quantity, sign = scene.size() - quantity, -sign
    own = quantity, sign * math.inf if sign else 0
    others = [(INFINITY, math.inf), (-INFINITY, -math.inf)]
    if sign:
        level = scene.pick(0, 1, -1) * scene.pick(scene.size(), 100, 10**20)
        others.append((term(level), level))
    statements = [
        call(relation, left, right)
        for other in others
        for (left, left_value), (right, right_value) in ((own, other), (other, own))
        for relation, compare in _RELATIONS.items()
        if compare(left_value, right_value) == holds
    ]
    return stated(scene, scene.pick(*statements))
