"""Parses Mathematica's InputForm, with Mathematica's precedence: `1/2 x` is half of x."""

import re
from collections.abc import Callable

from ...errors import InputError, shorten
from ..functions.table import FUNCTIONS, YIELDING
from .characters import GREEK, AmbiguityError, formula_characters, hidden_function, meaning
from .plain import read_number
from .token_parser import Names, TokenParser, compared, multiplied, over, scanned, times
from .tree import (
    Call,
    Cases,
    Comparison,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Side,
    Sum,
    hypergeometric,
)

_LETTERS = "A-Za-z" + "".join(GREEK)
_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:`[\d.]*)?(?:\*\^[+-]?\d+)?(?![.\d]))"
    rf"|(?P<name>[{_LETTERS}][{_LETTERS}0-9_]*)"
    r'|(?P<string>"[A-Za-z]+")'
    r"|(?P<sign>&&|<=|>=|->|--|\+\+|!!|[-+*/^()\[\]{},<>!'=.&|;@])"
)
_CHARACTERS = {
    **{f"Capital{name}": letter for letter, name in GREEK.items() if name.istitle()},
    **{name.title(): letter for letter, name in GREEK.items() if not name.istitle()},
    **{"CurlyPi": "varpi", "Pi": " Pi ", "ExponentialE": " E ", "Infinity": " Infinity "},
    **{"LessEqual": "<=", "GreaterEqual": ">=", "Times": "*", "Rule": "->", "InvisibleSpace": ""},
}
_CONSTANTS = {"Pi": "pi", "Infinity": "oo"}
_ORDERS = {"Less": "<", "LessEqual": "<=", "Greater": ">", "GreaterEqual": ">="}
# Direction -> 1 moves towards larger values, and so comes from below.
_DIRECTIONS = {
    '"FromAbove"': "+",
    "-1": "+",
    '"FromBelow"': "-",
    "1": "-",
    '"TwoSided"': "",
    "Reals": "",
}
_ZERO, _ONE, _TEN = Number("0"), Number("1"), Number("10")

# By name and number of arguments, since one name may stand for several functions.
_RENAMED = {
    (function.mathematica, function.arity): function.name
    for function in FUNCTIONS
    if function.mathematica
}
_REWRITTEN: dict[tuple[str, int], Callable[..., Node]] = {
    ("Log", 2): lambda base, x: over(Call("log", (x,)), Call("log", (base,))),
    ("ArcTan", 2): lambda x, y: Call("atan2", (y, x)),
    ("HarmonicNumber", 2): lambda n, order: Call("harmonic", (n, order)),
    **dict.fromkeys((("Zeta", 2), ("HurwitzZeta", 2)), lambda s, a: Call("zeta", (s, a))),
    ("Power", 2): Power,
}
_BUILT_IN = {name for name, _ in (*_RENAMED, *_REWRITTEN)}
_YIELDING = {name for (name, _), ours in _RENAMED.items() if ours in YIELDING}


def is_mathematica(text: str) -> bool:
    """Whether the text has something that no other spelling has."""
    unnamed, named = re.subn(r"\\\[[A-Z][A-Za-z]+\]", " ", text)
    if re.search(r"\\\S|\$|[_^]\{", unnamed):
        return False
    marks = r"(?<![A-Za-z])([A-Z][A-Za-z0-9]+'*\s*\[|[DO]\[|Pi\b(?!\()|Infinity\b)|[\d.]\*\^|&&"
    return bool(named or re.search(marks, text))


def read_mathematica(text: str, names: Names) -> Node:
    """
    >>> from .writing import written
    >>> written(read_mathematica("Gamma[1 + a] Log[2]/2 Pi", Names({"a"}, set())))
    'gamma(1 + a)*log(2)/2*pi'
    """
    reader = _Reader(text, names)
    return reader.whole(reader.sum)


def read_mathematica_comparisons(text: str, names: Names) -> tuple[Comparison, ...]:
    reader = _Reader(text, names)
    return reader.whole(reader.condition)


def _character(match: re.Match[str]) -> str:
    if match[1] not in _CHARACTERS:
        raise InputError(f"Mathematica's {shorten(match[0])} is not known")
    return _CHARACTERS[match[1]]


def _number(text: str) -> Node:
    """A whole mantissa stays exact, as in Mathematica."""
    mantissa, _, exponent = re.sub(r"`[\d.]*", "", text).partition("*^")
    number = read_number(f"{mantissa}e{exponent}" if exponent else mantissa)
    if not (exponent and mantissa.isdigit()):
        return number
    size = Number(str(abs(int(exponent))))
    return times(Number(mantissa), Power(_TEN, Negative(size) if "-" in exponent else size))


