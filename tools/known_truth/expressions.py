"""Formulas as plain trees, with their text and their derivatives. Nothing here knows SymPy."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from random import Random

OPERATORS = ("+", "-", "*", "/", "^")
_SPELLINGS = {
    **{"xi": "ξ", "mu": "μ", "alpha": "α", "lambda": "λ", "beta": "β", "theta": "θ"},
    **{"sigma": "σ", "eta": "η", "pi": "π", "oo": "∞", "rho0": "ρ₀", "varpi": "ϖ"},
}
_SYNONYMS = {
    **{"gamma": "Γ", "log": "ln", "Abs": "abs", "Min": "min", "Max": "max", "digamma": "ψ"},
    **{"integrate": "Integral", "Sum": "summation"},
}


@dataclass(frozen=True)
class Term:
    """A `number`, a `name`, an operator, a comparison or a call, and its arguments."""

    head: str
    args: tuple

    def __add__(self, other):
        return _combine("+", self, term(other))

    def __sub__(self, other):
        return _combine("-", self, term(other))

    def __mul__(self, other):
        return _combine("*", self, term(other))

    def __truediv__(self, other):
        return _combine("/", self, term(other))

    def __pow__(self, other):
        return _combine("^", self, term(other))

    def __radd__(self, other):
        return term(other) + self

    def __rsub__(self, other):
        return term(other) - self

    def __rmul__(self, other):
        return term(other) * self

    def __rtruediv__(self, other):
        return term(other) / self

    def __rpow__(self, other):
        return term(other) ** self

    def __neg__(self):
        return term(-self.args[0]) if self.head == "number" else Term("negative", (self,))

    @property
    def is_leaf(self) -> bool:
        return self.head in ("number", "name")

    def parts(self) -> Iterator["Term"]:
        yield self
        for argument in () if self.is_leaf else self.args:
            yield from argument.parts()

    def names(self) -> set[str]:
        return {part.args[0] for part in self.parts() if part.head == "name"}

    def put(self, old: "Term", new) -> "Term":
        """With `new` in each place of `old`, binders notwithstanding."""
        if self == old:
            return term(new)
        if self.is_leaf:
            return self
        return Term(self.head, tuple(argument.put(old, new) for argument in self.args))


def term(value: Term | Fraction | int | str) -> Term:
    if isinstance(value, Term):
        return value
    return Term("name", (value,)) if isinstance(value, str) else Term("number", (Fraction(value),))


def call(head: str, *arguments) -> Term:
    return Term(head, tuple(map(term, arguments)))


def cases(value, small, relation: str, large, otherwise) -> Term:
    return call("Piecewise", value, call(relation, small, large), otherwise)


ZERO, ONE, PI, INFINITY = term(0), term(1), term("pi"), term("oo")
ABOVE, BELOW = term("'+'"), term("'-'")
HALF = Fraction(1, 2)


def _combine(head: str, left: Term, right: Term) -> Term:
    """Drops the zeros and ones that derivatives leave behind."""
    if right == (ZERO if head in "+-" else ONE):
        return left
    if (head, left) in (("+", ZERO), ("*", ONE)):
        return right
    if (head, left) == ("-", ZERO):
        return -right
    if head in "*/" and ZERO in (left, right):
        return ZERO
    return ONE if (head, right) == ("^", ZERO) else Term(head, (left, right))


_SLOPES = {  # in the last argument
    "negative": lambda x: term(-1),
    "exp": lambda x: call("exp", x),
    "log": lambda x: 1 / x,
    "sqrt": lambda x: 1 / (2 * call("sqrt", x)),
    "sin": lambda x: call("cos", x),
    "cos": lambda x: -call("sin", x),
    "tan": lambda x: 1 + call("tan", x) ** 2,
    "atan": lambda x: 1 / (1 + x**2),
    "erf": lambda x: 2 * call("exp", -(x**2)) / call("sqrt", PI),
    "Ei": lambda x: call("exp", x) / x,
    "gamma": lambda x: call("gamma", x) * call("digamma", x),
    "factorial": lambda x: call("factorial", x) * call("digamma", x + 1),
    "loggamma": lambda x: call("digamma", x),
    "digamma": lambda x: call("trigamma", x),
    "trigamma": lambda x: call("polygamma", 2, x),
    "polygamma": lambda n, x: call("polygamma", n.args[0] + 1, x),
    "lowergamma": lambda a, x: x ** (a - 1) * call("exp", -x),
    "uppergamma": lambda a, x: -(x ** (a - 1)) * call("exp", -x),
    "beta": lambda a, x: call("beta", a, x) * (call("digamma", x) - call("digamma", a + x)),
    "hyp2f1": lambda a, b, c, x: a * b / c * call("hyp2f1", a + 1, b + 1, c + 1, x),
}


def derivative(f: Term, x: Term) -> Term:
    """By the rules of calculus. Of a function's arguments only the last may hold `x`."""
    if f == x:
        return ONE
    if x.args[0] not in f.names():
        return ZERO
    if f.head not in OPERATORS:
        assert all(x.args[0] not in argument.names() for argument in f.args[:-1])
        return _SLOPES[f.head](*f.args) * derivative(f.args[-1], x)
    a, b = f.args
    da, db = derivative(a, x), derivative(b, x)
    match f.head:
        case "+" | "-":
            return _combine(f.head, da, db)
        case "*":
            return da * b + a * db
        case "/":
            return da / b - a * db / b**2
    lowered = term(b.args[0] - 1) if b.head == "number" else b - 1
    return b * a**lowered * da + f * call("log", a) * db


