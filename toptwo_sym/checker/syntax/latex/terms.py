r"""Sums, products and powers, by descent along a row of atoms.

Factors side by side multiply. A form with two readings in common use is refused with both:
`a/bc`, `\log 2x`, `\log x/2`, `a + b \wedge c`, `2\frac12`, `x^23` and `2e-3`.
"""

from collections.abc import Callable, Container

from ....errors import InputError, abridge
from ..equation_numbers import ambiguous_number, is_number
from ..plain import MAX_NESTING
from ..tree import Call, Node, Power, Product, Sum
from . import asymptotics, calculus, relations
from .atoms import ABSOLUTE, BRACKET, INFIX, OPERATORS, Atom, Row, latex, split
from .numerals import check_apart, is_digit, number
from .symbols import Symbols
from .tree_building import ONE, Factors, ambiguous, multiplied, negated

_SIGNS = {"+": 1, "-": -1}
_TIMES = {r"\cdot": 1, r"\times": 1, "*": 1, "/": -1, r"\div": -1}
_MOST_EVALUATIONS = 4
_MIN_AND_MAX = {r"\wedge": "Min", r"\vee": "Max"}


def formula(row: Row, symbols: Symbols, is_last: bool = False) -> Node:
    """The tree of a row. One that `is_last` in its formula may end in the equation's number."""
    cursor = _Cursor(row, symbols, is_last)
    tight = cursor.whole()
    if cursor.min_max_signs and not (
        isinstance(tight, Call) and tight.name in _MIN_AND_MAX.values()
    ):
        sides = tuple(map(symbols.read, split(row, cursor.min_max_signs)))
        raise ambiguous(row, Call(_MIN_AND_MAX[min(cursor.min_max_signs)], sides), tight)
    return tight