def _expansion_point(arguments: list[Node]) -> tuple[Node, Node, Node]:
    """The small quantity, the variable and its limit, from the arguments of `O`."""
    infinity = Name("oo")
    match arguments:
        case [Name() as x] | [Name() as x, Number("0")]:
            return x, x, _ZERO
        case [Name() as x, Name("oo")]:
            return over(_ONE, x), x, infinity
        case [Name() as x, point] if infinity not in point.walk():
            return Sum(((1, x), (-1, point))), x, point
        case [
            Product([(1, Number("1")), (-1, Name() as x)])
            | Power(Name() as x, Negative(Number("1"))) as size
        ]:
            return size, x, infinity
        case [Sum([(1, Name() as x), (sign, Number() as shift)]) as size]:
            return size, x, shift if sign < 0 else Negative(shift)
    raise InputError("an order term is written as O[x]^n, O[x, a]^n or O[1/x]^n")


class _Reader(TokenParser):
    def __init__(self, text: str, names: Names) -> None:
        if "E" in names.declared:
            text = re.sub(r"\\\[ExponentialE\]|ⅇ", " Exp[1] ", text)
        text = re.sub(r"\\\[(\w+)\]", _character, re.sub(r"\\\r?\n", "", text))
        if slip := re.search(r"(?<![\w.])[\d.]+[eE][+-]?\d+", text):
            raise InputError(f"{shorten(slip[0])} is ambiguous; Mathematica writes 1.5*^-3")
        if grouped := re.search(r"(?<![\w.])\d{1,3}(\s0\d\d)+(?!\d)", text):
            raise AmbiguityError(f"{grouped[0]} is ambiguous: it may be one number or a product")
        super().__init__(list(scanned(formula_characters(text, names.declared), _TOKEN)), names)

    def product(self) -> Node:
        factors = [(1, self.signed())]
        while (sign := self.take("*", "/")) or self._starts_factor():
            if not sign:
                self.check_not_numbered()
            factors.append((-1 if sign == "/" else 1, self.signed()))
        return multiplied(*factors)

    def _starts_factor(self) -> bool:
        return self.next.kind in ("number", "name") or self.next.text == "("

    def power(self) -> Node:
        if self.next.text == "O" and "O()" not in self.names.declared and self._is_call():
            return self._order_term()
        base = self._atom()
        if self.take("!"):
            base = Call("factorial", (base,))
        return Power(base, self.signed()) if self.take("^") else base

    def _is_call(self) -> bool:
        return self.tokens[self.position + 1].text == "["

    def _order_term(self) -> Node:
        """`O[x]^n` holds at 0, `O[x - a]^n` and `O[x, a]^n` at a, and `O[1/x]^n` at infinity."""
        self.expect("O", "[")
        arguments = self.listed(self.sum, ",")
        self.expect("]")
        size, variable, point = _expansion_point(arguments)
        return Call("O", (Power(size, self.signed()) if self.take("^") else size, variable, point))

    def _atom(self) -> Node:
        if not self._starts_factor():
            raise self.syntax_error()
        kind, text, _ = self.advance()
        if kind == "number":
            return _number(text)
        if kind == "name":
            return self._named(text)
        inner = self.sum()
        self.expect(")")
        return inner

    def _named(self, head: str) -> Node:
        primes = 0
        while self.take("'"):
            primes += 1
        if primes:
            return self._derived(head, primes)
        if self.take("["):
            call = _FORMS[head](self) if head in _FORMS else self._call(head)
            self.expect("]")
            return call
        name = meaning(head, self.names.declared)
        if name in self.names.declared:
            if head in ("E", "Pi"):
                constant = "Exp[1]" if head == "E" else "4 ArcTan[1]"
                raise AmbiguityError(
                    f"{head} is ambiguous: it may be Mathematica's constant or your symbol; "
                    f"write {constant}, or rename the symbol"
                )
            return Name(name)
        if head in _BUILT_IN:
            raise InputError(f"in Mathematica's spelling {head} takes square brackets")
        return Name(_CONSTANTS.get(head, name))

    def _call(self, head: str) -> Node:
        arguments = tuple(self.listed(self.sum, ","))
        if rewrite := _REWRITTEN.get((head, len(arguments))):
            return rewrite(*arguments)
        if head == "Gamma" and len(arguments) == 3 and arguments[1] == _ZERO:
            shape, _, upper_limit = arguments
            return Call("lowergamma", (shape, upper_limit))
        return Call(self._function(head, len(arguments)), arguments)

    def _function(self, head: str, count: int) -> str:
        if head in _YIELDING and f"{head}()" in self.names.declared:
            return head
        if head in _BUILT_IN and (head, count) not in _RENAMED:
            raise InputError(f"Mathematica's {head} with {count} argument(s) is not known")
        if f"{_RENAMED.get((head, count))}()" in self.names.declared:
            raise hidden_function(head, _RENAMED[head, count])
        return _RENAMED.get((head, count)) or meaning(head, self.names.functions)

    def _derived(self, head: str, order: int) -> Node:
        self.expect("[")
        arguments = self.listed(self.sum, ",")
        self.expect("]")
        return self.derivative(self._function(head, 1), order, arguments)

    def _list(self) -> list[Node]:
        self.expect("{")
        items = [] if self.next.text == "}" else self.listed(self.sum, ",")
        self.expect("}")
        return items

    def condition(self) -> tuple[Comparison, ...]:
        return tuple(link for part in self.listed(self._links, "&&") for link in part)

    def _links(self) -> list[Comparison]:
        if not self.take("Inequality"):
            return self.chain()
        self.expect("[")
        left, links = self.sum(), list[Comparison]()
        while not (links and self.take("]")):
            self.expect(",")
            if not (order := self.take(*_ORDERS)):
                raise self.syntax_error()
            self.expect(",")
            links.append(compared(left, _ORDERS[order], right := self.sum()))
            left = right
        return links

    # Forms whose arguments are not all formulas. Each starts after its opening bracket.

    def ranging(self, name: str) -> Node:
        """The first range is the outermost."""
        body = self.sum()
        self.expect(",")
        for limits in reversed(self.listed(self._list, ",")):
            if len(limits) != 3:
                raise InputError("a range is written as {x, low, high}")
            body = Call(name, (body, *limits))
        return body

    def limit(self) -> Node:
        body = self.sum()
        self.expect(",")
        variable = self.sum()
        self.expect("->")
        arguments = body, variable, self.sum()
        if not self.take(","):
            return Call("limit", arguments)
        self.expect("Direction", "->")
        direction = self.take("-", "+").strip("+") + self.advance().text
        if direction not in _DIRECTIONS:
            raise InputError(f"Direction is one of {', '.join(_DIRECTIONS)}")
        side = _DIRECTIONS[direction]
        return Call("limit", (*arguments, Side(side)) if side else arguments)

    def differentiated(self) -> Node:
        body = self.sum()
        self.expect(",")
        for by in self.listed(lambda: self._list() if self.next.text == "{" else [self.sum()], ","):
            body = Call("diff", (body, *by))
        return body

    def derivative_of(self) -> Node:
        """`Derivative[n][f][x]`, as InputForm writes primes."""
        order = self.advance().text
        self.expect("]", "[")
        head = self.advance().text
        self.expect("]", "[")
        if not re.fullmatch("[1-9]", order):
            raise InputError("Derivative takes one order, from 1 to 9")
        return self.derivative(self._function(head, 1), int(order), self.listed(self.sum, ","))

    def piecewise(self) -> Node:
        """Where no condition holds, the value is the default, or else 0."""
        self.expect("{")
        branches = self.listed(self._branch, ",")
        self.expect("}")
        default = self.sum() if self.take(",") else _ZERO
        return Cases((*branches, (default, ())) if branches[-1][1] else tuple(branches))

    def _branch(self) -> tuple[Node, tuple[Comparison, ...]]:
        self.expect("{")
        value = self.sum()
        self.expect(",")
        condition = () if self.take("True") else self.condition()
        self.expect("}")
        return value, condition

    def hypergeometric(self) -> Node:
        upper = self._list()
        self.expect(",")
        lower = self._list()
        self.expect(",")
        return hypergeometric(upper, lower, self.sum())

    def subscripted(self) -> Node:
        stem = self.advance()
        self.expect(",")
        index = self.advance()
        if stem.kind != "name" or not index.text.isalnum():
            raise InputError("Subscript takes a name and a simple index")
        joined = meaning(f"{stem.text}_{index.text}", self.names.declared)
        return Name(joined if joined in self.names.symbols else joined.replace("_", ""))


_FORMS: dict[str, Callable[[_Reader], Node]] = {
    **dict.fromkeys(("Integrate", "NIntegrate"), lambda reader: reader.ranging("integrate")),
    **dict.fromkeys(("Sum", "NSum"), lambda reader: reader.ranging("Sum")),
    **dict.fromkeys(("Product", "NProduct"), lambda reader: reader.ranging("Product")),
    "Limit": _Reader.limit,
    "D": _Reader.differentiated,
    "Derivative": _Reader.derivative_of,
    "Piecewise": _Reader.piecewise,
    "Boole": lambda reader: Cases(((_ONE, reader.condition()), (_ZERO, ()))),
    "HypergeometricPFQ": _Reader.hypergeometric,
    "Subscript": _Reader.subscripted,
}
