"""Claims of each kind. A function here takes a scene and whether the claim is to hold."""

from collections.abc import Callable
from fractions import Fraction

from . import equations, integrals
from .equations import Sides, vanishing_at
from .errors import decoy, sliver, tiny_error
from .expressions import HALF, INFINITY, Term, call, decimal_text, term
from .rewriting import abbreviated, rewritten, with_slip
from .scene import DEFAULTS, Scene
from .values import mp, value

Source = Callable[[Scene], Sides]


def equation(scene: Scene, left: Term, right: Term) -> dict:
    sides = [scene.text(abbreviated(scene, side)) for side in (left, right)]
    if scene.chance(0.25):
        sides.reverse()
    return {"subject": sides[0], "printed": sides[1]}


def _is_closed(f: Term) -> bool:
    searches = ("integrate", "root", "minimum", "limit")
    return all(part.head not in searches and part != INFINITY for part in f.parts())


def identity(source: Source, scene: Scene, holds: bool) -> dict:
    left, right = source(scene)
    if holds:
        right += decoy(scene) if scene.ranges and scene.chance(0.15) else 0
        return equation(scene, left, right)
    if _is_closed(right) and scene.chance(0.2):
        slip = with_slip(scene, right)
        if abs(value(slip - right, scene.witness)) > 1e-9:
            return equation(scene, left, slip)
    if scene.ranges and scene.chance(0.55):
        error = sliver(scene)
    else:
        error = tiny_error(scene, 60 if _is_closed(left) else 25)
    return equation(scene, left, scene.pick(right + error, right - error))


def convergence(scene: Scene, holds: bool) -> dict:
    return equation(scene, *integrals.convergence(scene, holds))


def undefined(scene: Scene, holds: None) -> dict:
    """The sides agree wherever both are defined, but one is undefined on an open part."""
    low, high = scene.interval()
    x, reach = scene.ranged(low, high), (high - low) * scene.tiny(1, 9)
    f, t = scene.formula(2), scene.bound(low, high)
    g = scene.pick(x - (low + reach), (high - reach) - x)
    first = scene.between(low, high)
    thrice = (t - first) * (t - (first + high) / 2) * (t - (low + first) / 2)
    left, right = scene.pick(
        (call("sqrt", g) ** 2, g),
        (call("exp", call("log", g)), g),
        (call("log", g) - call("log", 2 * g), -call("log", 2)),
        ((g ** Fraction(1, 3)) ** 3, g),
        (call("Max", g, 0) / call("Max", g, 0), term(1)),
        (call("root", thrice, t, low, high), term(first)),
    )
    return equation(scene, f + left, right + f)


_DECIMAL_SOURCES = (
    *(equations.rewriting, equations.kinks, equations.derivatives, equations.roots),
    *(equations.minima, equations.sums, integrals.antiderivative, integrals.kinked_integral),
    *(integrals.narrow_peak, integrals.infinite_range, integrals.classical_integral),
)


def _rounded(scene: Scene, units: int, places: int) -> tuple[str, dict[int, Fraction]]:
    """Text for units·10^−places, and how many units its range reaches to each side."""
    plain = decimal_text(units, places)
    text = scene.pick(plain, plain, f"{units}e-{places}", f"within({plain}, 5e-{places + 1})")
    away_from_zero = {} if text.startswith("within") else {-1 if units < 0 else 1: Fraction(1)}
    return text, {1: HALF, -1: HALF} | away_from_zero  # a decimal may be cut off


def decimal(scene: Scene, holds: bool) -> dict:
    scene.constant = True
    left, right = scene.pick(*_DECIMAL_SOURCES)(scene)
    places = scene.pick(1, 2, 3, 3, 4, 6, 10, 15)
    scaled = value(right, scene.witness) * 10**places
    units, side = int(mp.nint(scaled)), scene.pick(1, -1)
    at_edge = scene.chance(0.25) or abs(scaled - units) > 0.499
    units += 0 if holds or at_edge else 2 * side
    printed, reach = _rounded(scene, units, places)
    if at_edge:
        inset = scene.tiny(2, 22 - places) * (1 if holds else -1)
        left = left - right + (units + side * (reach[side] - inset)) / 10**places
    if "alpha" not in scene.box and scene.chance(0.2):
        power = scene.pick(1, 2, -2)
        alpha = scene.ranged(*DEFAULTS["alpha"], "alpha", stated=False)
        left, printed = left * alpha**power, f"{printed}*alpha^{power}"
    return {"kind": "decimal", "subject": scene.text(abbreviated(scene, left)), "printed": printed}


def _classical_link(scene: Scene) -> tuple[Term, str, Term]:
    """A textbook inequality at random arguments. Where it is strict, the sides never meet."""
    f, g = scene.tame(scene.formula(1)), scene.tame(scene.formula(1))
    p, q = scene.positive(f), scene.positive(g)
    return scene.pick(
        (1 + p, "<", call("exp", p)),
        (1 + f, "<=", call("exp", f)),
        (call("log", 1 + p), "<", p),
        (p / (1 + p), "<", call("log", 1 + p)),
        (call(scene.pick("sin", "atan"), p), "<", p),
        (1 - p**2 / 2, "<", call("cos", p)),
        (call("digamma", p), "<", call("log", p)),
        (1 / p, "<", call("trigamma", p)),
        (2 * f * g, "<=", f**2 + g**2),
        (call("sqrt", p * q), "<", (p + q) / 2 + scene.tiny(1, 3)),
        (call("Abs", f + g), "<=", call("Abs", f) + call("Abs", g)),
        (call("Min", f, g), "<=", call("Max", g, f)),
        (1 - call("exp", -scene.pick(10, 40, 100) * p), "<", term(1)),
        (call("erf", p + scene.pick(1, 6, 12)), "<", term(1)),
    )


