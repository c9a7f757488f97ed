"""The further functions at random arguments, by their definitions and recurrences."""

from fractions import Fraction
from functools import partial

from .equations import Sides
from .expressions import HALF, PI, ZERO, Term, call, term
from .scene import Scene

exp, log, sqrt, sin, cos, gamma = (
    partial(call, name) for name in ("exp", "log", "sqrt", "sin", "cos", "gamma")
)


def _arguments(scene: Scene) -> tuple[Term, Term, Term]:
    """One from −3 to 3, one from 1/4 to 8, and one from −0.9 to 0.9."""
    scene.populate(scene.pick(1, 1, 2))
    f = scene.formula(scene.pick(0, 1))
    return scene.tame(f), scene.positive(f), scene.tame(f, 0.9)


def elementary(scene: Scene) -> Sides:
    x, p, u = _arguments(scene)
    base, angle = 1 + scene.size(), p / 6  # below π/2
    return scene.pick(
        (call("sinh", x), (exp(x) - exp(-x)) / 2),
        (call("cosh", x), sqrt(1 + call("sinh", x) ** 2)),
        (call("tanh", x), 1 - 2 / (exp(2 * x) + 1)),
        (call("coth", p), 1 + 2 / (exp(2 * p) - 1)),
        (call("sech", x), 2 / (exp(x) + exp(-x))),
        (call("csch", -p), 2 / (exp(-p) - exp(p))),
        (call("asinh", x), log(x + sqrt(x**2 + 1))),
        (call("acosh", 1 + p), log(1 + p + sqrt(p * (p + 2)))),
        (call("acosh", call("cosh", -p)), p),
        (call("atanh", u), log((1 + u) / (1 - u)) / 2),
        (call("acoth", 1 + p), log(1 + 2 / p) / 2),
        (call("cot", angle), cos(angle) / sin(angle)),
        (call("sec", u) ** 2, 1 + call("tan", u) ** 2),
        (call("csc", angle), 1 / sin(angle)),
        (call("asin", u), call("atan", u / sqrt(1 - u**2))),
        (call("asin", sin(PI - u)), u),
        (call("acos", u), PI / 2 - call("asin", u)),
        (call("acot", p), PI / 2 - call("atan", p)),
        (log(p, base), log(p) / log(base)),
        (log(base, 1 + p) * log(1 + p), log(base)),
        (call("sign", x) * x, call("Abs", x)),
        (call("floor", x + 2), call("floor", x) + 2),
        (call("floor", 2 * x), call("floor", x) + call("floor", x + HALF)),
    )


def special(scene: Scene) -> Sides:
    x, p, u = _arguments(scene)
    a, s = term(scene.size()), 1 + term(scene.size())
    n = scene.listed(scene.random.sample(range(1, 6), scene.pick(1, 2)), "n0")
    bessel_j, bessel_y, bessel_i, bessel_k = (partial(call, f"bessel{kind}") for kind in "jyik")
    return scene.pick(
        (call("erfc", x), 1 - call("erf", x)),
        (call("erfc", p), call("uppergamma", HALF, p**2) / sqrt(PI)),
        (call("rf", p, a), gamma(p + a) / gamma(p)),
        (call("rf", x, n + 1), x * call("rf", x + 1, n)),
        (call("harmonic", p), call("digamma", p + 1) + "EulerGamma"),
        (x + call("harmonic", n + 1), x + call("harmonic", n) + 1 / (n + 1)),
        (call("zeta", s, p), call("zeta", s, p + 1) + p**-s),
        (call("zeta", 2, p), call("trigamma", p)),
        (call("zeta", 1 + p, HALF), (2 ** (1 + p) - 1) * call("zeta", 1 + p)),
        (call("polylog", 1, u), -log(1 - u)),
        (call("polylog", n, u) + call("polylog", n, -u), 2 ** (1 - n) * call("polylog", n, u**2)),
        (x * call("polylog", 2, HALF), x * (PI**2 / 12 - log(2) ** 2 / 2)),
        (bessel_j(HALF, p), sqrt(2 / (PI * p)) * sin(p)),
        (bessel_y(HALF, p), -sqrt(2 / (PI * p)) * cos(p)),
        (bessel_k(HALF, p), sqrt(PI / (2 * p)) * exp(-p)),
        (bessel_j(n - 1, p) + bessel_j(n + 1, p), 2 * n / p * bessel_j(n, p)),
        (bessel_i(a, p) * bessel_k(a + 1, p) + bessel_i(a + 1, p) * bessel_k(a, p), 1 / p),
        (x + call("trigamma", Fraction(1, 4)), x + PI**2 + 8 * term("Catalan")),
    )


def hypergeometric(scene: Scene) -> Sides:
    """₃F₂ by a cancelled parameter, Clausen's and Saalschütz's formulas, or term by term."""
    _, p, u = _arguments(scene)
    a, b, c = (term(scene.size()) for _ in range(3))
    n, rising = scene.random.randint(1, 4), partial(call, "rf")
    top = a + b + 1 / (1 + p)  # keeps the lower parameters from the poles
    terms = [term(1)]
    for k in range(n):
        terms.append(terms[-1] * (k - n) * (a + k) * (p + k) * 4 * u / (b + k) / (c + k) / (k + 1))
    arguments, result = scene.pick(
        ((a, p, b, c, p, u), call("hyp2f1", a, b, c, u)),
        ((1, 1, a + 1, 2, a, u), (1 / (1 - u) + (a - 1) * call("hyp2f1", 1, 1, 2, u)) / a),
        ((1, 1, 1, 2, 2, -p / 9), -9 * call("polylog", 2, -p / 9) / p),
        (
            (2 * a, 2 * b, a + b, 2 * a + 2 * b, a + b + HALF, u),
            call("hyp2f1", a, b, a + b + HALF, u) ** 2,
        ),
        (
            (-n, a, b, top, 1 + a + b - top - n, 1),
            rising(top - a, n) * rising(top - b, n) / (rising(top, n) * rising(top - a - b, n)),
        ),
        ((-n, a, p, b, c, 4 * u), sum(terms, ZERO)),
    )
    return call("hyp3f2", *arguments), result
