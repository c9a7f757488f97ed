"""Prints generated trees as people and PDFs set them, and requires each back or a refusal.

python -m tools.misreads [--count 5000] [--seed 0]

The printers here share nothing with the product's typesetter. A reading counts as the same if it
differs only in how sums and products are bracketed, which is tested by values modulo a prime with
an arbitrary function for each name. Losses that leave a valid formula, such as a fraction bar that
vanishes within a line, cannot be seen by any reader, and are not generated.
"""

import argparse
import zlib
from collections import Counter
from random import Random
from typing import ClassVar

from toptwo_sym.checker.claims.files import Claim
from toptwo_sym.checker.claims.pasted_formulas import respelled
from toptwo_sym.checker.syntax.plain import read_formula
from toptwo_sym.checker.syntax.tree import (
    Call,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Side,
    Sum,
)
from toptwo_sym.checker.syntax.writing import written
from toptwo_sym.errors import InputError

_PRIME = 2**61 - 1
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_DECLARED = ("x", "y", "n", "alpha", "rho0", "varpi", "E")
_SYMBOLS = (*_DECLARED, "pi")
_NUMBERS = (
    "1",
    "2",
    "2",
    "3",
    "4",
    "8",
    "10",
    "12",
    "100",
    "250",
    "10000",
    "0.5",
    "1.96",
    "0.57721",
)
_FUNCTIONS = ("log", "exp", "sqrt", "sin", "gamma", "Abs", "floor", "factorial")
_ZERO, _ONE, _K, _T = Number("0"), Number("1"), Name("k"), Name("t")
_RAISED = str.maketrans("0123456789-+nxy()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿˣʸ⁽⁾")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LABELS = ("(3.19)", "(7)", "(A.2)", "(12a)", "(2.1.4)")
_Spellings = dict[str, tuple[str, ...]]


def generated(random: Random, depth: int = 3, bound: tuple[str, ...] = ()) -> Node:
    def part(*more: str) -> Node:
        return generated(random, depth - 1, (*bound, *more))

    def number() -> Node:
        return Number(random.choice(_NUMBERS))

    def operands(signs: tuple[int, ...]) -> tuple[tuple[int, Node], ...]:
        return (1, part()), *((random.choice(signs), part()) for _ in range(random.randint(1, 2)))

    def with_index() -> Node:
        return Power(Sum(((1, _K), (1, part("k")))), part("k"))

    if depth == 0 or random.random() < 0.15:
        return random.choice([number(), Name(random.choice(_SYMBOLS + bound))])
    sides = random.choice([(), (Side("+"),), (Side("-"),)])
    makers = {
        lambda: Sum(operands((1, -1))): 5,
        lambda: Product(operands((1, 1, -1))): 6,
        lambda: Product(((1, number()), (1, Power(number(), part())))): 1,
        lambda: Product(
            ((1, number()), (1, Call("exp", (random.choice([_ONE, Negative(_ONE)]),))))
        ): 1,
        lambda: Negative(part()): 1,
        lambda: Power(
            part(), random.choice([Number("2"), Negative(_ONE), Number("12"), part()])
        ): 3,
        lambda: Call(random.choice(_FUNCTIONS), (part(),)): 4,
        lambda: Call("log", (part(), Number(random.choice(("2", "10"))))): 1,
        lambda: Call("Max", (part(), _ZERO)): 0.5,
        lambda: Call(random.choice(("Sum", "Product")), (with_index(), _K, _ONE, Name("oo"))): 0.7,
        lambda: Call("integrate", (part("t"), _T, _ZERO, part())): 0.7,
        lambda: Call("limit", (part("t"), _T, _ZERO, *sides)): 0.5,
    }
    return random.choices(list(makers), list(makers.values()))[0]()


