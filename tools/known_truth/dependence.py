"""Claims on ρ and on the paper's quantities, from their definitions and Example 2.4."""

from fractions import Fraction
from functools import reduce
from operator import mul

from .errors import tiny_error
from .expressions import HALF, ZERO, Term, call, derivative, term
from .integrals import integral
from .kinds import comparison, equation
from .scene import Scene

RHO0, VARPI = term("rho0"), term("varpi")


def _members(z: Term) -> dict[str, Term]:
    return {
        "linear": RHO0 * (1 - z),
        "power": RHO0 * (1 - z ** (1 / RHO0)),
        "kink": call("Min", RHO0, 1 - z),
    }


_AREAS = {"linear": RHO0 / 2, "power": RHO0 / (1 + RHO0), "kink": RHO0 - RHO0**2 / 2}
_RHO1 = {  # the integral of (ρ₀ − ρ(z))/z
    "linear": RHO0,
    "power": RHO0**2,
    "kink": RHO0 + (1 - RHO0) * call("log", 1 - RHO0),
}


def _inner_ranges(scene: Scene) -> Term:
    """Keep ρ₀ and a new z away from 0 and 1."""
    low, high = Fraction(1, 10), Fraction(9, 10)
    scene.ranged(scene.between(low, 4 * low, 6), scene.between(6 * low, high, 6), "rho0")
    return scene.ranged(scene.between(0, 4 * low, 8), scene.between(6 * low, 1, 8), "z")


def quantities(scene: Scene, holds: bool) -> dict:
    """`diff` and `subs` in ρ₀, which must carry along all that is tied to it."""
    z = _inner_ranges(scene)
    family = scene.where["rho"] = scene.pick("linear", "power", "kink")
    at, slot = scene.between(0, 1), scene.bound(0, 1, ("w",))
    scene.box["rho0"] = 0, 1
    outer, member = scene.formula(1, slot), _members(z)[family]
    upsilon = RHO0 * call("gamma", z + 2) + (1 - RHO0) * call("gamma", z + 1)
    chain = derivative(outer, slot) * term("varpi_slope") + derivative(outer, RHO0)
    end, of_rho = scene.pick(0, 1), outer.put(slot, call("rho", z))
    pairs = [
        (call("diff", outer.put(slot, VARPI), RHO0), chain.put(slot, VARPI)),
        (call("subs", outer.put(slot, VARPI), RHO0, end), outer.put(slot, 1).put(RHO0, end)),
        (call("subs", of_rho, RHO0, at), outer.put(slot, member).put(RHO0, at)),
        (call("diff", "rho1", RHO0), derivative(_RHO1[family], RHO0)),
        (call("subs", "rho1", RHO0, at), _RHO1[family].put(RHO0, at)),
        (of_rho, outer.put(slot, member)),
        (call("diff", call("Upsilon", z), RHO0), z * call("gamma", z + 1)),
        (call("subs", call("Upsilon", z), RHO0, at), upsilon.put(RHO0, at)),
        (call("Upsilon", z, 1), derivative(upsilon, z)),
        (call("subs", call("Pi", VARPI), RHO0, at) + z, z),
        (call("subs", call("sigma_disjoint", 4, 4), "alpha", at), term("pi") ** 2 / (6 * at**2)),
        (integral(call("rho", slot), slot, 0, 1), _AREAS[family]),
    ]
    if family != "kink":
        pairs += [
            (call("diff", call("rho", z), RHO0), derivative(member, RHO0)),
            (call("rho", z, 1), derivative(member, z)),
        ]
    left, right = scene.pick(*pairs)
    factor, error = scene.weight(), ZERO if holds else tiny_error(scene, 25)
    return equation(scene, factor * left, right * factor + error)


def whole_class(scene: Scene, holds: bool) -> dict:
    """What follows from concavity, and what is true of the three families alone.

    The class is convex, and a mixture of the families lies strictly between them at most z.
    """
    z = _inner_ranges(scene)
    rho, weight = call("rho", z), scene.weight()
    if holds and scene.chance(0.6):
        scene.where["rho"] = scene.pick("any", "smooth")
        nearer = scene.between(0, 1) * z
        small, large = scene.pick(
            (rho, 1 - z),
            (rho, RHO0),
            (RHO0 * (1 - z), rho),
            (rho, call("rho", nearer)),
            (rho + RHO0, 2 * call("rho", z / 2)),
        )
        slack = scene.pick(0, scene.tiny(1, 9))
        return comparison(scene, (weight * small, "<=", weight * large + slack))
    scene.where["rho"] = scene.pick(*_AREAS) if holds else scene.pick("any", "any", "smooth")
    values = _members(z)
    if scene.chance(0.3):
        t = scene.bound(0, 1, ("t", "w"))
        rho, values = integral(call("rho", t), t, 0, 1), _AREAS
    product = reduce(mul, (rho - it for it in values.values()))
    base = scene.formula(1)
    return equation(scene, base + weight * product, base)


def for_family(scene: Scene, holds: bool) -> dict:
    """A false claim has the value of another family, or a tiny error."""
    z = _inner_ranges(scene)
    scene.where["rho"] = scene.pick("any", *_AREAS)
    family, other = scene.random.sample(sorted(_AREAS), 2)
    t, at = scene.bound(0, 1, ("t", "w")), scene.between(0, 1)
    formula, values = scene.pick(
        (call("rho", z), _members(z)),
        (term("rho1"), _RHO1),
        (integral(call("rho", t), t, 0, 1), _AREAS),
        (call("diff", "rho1", RHO0), {name: derivative(f, RHO0) for name, f in _RHO1.items()}),
        (call("subs", "rho1", RHO0, at), {name: f.put(RHO0, at) for name, f in _RHO1.items()}),
    )
    left, right = call("for_family", formula, family), values[family]
    if scene.chance(0.3):  # the inner choice holds
        left = call("for_family", left + formula, other)
        right += values[other]
    if not holds:
        right += scene.pick(tiny_error(scene, 25), values[other] - values[family])
    return equation(scene, left, right)


def named_quantities(scene: Scene, holds: bool) -> dict:
    """The laws and moments of the Fréchet-Welsch model, and the max-only variance."""
    z = _inner_ranges(scene)
    family = scene.where["rho"] = scene.pick(*_AREAS)
    alpha, sigma = scene.ranged(HALF, 4, "alpha"), scene.ranged(HALF, 2, "sigma")
    y, r, p = scene.size() + z, scene.listed([scene.random.randint(2, 40)], "r"), scene.size() * z
    level, gamma = (y / sigma) ** -alpha, call("gamma", 1 + p)
    below, second = call("exp", -level), gamma * (1 + RHO0 * p)
    left, right = scene.pick(
        (call("H1", y), below),
        (call("H2", y), below * (1 + RHO0 * level)),
        (call("H", y / z, y), below * (1 + _members(z**alpha)[family] * level)),
        (call("H", y, y / z), below),
        (call("iid_cdf", 1, z), z**r),
        (call("iid_cdf", 2, z), z**r + r * z ** (r - 1) * (1 - z)),
        (call("moment", 1, p, 0), gamma),
        (call("moment", 2, p, 0), second),
        (call("moment", 1, p, 1), -gamma * call("digamma", 1 + p) / alpha),
        (call("moment", 2, p, 1), -(second * call("digamma", 1 + p) + RHO0 * gamma) / alpha),
        (z * call("covariance", "max_db", 1, 1), 6 * z * alpha**2 / term("pi") ** 2),
    )
    return equation(scene, left, right if holds else right * (1 + scene.tiny(2, 22)))
