"""Other ways to write a formula, with the same value on the whole domain."""

from fractions import Fraction

from .expressions import HALF, PI, Term, call, cases, term
from .scene import DEFAULTS, Scene


def rewritten(scene: Scene, f: Term, rate: float = 0.6) -> Term:
    """`f`, a formula of the scene, with a textbook rule applied to each part at this rate."""
    if f.is_leaf:
        return f
    is_positive = [it.head not in ("<", "<=") and scene.bounds(it)[0] > 0.01 for it in f.args]
    f = Term(f.head, tuple(rewritten(scene, argument, rate) for argument in f.args))
    forms = _anywhere(f) + (_of_positives(f) if is_positive[0] else [])
    return scene.pick(*forms) if forms and scene.chance(rate) else f


def _anywhere(f: Term) -> list[Term]:
    """Rules that hold wherever the scene uses these functions."""
    a, b, x = f.args[0], f.args[min(1, len(f.args) - 1)], f.args[-1]
    match f.head, a.head:
        case "*", "+":
            return [a.args[0] * b + b * a.args[1]]
        case "/", "+":
            return [a.args[0] / b + a.args[1] / b]
        case "^", "+" if b == term(2):
            return [a.args[0] ** 2 + 2 * a.args[0] * a.args[1] + a.args[1] ** 2]
        case "exp", "+":
            return [call("exp", a.args[0]) * call("exp", a.args[1])]
        case "sin", "+":
            p, q = a.args
            return [call("sin", p) * call("cos", q) + call("cos", p) * call("sin", q)]
        case "Min" | "Max", _ if len(f.args) == 3:
            return [call(f.head, x, call(f.head, b, a))]
        case "Piecewise", _:
            opposite = "<=" if b.head == "<" else "<"
            return [cases(x, b.args[1], opposite, b.args[0], a)]
        case "hyp2f1", _:
            c = f.args[2]
            return [(1 - x) ** -a * call("hyp2f1", a, c - b, c, x / (x - 1))]
    return _RULES[f.head](*f.args) if f.head in _RULES else []


def _of_positives(f: Term) -> list[Term]:
    a = f.args[0]
    match f.head:
        case "^":
            return [call("exp", f.args[1] * call("log", a)), a * a ** (f.args[1] - 1)]
        case "atan":
            return [PI / 2 - call("atan", 1 / a)]
        case "erf":
            return [call("lowergamma", HALF, a**2) / call("sqrt", PI)]
        case "Abs":
            return [a]
    return []


_RULES = {
    "+": lambda a, b: [b + a, a - (-b)],
    "-": lambda a, b: [-(b - a)],
    "*": lambda a, b: [b * a, ((a + b) ** 2 - (a - b) ** 2) / 4],
    "/": lambda a, b: [a * b**-1, (a + b) / b - 1],
    "exp": lambda x: [1 / call("exp", -x), call("exp", x / 2) ** 2],
    "log": lambda x: [-call("log", 1 / x), call("log", 2 * x) - call("log", 2)],
    "sqrt": lambda x: [x**HALF, x / call("sqrt", x), call("exp", call("log", x) / 2)],
    "sin": lambda x: [2 * call("sin", x / 2) * call("cos", x / 2), call("cos", PI / 2 - x)],
    "cos": lambda x: [1 - 2 * call("sin", x / 2) ** 2, call("cos", -x)],
    "tan": lambda x: [call("sin", x) / call("cos", x)],
    "atan": lambda x: [-call("atan", -x), 2 * call("atan", x / (1 + call("sqrt", 1 + x**2)))],
    "erf": lambda x: [-call("erf", -x)],
    "gamma": lambda x: [
        call("factorial", x) / x,
        call("exp", call("loggamma", x)),
        term(2) ** (x - 1) * call("gamma", x / 2) * call("gamma", (x + 1) / 2) / call("sqrt", PI),
    ],
    "factorial": lambda x: [
        x * call("gamma", x),
        call("gamma", x + 3) / (2 * call("binomial", x + 2, 2)),
    ],
    "loggamma": lambda x: [call("log", call("gamma", x)), call("loggamma", x + 1) - call("log", x)],
    "digamma": lambda x: [call("polygamma", 0, x + 1) - 1 / x],
    "trigamma": lambda x: [call("polygamma", 1, x + 1) + 1 / x**2],
    "beta": lambda a, b: [
        call("gamma", a) * call("gamma", b) / call("gamma", a + b),
        call("beta", a + 1, b) + call("beta", b + 1, a),
    ],
    "lowergamma": lambda a, x: [call("gamma", a) - call("uppergamma", a, x)],
    "uppergamma": lambda a, x: [(call("uppergamma", a + 1, x) - x**a * call("exp", -x)) / a],
    "Abs": lambda x: [call("Max", x, -x), call("sqrt", x**2), cases(-x, x, "<", 0, x)],
    "Min": lambda a, b: [(a + b - call("Abs", a - b)) / 2, -call("Max", -a, -b)],
    "Max": lambda a, b: [a + b - call("Min", a, b), cases(b, a, "<=", b, a)],
}


def abbreviated(scene: Scene, f: Term) -> Term:
    """`f`, now and then with one of its parts moved into a definition under `let`."""
    known = {*DEFAULTS, *scene.where, "t", "w", "pi", "EulerGamma"}
    heads = ("+", "*", "/", "^", "exp", "log", "sqrt", "sin", "atan", "gamma", "Abs", "Min", "Max")
    parts = [part for part in f.parts() if part.head in heads and part.names() <= known]
    if not parts or not scene.chance(0.15):
        return f
    part, name = scene.pick(*parts), f"{scene.pick('A', 'G', 'aux')}{len(scene.let)}"
    if any(it.head in ("diff", "subs", "integrate", "root", "minimum") for it in part.parts()):
        return f
    if scene.chance(0.5):
        scene.let[name] = scene.text(part)
        return f.put(part, name)
    local = scene.pick(*(it for it in ("w", "x", "t", "s") if it not in part.names() or it == "s"))
    scene.let[f"{name}({local})"] = scene.text(call(part.head, local, *part.args[1:]))
    return f.put(part, call(name, part.args[0]))


def with_slip(scene: Scene, f: Term) -> Term:
    """A slip of the pen in an outer sum or product, where it cannot leave `f` undefined."""
    if f.head in ("+", "-", "*") and scene.chance(0.7):
        left, right = f.args
        return scene.pick(
            Term(f.head, (with_slip(scene, left), right)),
            Term(f.head, (left, with_slip(scene, right))),
        )
    return scene.pick(-f, 2 * f, f / 2, f + 1, f * Fraction(1001, 1000))