def fingerprint(node: Node) -> int:
    """The same for two trees that differ only by the rules of sums and products."""
    match node:
        case Number():
            return node.value.numerator * pow(node.value.denominator, -1, _PRIME) % _PRIME
        case Negative(operand):
            return -fingerprint(operand) % _PRIME
        case Sum(terms):
            return sum(sign * fingerprint(term) for sign, term in terms) % _PRIME
        case Product(factors):
            total = 1
            for sign, factor in factors:
                total = total * pow(fingerprint(factor), sign % (_PRIME - 1), _PRIME) % _PRIME
            return total
        case Power(Number("10"), exponent):
            power = fingerprint(exponent)
            return pow(10, power - _PRIME * (power > _PRIME // 2), _PRIME)
        case Power(Call("exp", (Number("1"),)), exponent):
            return fingerprint(Call("exp", (exponent,)))
        case Call("log", (argument, base)):
            return fingerprint(Product(((1, Call("log", (argument,))), (-1, Call("log", (base,))))))
    label = getattr(node, "name", "") or getattr(node, "sign", "")
    return zlib.crc32(repr((label, *map(fingerprint, node.children))).encode()) + 2**40


class Printer:
    """The plain spelling, with the characters that people paste into it."""

    symbols: ClassVar[_Spellings] = {
        "alpha": ("alpha", "α"),
        "rho0": ("rho0", "ρ₀"),
        "varpi": ("varpi", "ϖ", "𝜛"),
    }
    minus: tuple[str, ...] = (" - ", "-", " − ")
    brackets: tuple[str, ...] = ("({})",)
    endings: tuple[str, ...] = (" {}", ", {}", "    {}", "\n{}")

    def __init__(self, random: Random) -> None:
        self.random, self.one_of = random, lambda *options: random.choice(options)

    def pasted(self, tree: Node) -> str:
        text = self.text(tree)
        if self.random.random() < 0.15:
            return text + self.one_of(*self.endings).format(self.one_of(*_LABELS))
        return text

    def text(self, node: Node, at_least: int = _SUM) -> str:
        text, binding = self.bare(node)
        return text if binding >= at_least else self.bracketed(text)

    def bracketed(self, text: str) -> str:
        return self.one_of(*self.brackets).format(text)

    def bare(self, node: Node) -> tuple[str, int]:
        match node:
            case Number(digits):
                return self.number(digits), _ATOM
            case Name(name):
                return self.one_of(*self.symbols.get(name, (name,))), _ATOM
            case Negative(operand):
                return self.one_of(*self.minus).strip() + self.text(operand, _PRODUCT), _SUM
            case Sum([(_, first), *rest]):
                text = self.text(first)
                for sign, term in rest:
                    text += " + " if sign > 0 else self.one_of(*self.minus)
                    text += self.text(term, _PRODUCT)
                return text, _SUM
            case Product([(_, first), *rest]):
                text = self.text(first, _POWER)
                for sign, factor in rest:
                    text = self.joined(text, sign, self.text(factor, _POWER))
                return text, _PRODUCT
            case Power(base, exponent):
                return self.raised(self.text(base, _ATOM), exponent), _POWER
        assert isinstance(node, Call)
        return self.call(node)

    def number(self, digits: str) -> str:
        return digits

    def joined(self, left: str, sign: int, right: str) -> str:
        return left + (self.one_of("*", " * ", "·", " × ") if sign > 0 else "/") + right

    def raised(self, base: str, exponent: Node) -> str:
        flat = written(exponent).replace(" ", "")
        if all(ord(character) in _RAISED for character in flat) and self.one_of(True, False):
            return base + flat.translate(_RAISED)
        return f"{base}^{self.text(exponent, _ATOM)}"

    def call(self, call: Call) -> tuple[str, int]:
        texts = [written(p) if isinstance(p, Side) else self.text(p) for p in call.arguments]
        if call.name in ("Sum", "Product", "integrate"):
            return f"{call.name}({texts[0]}, ({', '.join(texts[1:])}))", _ATOM
        return f"{call.name}({', '.join(texts)})", _ATOM


class PdfPrinter(Printer):
    symbols: ClassVar[_Spellings] = {
        **{"alpha": ("α", "𝛼"), "rho0": ("ρ0", "ρ₀"), "varpi": ("ϖ", "𝜛")},
        **{"pi": ("π",), "x": ("x", "𝑥"), "oo": ("∞",)},
    }
    minus = (" − ",)
    brackets = ("({})", "({})", "[{}]")

    def number(self, digits: str) -> str:
        return self.one_of(digits, digits, digits.replace(".", "·").replace("10000", "10\u2009000"))

    def joined(self, left: str, sign: int, right: str) -> str:
        if sign < 0:
            return f"{left}/{right}"
        runs_together = left[-1].isdecimal() and right[0].isdecimal()
        return left + self.one_of(" ", " · ", " " if runs_together else "") + right

    def call(self, call: Call) -> tuple[str, int]:
        if len(call.arguments) > 2:
            return super().call(call)
        argument = call.arguments[0]
        inside, tight = self.text(argument), self.text(argument, _ATOM)
        if call.name == "log" and len(call.arguments) == 2:
            base = written(call.arguments[1]).translate(_LOWERED)
            return f"log{base}{self.one_of('', ' ')}{tight}", _PRODUCT
        if call.name == "exp" and argument == Negative(_ONE):
            return self.one_of("e−1", "e⁻¹"), _POWER
        forms = {
            "exp": [(self.raised("e", argument), _POWER)],
            "log": [(f"log {tight}", _PRODUCT)],
            "sqrt": [(f"√{tight}", _PRODUCT)],
            "gamma": [(f"Γ({inside})", _ATOM)],
            "Abs": [(f"|{inside}|", _ATOM)],
            "floor": [(f"⌊{inside}⌋", _ATOM)],
            "factorial": [(f"{tight}!", _POWER)],
            "Max": [(f"({inside})₊", _POWER), (f"({inside})⁺", _POWER)],
        }
        return self.one_of(super().call(call), *forms.get(call.name, ()))


class MathematicaPrinter(Printer):
    symbols: ClassVar[_Spellings] = {
        **{"alpha": (r"\[Alpha]", "α"), "varpi": (r"\[CurlyPi]",), "pi": ("Pi", r"\[Pi]")},
        **{"rho0": (r"Subscript[\[Rho], 0]",), "oo": ("Infinity",)},
    }
    minus = (" - ", "-")

    def pasted(self, tree: Node) -> str:
        return super().pasted(
            Sum(((1, Call("log", (_ONE,))), (-1, Call("log", (_ONE,))), (1, tree)))
        )

    def joined(self, left: str, sign: int, right: str) -> str:
        return left + (self.one_of(" ", "*") if sign > 0 else "/") + right

    def raised(self, base: str, exponent: Node) -> str:
        return f"{base}^{self.text(exponent, _ATOM)}"

    def call(self, call: Call) -> tuple[str, int]:
        texts = [self.text(part) for part in call.arguments if not isinstance(part, Side)]
        head = call.name.title()
        if call.name in ("Sum", "Product", "integrate"):
            return f"{head}[{texts[0]}, {{{', '.join(texts[1:])}}}]", _ATOM
        if call.name == "limit":
            ways: dict[Node, tuple[str, ...]] = {
                Side("+"): ("-1", '"FromAbove"'),
                Side("-"): ("1", '"FromBelow"'),
            }
            way = self.one_of(*ways.get(call.arguments[-1], ("Reals",)))
            return f"Limit[{texts[0]}, t -> 0, Direction -> {way}]", _ATOM
        if call.name == "exp" and self.one_of(True, False):
            return self.raised(r"\[ExponentialE]", call.arguments[0]), _POWER
        return f"{head}[{', '.join(texts[::-1] if head == 'Log' else texts)}]", _ATOM


class LatexPrinter(Printer):
    symbols: ClassVar[_Spellings] = {
        **{name: (rf"\{name} ",) for name in ("alpha", "varpi", "pi")},
        **{"rho0": (r"\rho_0", r"\rho_{0}"), "oo": (r"\infty ",)},
    }
    minus = (" - ", "-", r" \\ &\quad - ")
    brackets = ("({})", r"\left({}\right)", r"\bigl[{}\bigr]", r"\Big\{{{}\Big\}}")
    endings = (r" \qquad {}", r", \quad {}", " {}", r"\ {}", r"\,{}", r" \eqno{}", r" \hfill {}")

    def pasted(self, tree: Node) -> str:
        return self.one_of("${}$", r"\[ {}, \]", r"\begin{{align}} & {} \end{{align}}").format(
            super().pasted(tree)
        )

    def number(self, digits: str) -> str:
        grouped = {"10000": (r"10\,000", "10{,}000", "10~000"), "0.57721": (r"0.577\,21",)}
        return self.one_of(digits, *grouped.get(digits, ()))

    def joined(self, left: str, sign: int, right: str) -> str:
        if sign < 0:
            return self.one_of(f"{left}/{right}", rf"\frac{{{left}}}{{{right}}}")
        return left + self.one_of(" ", r"\,", r"\;", r" \cdot ", r" \times ") + right

    def raised(self, base: str, exponent: Node) -> str:
        text = self.text(exponent)
        return f"{base}^{self.one_of(text, f'{{{text}}}') if len(text) == 1 else f'{{{text}}}'}"

    def call(self, call: Call) -> tuple[str, int]:
        argument, last = call.arguments[0], call.arguments[-1]
        inside, tight = self.text(argument), self.text(argument, _ATOM)
        term = self.text(argument, _PRODUCT)
        if call.name == "limit":
            ways: dict[Node, tuple[str, ...]] = {
                Side("+"): (r"\to 0^+", r"\downarrow 0", r"\to0+"),
                Side("-"): (r"\uparrow 0",),
            }
            way = self.one_of(*ways.get(last, (r"\to 0", r"\rightarrow 0")))
            return rf"\lim_{{t {way}}} {term}", _PRODUCT
        if call.name == "integrate":
            differential = self.one_of(r"\,\mathrm{d}t", r"\,dt")
            return rf"\int_0^{{{self.text(last)}}} {inside} {differential}", _PRODUCT
        indices = self.one_of(r"_{k=1}^\infty ", r"_{k \geq 1}", r"\limits_{k=1}^{+\infty}")
        name = rf"\log_{{{written(last)}}}" if len(call.arguments) == 2 else rf"\{call.name}"
        applied = [(name + self.bracketed(inside), _POWER), (f"{name} {tight}", _PRODUCT)]
        euler = self.one_of("e", r"\mathrm{e}", r"{\rm e}")
        power = f"{euler} " if argument == _ONE else self.raised(euler, argument)
        forms = {
            "exp": [applied[0], (power, _POWER)],
            "sqrt": [(rf"\sqrt{{{inside}}}", _POWER)],
            "gamma": [(rf"\Gamma({inside})", _ATOM)],
            "Abs": [(f"|{inside}|", _ATOM), (rf"\left|{inside}\right|", _ATOM)],
            "floor": [(rf"\lfloor {inside}\rfloor ", _ATOM)],
            "factorial": [(f"{tight}!", _POWER)],
            "Max": [(f"({inside})_+", _POWER), (rf"\max\{{{inside}, 0\}}", _POWER)],
            "Sum": [(rf"\sum{indices} {term}", _PRODUCT)],
            "Product": [(rf"\prod{indices} {term}", _PRODUCT)],
        }
        return self.one_of(*forms.get(call.name, applied))


PRINTERS = {
    "plain": Printer,
    "PDF text": PdfPrinter,
    "Mathematica": MathematicaPrinter,
    "LaTeX": LatexPrinter,
}


def reading(text: str) -> Node | None:
    """The tree that the judges would get, or None if the text is refused."""
    where = {name: {"from": 1, "to": 2} for name in _DECLARED}
    try:
        plain = respelled(Claim(id="pasted", subject="x", printed=text, where=where)).printed
        tree = read_formula(plain, _DECLARED)
    except InputError:
        return None
    # An unknown name is refused later, by the judges.
    known = {*_SYMBOLS, *_FUNCTIONS, "k", "t", "oo", "Max", "Sum", "Product", "integrate", "limit"}
    symbols = {part.name for part in tree.walk() if isinstance(part, Name)}
    called = {part.name for part in tree.walk() if isinstance(part, Call)}
    is_known = symbols | called <= {*known, "Gamma"} and not called & {*_SYMBOLS, "k", "t"}
    return (
        read_formula(plain.replace("Γ", "gamma").replace("Gamma", "gamma"), _DECLARED)
        if is_known
        else None
    )


def trial(spelling: str, seed: int) -> tuple[str, str]:
    """Whether a generated formula is read the same, refused or misread, and how it was printed."""
    random = Random(seed)
    tree = generated(random, random.randint(1, 3))
    text = PRINTERS[spelling](random).pasted(tree)
    if (found := reading(text)) is None:
        return "refused", text
    if fingerprint(found) == fingerprint(tree):
        return "same", text
    return "misread", f"{text!r} is {written(tree)}, not {written(found)}"


def main() -> int:
    parser = argparse.ArgumentParser(description="Test the parsers on generated formulas.")
    parser.add_argument("--count", type=int, default=1000, help="formulas in each spelling")
    parser.add_argument("--seed", type=int, default=0, help="that of the first formula")
    arguments = parser.parse_args()
    misreads = 0
    for spelling in PRINTERS:
        counts: Counter[str] = Counter()
        for seed in range(arguments.seed, arguments.seed + arguments.count):
            outcome, text = trial(spelling, seed)
            counts[outcome] += 1
            if outcome == "misread":
                print(f"  seed {seed}: {text}")
        misreads += counts["misread"]
        print(
            f"{spelling}: " + ", ".join(f"{counts[o]} {o}" for o in ("same", "refused", "misread"))
        )
    return 1 if misreads else 0


if __name__ == "__main__":
    raise SystemExit(main())
