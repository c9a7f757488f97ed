"""True equations with an integral, most from an antiderivative that was drawn first."""

from fractions import Fraction

from .equations import Sides, vanishing_at
from .expressions import HALF, INFINITY, PI, ZERO, Term, call, cases, derivative, term
from .scene import Scene


def integral(body, x: Term, low, high) -> Term:
    return call("integrate", body, x, low, high)


def _rise(f: Term, x: Term, low, high) -> Term:
    return f.put(x, high) - f.put(x, low)


def antiderivative(scene: Scene) -> Sides:
    scene.populate(scene.pick(0, 0, 1))
    low, high = scene.interval()
    ends = [low, scene.parameter(low, high) if scene.chance(0.2) else high]
    if scene.chance(0.15):
        ends.reverse()
    x = scene.bound(low, high)
    f = scene.formula(scene.pick(1, 2, 2), x)
    return integral(derivative(f, x), x, *ends), _rise(f, x, *ends)


def change_of_variable(scene: Scene) -> Sides:
    """Both sides are integrals, of a function that need have no antiderivative."""
    scene.populate(scene.pick(0, 0, 1))
    low, high = scene.interval()
    x = scene.bound(low, high)
    inner = scene.tame(scene.formula(1, x) if scene.chance(0.4) else scene.rising(x) + scene.size())
    y = scene.bound(*scene.bounds(inner))
    f = scene.formula(scene.pick(1, 2), y)
    left = integral(f.put(y, inner) * derivative(inner, x), x, low, high)
    return left, integral(f, y, inner.put(x, low), inner.put(x, high))


def kinked_integral(scene: Scene) -> Sides:
    low, high = scene.interval()
    kink = scene.parameter(low, high) if scene.chance(0.2) else term(scene.between(low, high, 50))
    x = scene.bound(low, high)
    f, g = scene.formula(1, x), scene.formula(1, x)
    signed = vanishing_at(scene, x, kink)
    bowl = signed**2  # zero at the kink, and its slope has the sign of x − kink
    df, slope, whole = derivative(f, x), derivative(bowl, x), _rise(f, x, low, high)
    match scene.pick("Abs", "Max", "Min", "jump", "waves"):
        case "Abs":
            body, result = call("Abs", slope), bowl.put(x, low) + bowl.put(x, high)
        case "Max":
            body, result = call("Max", df, df + slope), whole + bowl.put(x, high)
        case "Min":
            body, result = df + call("Min", slope, 0), whole - bowl.put(x, low)
        case "jump":
            body = cases(df, signed, scene.pick("<", "<="), 0, derivative(g, x))
            result = _rise(f, x, low, kink) + _rise(g, x, kink, high)
        case _:
            rate, count, height = scene.size(), scene.random.randint(1, 6), scene.weight()
            body = height * call("Abs", call(scene.pick("sin", "cos"), rate * x))
            return integral(body, x, low, low + count * PI / rate), 2 * count * height / rate
    return integral(body, x, low, high), result


def narrow_peak(scene: Scene) -> Sides:
    """A peak of known area, on a smooth background or alone on a long range."""
    low, high = scene.interval()
    height = scene.parameter(HALF, 3) if scene.chance(0.2) else scene.size()
    x, width = scene.bound(low, high), scene.tiny(2, 6)
    centre = scene.between(low, high, 1000)
    width = min(width, centre - low, high - centre)
    y, f = (x - centre) / width, scene.formula(1, x)
    background, below = derivative(f, x), _rise(f, x, low, high)
    if scene.chance(0.3):
        background, below, high = ZERO, ZERO, high + scene.pick(10, 300, 5000)
    tails = call("atan", width / (high - centre)) + call("atan", width / (centre - low))
    peak, area = scene.pick(
        (1 / (1 + y**2), PI - tails),
        (call("Max", 0, 1 - call("Abs", y)), term(1)),
        (call("Max", 0, 1 - y**2), term(Fraction(4, 3))),
        (cases(1, call("Abs", y), "<", 1, 0), term(2)),
        (call("exp", -(y**2)), call("sqrt", PI)),
    )
    if peak.head == "exp":
        background, below, low, high = ZERO, ZERO, -INFINITY, INFINITY
    return integral(background + height * peak / width, x, low, high), below + height * area


def infinite_range(scene: Scene) -> Sides:
    """The derivative of f(φ(x)), where φ takes a half line or the whole line into [0, 1]."""
    rate = scene.parameter(HALF, 3) if scene.chance(0.3) else term(scene.size())
    x, y = scene.bound(0, 0), scene.bound(0, 1)
    shift, ends = scene.between(-3, 3), (-INFINITY, INFINITY)
    squash, (low, high), (start, end) = scene.pick(
        (call("exp", -rate * x), (0, INFINITY), (1, 0)),
        (call("exp", rate * (x - shift)), (-INFINITY, shift), (0, 1)),
        (call("exp", -rate * x**2), (0, INFINITY), (1, 0)),
        (1 / (1 + rate * x), (0, INFINITY), (1, 0)),
        (x**-rate, (1, INFINITY), (1, 0)),
        (call("exp", -(x**-rate)), (0, INFINITY), (0, 1)),
        (1 / (1 + call("exp", shift - rate * x)), ends, (0, 1)),
        (call("exp", -call("exp", shift - x)), ends, (0, 1)),
        (HALF + call("atan", rate * x) / PI, ends, (0, 1)),
        ((1 + call("erf", x - shift)) / 2, ends, (0, 1)),
    )
    f = scene.formula(scene.pick(1, 1, 2), y)
    body = derivative(f, y).put(y, squash) * derivative(squash, x)
    return integral(body, x, low, high), _rise(f, y, start, end)