def _link(scene: Scene, holds: bool) -> tuple[Term, str, Term]:
    if scene.chance(0.3):
        small, relation, large = _classical_link(scene)
        if holds:
            return small, relation, large
        return large, "<=" if relation == "<" else "<", small
    x, low, high, is_open = scene.pick(*scene.ranges)
    f = scene.formula(scene.pick(1, 2), kinks=scene.chance(0.2))
    same = rewritten(scene, f) if scene.chance(0.4) else f
    bowl = vanishing_at(scene, x, term(scene.between(low, high, 100))) ** 2 * scene.weight()
    ramp = vanishing_at(scene, x, term(low)) * scene.weight()
    either = scene.pick("<", "<=")
    if holds:
        relation, gap = scene.pick(
            (either, scene.weight()),
            (either, bowl + scene.tiny(1, 12)),
            (either, tiny_error(scene, 40)),
            (either if is_open else "<=", ramp),
            ("<=", scene.pick(bowl, decoy(scene), sliver(scene))),
        )
    else:
        relation, gap = scene.pick(
            (either, bowl - scene.tiny(2, 30)),
            (either, ramp - scene.tiny(2, 30)),
            (either, -tiny_error(scene, 60)),
            ("<=", -sliver(scene)),
            ("<", bowl if is_open else scene.pick(bowl, ramp)),
            (either, scene.tiny(1, 2) - _dip(scene, x, low, high)),
        )
    return f, relation, same + gap


def _dip(scene: Scene, x: Term, low: Fraction, high: Fraction) -> Term:
    """A narrow bump of height 1."""
    y = (x - scene.between(low, high, 1000)) / scene.tiny(3, 8)
    return scene.pick(call("exp", -(y**2)), 1 / (1 + y**2), call("Max", 0, 1 - call("Abs", y)))


def comparison(scene: Scene, *links: tuple[Term, str, Term]) -> dict:
    texts = (
        scene.text(abbreviated(scene, call(sign, small, large))) for small, sign, large in links
    )
    return {"kind": "inequality", "printed": " and ".join(texts)}


def stated(scene: Scene, statement: Term) -> dict:
    """The claim for an equation, an expansion or one comparison."""
    left, right = statement.args
    if statement.head != "=":
        return comparison(scene, (left, statement.head, right))
    if any(part.head in ("O", "o") for part in right.parts()):
        return {"subject": scene.text(left), "printed": scene.text(right)}
    return equation(scene, left, right)


def inequality(scene: Scene, holds: bool) -> dict:
    if scene.chance(0.08):
        left, right = scene.pick(*_DECIMAL_SOURCES)(scene)
        gap = scene.tiny(1, 3) if holds else -scene.tiny(1, 20)
        return comparison(scene, (left, scene.pick("<", "<="), right + gap))
    scene.ranged(*scene.interval(), open=scene.chance(0.2))
    scene.populate(scene.pick(0, 0, 1, 1, 2))
    small, relation, large = link = _link(scene, holds)
    if scene.chance(0.1):
        sides = map(scene.text, (small - scene.weight(), small, large))
        return {"kind": "inequality", "printed": "{} < {} {sign} {}".format(*sides, sign=relation)}
    links = [link, *([_link(scene, True)] if scene.chance(0.1) else [])]
    scene.random.shuffle(links)
    return comparison(scene, *links)


def crossing(scene: Scene, holds: bool) -> dict:
    """A function with the sign of x − place, for a place that may move with a parameter."""
    scene.populate(scene.pick(0, 0, 1))
    drift = scene.ranged(0, 1) if scene.chance(0.3) else term(1)
    low, high = scene.interval()
    x, places = scene.ranged(low, high), scene.pick(2, 2, 3, 4, 8)
    unit = Fraction(1, 10**places)
    units = round(scene.between(low + Fraction(1, 10), high - Fraction(1, 10), 997) / unit)
    fault = "" if holds else scene.pick("digit", "edge", "pair", "none")
    side, shift = scene.pick(1, -1), scene.pick(2, -2) if fault == "digit" else 0
    printed, reach = _rounded(scene, units + shift, places)
    offset = scene.between(0, HALF if fault else reach[side] * Fraction(99, 100))
    offset = reach[side] + scene.tiny(2, 12) if fault == "edge" else offset
    place = term(units * unit) + side * offset * unit * drift
    subject = vanishing_at(scene, x, place)
    elsewhere = scene.between(low, low + Fraction(1, 20))
    if fault == "none":
        subject = subject**2 + scene.tiny(2, 12)
    elif fault == "pair":
        subject *= (x - elsewhere) * (x - (elsewhere + scene.tiny(3, 10)))
    elif scene.chance(0.2):
        subject *= (x - elsewhere) ** 2 + scene.tiny(2, 10)
    elif scene.chance(0.15):
        subject = call(scene.pick("Min", "Max"), subject, (1 + scene.size()) * subject)
    subject = abbreviated(scene, scene.pick(subject, -subject) * scene.weight(x))
    fields = {"subject": scene.text(subject), "printed": printed}
    return {"kind": "crossing", "over": x.args[0], **fields}