def spellings(name: str) -> set[str]:
    return {name, _SPELLINGS.get(name, name)}


def spell(f: Term, random: Random, fancy: bool = False) -> str:
    """The text of `f`. With `fancy`, Greek letters and synonyms come in at random."""

    def pick(plain: str, other: str | None) -> str:
        return other if other and fancy and random.random() < 0.6 else plain

    def inside(part: Term, level: int) -> str:
        text, own = write(part)
        return text if own >= level else f"({text})"

    def write(part: Term) -> tuple[str, int]:
        """The text and how tightly it binds: 1 as a sum, 2 a product, 3 a power, 4 an atom."""
        head, args = part.head, part.args
        match head:
            case "number":
                return _spell_number(args[0], random)
            case "name":
                return pick(args[0], _SPELLINGS.get(args[0])), 4
            case "negative":
                return pick("-", "−") + inside(args[0], 2), 1
            case "+" | "-":
                return f"{inside(args[0], 1)} {head} {inside(args[1], 2)}", 1
            case "*" | "/":
                return f"{inside(args[0], 2)}{head}{inside(args[1], 3)}", 2
            case "^" if fancy and args[1] == term(2):
                return inside(args[0], 4) + pick("^2", "²"), 3
            case "^":
                return inside(args[0], 4) + pick("^", "**") + inside(args[1], 4), 3
        texts = [write(argument)[0] for argument in args]
        match head:
            case "<" | "<=" if random.random() < 0.3:
                return f"{texts[1]} {head.replace('<', '>')} {texts[0]}", 0
            case "<" | "<=":
                return f"{texts[0]} {head} {texts[1]}", 0
            case "Piecewise":
                return "Piecewise(({}, {}), ({}, True))".format(*texts), 4
            case "hyp2f1" if fancy:
                return "hyper([{}, {}], [{}], {})".format(*texts), 4
            case "hyp3f2":
                return "hyper([{}, {}, {}], [{}, {}], {})".format(*texts), 4
            case "integrate" | "Sum" | "Product" | "O" | "o":
                texts = [texts[0], f"({', '.join(texts[1:])})"]
        return f"{pick(head, _SYNONYMS.get(head))}({', '.join(texts)})", 4

    return write(f)[0]


def decimal_text(units: int, places: int) -> str:
    """units·10^−places, with exactly that many places."""
    whole, rest = divmod(abs(units), 10**places)
    return f"{'-' * (units < 0)}{whole}.{rest:0{places}d}"


def _spell_number(number: Fraction, random: Random) -> tuple[str, int]:
    level = 1 if number < 0 else 4
    if number.denominator == 1:
        return str(number), level
    places = next((k for k in range(1, 100) if 10**k % number.denominator == 0), None)
    if places and (number.denominator > 100 or random.random() < 0.5):
        units = int(number * 10**places)
        short = len(str(units)) + 2 < places
        return f"{units}e-{places}" if short else decimal_text(units, places), level
    if random.random() < 0.1:
        return f"Rational({number.numerator}, {number.denominator})", 4
    return str(number), min(level, 2)