def classical_integral(scene: Scene) -> Sides:
    """Integrals from the tables, many with a singular end, at random parameters."""
    a, b = (
        scene.parameter(Fraction(1, 4), scene.size() + 1) if scene.chance(p) else term(scene.size())
        for p in (0.6, 0.2)
    )
    x, centre, factor = scene.bound(0, 0), scene.between(-3, 3), scene.size()
    decay, gamma, half_line = call("exp", -b * x), call("gamma", a), (0, INFINITY)
    bell = call("exp", -((x - centre) ** 2) / (2 * a**2)) / (a * call("sqrt", 2 * PI))
    body, ends, result = scene.pick(
        (x ** (a - 1) * decay, half_line, gamma / b**a),
        (
            x ** (a - 1) * call("log", x) * decay,
            half_line,
            gamma * (call("digamma", a) - call("log", b)) / b**a,
        ),
        (x ** (a - 1) * (1 - x) ** (b - 1), (0, 1), call("beta", a, b)),
        (x ** (a - 1) / (1 + x) ** (a + b), half_line, call("beta", a, b)),
        (x ** (a - 1) * call("log", x) ** 2, (0, 1), 2 / a**3),
        (x ** (a - 1) * call("exp", -x), (0, b), call("lowergamma", a, b)),
        (x ** (a - 1) * call("exp", -x), (b, INFINITY), call("uppergamma", a, b)),
        (call("exp", -(x**a)), half_line, call("gamma", 1 + 1 / a)),
        (call("cos", a * x) * decay, half_line, b / (a**2 + b**2)),
        ((call("exp", -a * x) - decay) / x, half_line, call("log", b / a)),
        (x**2 * bell, (-INFINITY, INFINITY), a**2 + term(centre) ** 2),
        (call("exp", -call("Abs", x - centre) / a), (-INFINITY, INFINITY), 2 * a),
        (call("sin", a * x) / x, half_line, PI / 2),
    )
    return integral(factor * body, x, *ends), factor * result


def convergence(scene: Scene, holds: bool) -> Sides:
    """An integral that converges just where p > 0, and a formula that is finite beyond."""
    edge, reach = scene.between(-2, 2, 8), scene.pick(scene.tiny(1, 1) / 2, scene.tiny(2, 9))
    low, high = (scene.between(0, HALF) if holds else -reach), 1 + scene.size()
    if scene.chance(0.5):
        p = scene.ranged(edge + low, edge + high) - edge
    else:
        p = edge - scene.ranged(edge - high, edge - low)
    x, a, b = scene.bound(0, 0), scene.size(), scene.size()
    gamma_ratio = call("gamma", a + 1) * call("gamma", p) / call("gamma", a + 1 + p)
    body, ends, result = scene.pick(
        (x ** (p - 1) * (a + b * x), (0, 1), a / p + b / (p + 1)),
        (a * x ** (-p - 1), (b, INFINITY), a * term(b) ** -p / p),
        (call("exp", -p * x) * (a + b * x), (0, INFINITY), a / p + b / p**2),
        (x ** (p - 1) * call("exp", -a * x), (0, INFINITY), call("gamma", p) / term(a) ** p),
        ((1 - x) ** (p - 1) * x**a, (0, 1), gamma_ratio),
        (a * call("exp", p * x), (-INFINITY, b), a * call("exp", p * b) / p),
    )
    return integral(body, x, *ends), result


def double_integral(scene: Scene) -> Sides:
    """Over a rectangle, a triangle or a quadrant."""
    low, high = scene.interval()
    x, y = scene.bound(low, high), scene.bound(low, high)
    a = scene.parameter(HALF, 3) if scene.chance(0.2) else term(scene.size())
    b, width = term(scene.size()), term(high - low)
    f, g = scene.formula(1, x), scene.formula(1, y)
    inner = scene.pick(x * y, x + a * y)
    slot = scene.bound(*scene.bounds(inner))
    mixed = scene.formula(1, slot).put(slot, inner)
    df, square, triangle = derivative(f, x), (low, high, low, high), (low, x, low, high)
    body, (*across, first, last), result = scene.pick(
        (df * derivative(g, y), square, _rise(f, x, low, high) * _rise(g, y, low, high)),
        (
            derivative(derivative(mixed, x), y),
            square,
            _rise(_rise(mixed, x, low, high), y, low, high),
        ),
        (df * df.put(x, y), triangle, _rise(f, x, low, high) ** 2 / 2),
        (a * call("Abs", x - y), square, a * width**3 / 3),
        (call("Min", x, y), square, low * width**2 + width**3 / 3),
        (x**a * y**b, (0, 1 - x, 0, 1), call("beta", a + 1, b + 2) / (b + 1)),
        (call("exp", -a * x - b * y), (0, x, 0, INFINITY), 1 / (a * (a + b))),
        (x * call("exp", -a * x - b * y), (0, INFINITY, 0, INFINITY), 1 / (a**2 * b)),
    )
    return integral(integral(body, y, *across), x, first, last), result