class _Cursor:
    def __init__(self, row: Row, symbols: Symbols, is_last: bool) -> None:
        self.is_last = is_last
        self.row, self.symbols, self.read = row, symbols, symbols.read
        self.at = self.depth = 0
        self.min_max_signs: set[str] = set()  # the signs for min and max that this row has used

    @property
    def next(self) -> Atom:
        return self.row[self.at] if self.at < len(self.row) else Atom("")

    def take(self) -> Atom:
        self.at += 1
        return self.row[self.at - 1]

    def sees(self, marks: Container[str]) -> bool:
        return self.next.head in marks and self.next.is_bare

    def sees_factor(self) -> bool:
        return self.next.head not in INFIX and self.next.head not in ("", "|")

    def syntax_error(self) -> InputError:
        if not self.row:
            return InputError("the formula, or a part of it, is empty")
        if not self.next.head:
            return InputError(f"something is missing after {abridge(latex(self.row[-4:]), 60)}")
        return InputError(f"cannot read the formula at {abridge(latex(self.row[self.at :]), 40)}")

    def whole(self) -> Node:
        terms = [(1, self.signed(self.term))]
        while self.sees(_SIGNS):
            terms.append((_SIGNS[self.take().head], self.signed(self.term)))
        if self.next.head:
            raise self.syntax_error()
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0][1]

    def signed(self, rule: Callable[[], Node]) -> Node:
        sign = _SIGNS[self.take().head] if self.sees(_SIGNS) else 1
        return rule() if sign > 0 else negated(rule())

    def term(self) -> Node:
        node = relations.with_indicators_as_cases(self.factors(spliced=True))
        for _ in range(_MOST_EVALUATIONS):
            if self.next.head != "|" or not self.next.sub:
                break
            node = calculus.evaluated(node, self.take(), self.read)
        return node

    def factors(self, *, spliced: bool = False) -> Factors:
        """Up to the next sign. A fraction that is `spliced` gives a factor and a divisor."""
        start, factors = self.at, self.run(spliced)
        while self.sees(_TIMES):
            sign = _TIMES[self.take().head]
            if self.sees(_SIGNS):
                first, *rest = [(1, self.signed(self.factor)), *self.run(False, optional=True)]
            else:
                first, *rest = self.run(spliced and sign > 0)
            if sign < 0 and rest:
                under = multiplied([*factors, (-1, multiplied([first, *rest]))])
                beside = multiplied([*factors, (-1, first[1]), *rest])
                raise ambiguous(self.row[start : self.at], under, beside)
            factors += [(sign, first[1]), *rest]
        return factors

    def run(self, spliced: bool, *, optional: bool = False) -> Factors:
        """Factors side by side."""
        factors: Factors = []
        while self.sees_factor() or not (factors or optional):
            if factors:
                check_apart(self.row[self.at - 1], self.next)
                if self.is_last and self.next is self.row[-1] and is_number(latex((self.next,))):
                    raise ambiguous_number(latex((self.next,)))
            start, node = self.at, self.factor()
            is_fraction = self.at == start + 1 and self.row[start].head == r"\frac"
            if spliced and is_fraction and isinstance(node, Product):
                factors += node.factors
            else:
                factors.append((1, node))
        return factors

    def factor(self) -> Node:
        operands = [self.power()]
        while self.sees(_MIN_AND_MAX):
            self.min_max_signs.add(self.take().head)
            operands.append(self.power())
        if len(self.min_max_signs) > 1:
            raise InputError(r"\wedge and \vee side by side are ambiguous; add brackets")
        return (
            Call(_MIN_AND_MAX[min(self.min_max_signs)], tuple(operands))
            if len(operands) > 1
            else operands[0]
        )

    def power(self) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"the formula is nested more than {MAX_NESTING} deep")
        node = self.operand()
        if self.next.head == "!" and not (self.next.sub or self.next.primes):
            node = self.raised(Call("factorial", (node,)), self.take())
        self.depth -= 1
        return node

    def raised(self, node: Node, atom: Atom) -> Node:
        if atom.primes or atom.sub:
            raise InputError(f"cannot read the script or prime of {abridge(latex((atom,)), 60)}")
        return Power(node, self.read(atom.sup)) if atom.sup else node

    def operand(self) -> Node:
        if not self.sees_factor():
            raise self.syntax_error()
        start = self.at
        if known := self.symbols.known(self.row, start):
            node, self.at = known
        elif is_digit(self.next) or self.next.head == ".":
            node, self.at = number(self.row, start, self.read)
        elif self.next.head in calculus.INTEGRAL_SIGNS:
            if self.symbols.has("d") and calculus.UPRIGHT_D not in latex(self.row[start:]):
                raise InputError(r"d is a symbol here; write the differential as \mathrm{d}")
            node, self.at = calculus.integral(self.row, start, self.read)
        else:
            node = self.construct(self.take())
        return node

    def construct(self, atom: Atom) -> Node:
        if atom.head == r"\sum":
            return calculus.summed(atom, multiplied(self.factors(spliced=True)), self.read)
        if atom.head == r"\prod":
            start, factors = self.at - 1, self.factors()
            return calculus.product(self.row[start : self.at], factors, self.read)
        if atom.head in (r"\lim", r"\mathrm{lim}"):
            return asymptotics.limit(atom, self.signed(self.term), self.read)
        if asymptotics.is_order_sign(atom) and self.next.head == BRACKET:
            bracket = self.take()
            term = asymptotics.order_term(atom, bracket.parts[0], self.symbols.approach, self.read)
            return self.raised(term, bracket)
        is_quotient = (
            atom.head == r"\frac" and atom.parts[0][0].head == "d" and self.symbols.has("d")
        )
        if calculus.derivative_orders(atom) and not is_quotient:
            return self.derivative(atom)
        if atom.head in OPERATORS and self.next.head != BRACKET:
            return self.unbracketed(atom)
        if relations.is_indicator(atom) and (atom.sub or self.next.head == BRACKET):
            return relations.indicator(atom.sub or (self.take(),), self.read)
        if atom.head == BRACKET and any(part.head == "=" for part in atom.sub):
            return calculus.evaluated(self.read(atom.parts[0]), atom, self.read)
        node = self.enclosed(atom)
        return self.symbols.unknown_letter(atom) if node is None else self.raised(node, atom)

    def enclosed(self, atom: Atom) -> Node | None:
        if atom.head == r"\begin{cases}":
            return relations.cases(atom, self.read)
        if atom.head.startswith(r"\begin{"):
            raise InputError(f"{abridge(atom.head, 60)} is no single number; give one entry of it")
        if atom.head not in (BRACKET, ABSOLUTE, r"\frac", r"\sqrt", r"\binom"):
            return None
        parts = tuple(map(self.read, atom.parts))
        if atom.head == r"\frac":
            return Product(((1, parts[0]), (-1, parts[1])))
        if atom.head == r"\sqrt" and len(parts) > 1:
            return Power(parts[0], Product(((1, ONE), (-1, parts[1]))))
        names = {ABSOLUTE: "Abs", r"\sqrt": "sqrt", r"\binom": "binomial"}
        return Call(names[atom.head], parts) if atom.head in names else parts[0]

    def derivative(self, sign: Atom) -> Node:
        start, inside = self.at - 1, sign.parts[0][1:] if sign.parts else ()
        factors = [(1, self.read(inside))] if inside else self.factors()
        return calculus.differentiated(self.row[start : self.at], factors, self.read)

    def unbracketed(self, name: Atom) -> Node:
        r"""`\log y` takes one factor. Only another such function or an indicator may follow it."""
        start, argument = self.at - 1, self.power()

        def of(node: Node) -> Node:
            return self.symbols.applied(name, node)

        ends = self.next.head in OPERATORS or relations.is_indicator(self.next)
        rest: Factors = []
        if self.sees_factor() and not ends:
            rest = self.run(False)
        elif self.next.head in ("/", r"\div") and self.take():
            rest = [(-1, self.power())]
        if rest:
            readings = (
                of(multiplied([(1, argument), *rest])),
                multiplied([(1, of(argument)), *rest]),
            )
            raise ambiguous(self.row[start : self.at], *readings)
        return of(argument)
