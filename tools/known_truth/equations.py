"""True equations without integrals. Each function returns the two sides.

The right side is a closed form that `values.value` can evaluate.
"""

from fractions import Fraction

from .expressions import ZERO, Term, call, derivative, term
from .rewriting import rewritten
from .scene import Scene

Sides = tuple[Term, Term]


def rewriting(scene: Scene) -> Sides:
    scene.populate(scene.pick(1, 1, 2, 3))
    f = scene.formula(scene.pick(2, 3))
    if scene.chance(0.05):
        n = scene.pick(2, 4)
        return f * call("zeta", n), rewritten(scene, f) * term("pi") ** n / {2: 6, 4: 90}[n]
    return f, rewritten(scene, f, 0.8)


def kinks(scene: Scene) -> Sides:
    scene.populate(scene.pick(1, 1, 2))
    f = scene.formula(2, kinks=True)
    f += call("Abs", scene.formula(1) - scene.size()) if scene.chance(0.4) else ZERO
    return f, rewritten(scene, f, 0.8)


def derivatives(scene: Scene) -> Sides:
    scene.populate(scene.pick(1, 2))
    order = scene.pick(1, 1, 1, 2)
    x = scene.pick(*scene.symbols)
    f = slope = scene.formula(scene.pick(2, 3) if order == 1 else 2, x)
    for _ in range(order):
        slope = derivative(slope, x)
    left = call("diff", f, x) if order == 1 else call("diff", f, x, order)
    if scene.chance(0.3):
        low, high = (Fraction(it).limit_denominator(10**4) for it in scene.box[x.args[0]])
        at = scene.between(low, high)
        return call("subs", left, x, at), slope.put(x, at)
    return left, slope


def substitution(scene: Scene) -> Sides:
    """`subs` at values of either sign, whatever the variable's name suggests."""
    scene.populate(scene.pick(0, 1, 2))
    at = scene.tame(scene.formula(1)) - scene.size()
    x = scene.bound(*scene.bounds(at))
    f = scene.formula(scene.pick(1, 2), x)
    signed = scene.pick(
        call("Abs", x), call("sqrt", x**2), call("Max", x, 0), call("Min", x, -scene.size())
    )
    f = scene.pick(f + signed, f * signed)
    return call("subs", f, x, at), f.put(x, at)


def _place(scene: Scene, low: Fraction, high: Fraction) -> Term:
    """A number or a parameter strictly between `low` and `high`."""
    if scene.chance(0.7):
        return term(scene.between(low, high))
    return scene.parameter(low + (high - low) / 10, high - (high - low) / 10)


def vanishing_at(scene: Scene, x: Term, place: Term) -> Term:
    """A random function with the sign of x − place."""
    rising = scene.rising(x)
    return rising - rising.put(x, place)


def roots(scene: Scene) -> Sides:
    low, high = scene.interval()
    place, x = _place(scene, low, high), scene.bound(low, high)
    body = vanishing_at(scene, x, place) * scene.weight(x) * scene.pick(1, -1)
    if scene.chance(0.2):  # almost a second zero
        body *= (x - scene.between(low, high)) ** 2 + scene.tiny(2, 8)
    outer = scene.formula(scene.pick(0, 1), x)
    return outer.put(x, call("root", body, x, low, high)), outer.put(x, place)


def minima(scene: Scene) -> Sides:
    """A floor plus a function that is nowhere negative and has a zero."""
    low, high = scene.interval()
    place = _place(scene, low, high)
    floor, x = scene.formula(1), scene.bound(low, high)
    decoy = (x - scene.between(low, high)) ** 2 + scene.tiny(1, 6)
    well = vanishing_at(scene, x, place)
    excess = scene.pick(
        lambda: well**2 * scene.weight(x),
        lambda: (x - place) ** 2 * decoy,
        lambda: call("Abs", well) * scene.weight(x),
        lambda: call("Min", decoy, (x - place) ** 2 / scene.tiny(2, 8)),
        lambda: (1 - call("exp", -((x - place) ** 2) / scene.tiny(2, 6))) * decoy,
        lambda: vanishing_at(scene, x, term(low)) * scene.weight(x),
        lambda: -vanishing_at(scene, x, term(high)) * decoy,
    )()
    return call("minimum", floor + excess, x, low, high), floor


def sums(scene: Scene) -> Sides:
    scene.populate(scene.pick(0, 1, 1))
    first = scene.random.randint(-3, 3)
    last = first + scene.random.randint(-1, 12)
    k = scene.bound(first - 1, last + 2, ("k", "j", "i"))
    f = scene.formula(scene.pick(1, 2), k)
    match scene.pick("telescope", "terms", "binomial"):
        case "telescope":
            end = term(last)
            if last > first + 1 and not scene.constant and scene.chance(0.4):
                end = scene.listed([last, first, last - 1], "n0")
            steps = f.put(k, k + 1) - f
            return call("Sum", steps, k, first, end), f.put(k, end + 1) - f.put(k, first)
        case "terms":
            last = min(last, first + 3)
            terms = (f.put(k, index) for index in range(first, last + 1))
            return call("Sum", f, k, first, last), sum(terms, ZERO)
    n, a, b = scene.random.randint(1, 7), scene.weight(), scene.size()
    body = call("binomial", n, k) * a**k * term(b) ** (n - k)
    if scene.chance(0.5):
        return call("Sum", body, k, 0, n - 1), (a + b) ** n - a**n
    return call("Sum", body, k, 0, n), (a + b) ** n
