"""Comparisons, and the cases and indicators that are made of them."""

from ....errors import InputError, abridge, shorten
from ..tree import Call, Cases, Comparison, Node, Number, Sum
from .atoms import BRACKET, Atom, Row, latex, split
from .tree_building import ONE, Factors, Read, multiplied

_ORDERS = ("<", r"\le", ">", r"\ge")
_EQUALITIES = ("=", r"\ne")
_AND = (",", r"\mathrm{and}")
_IF = (r"\mathrm{if}", r"\mathrm{for}", r"\mathrm{when}")
_ELSE = (r"\mathrm{otherwise}", r"\mathrm{else}", r"\mathrm{otherwise.}", r"\mathrm{else.}")
_BOLD = (r"\bm", r"\mathbf", r"\mathbb", r"\mathds")
_ZERO = Number("0")


def comparisons(row: Row, read: Read, signs: tuple[str, ...] = _ORDERS) -> tuple[Comparison, ...]:
    """The links of chains such as `a < b ≤ c, d > e`."""
    links: list[Comparison] = []
    for chain in split(row, _AND):
        relations = [atom.head for atom in chain if atom.head in signs and atom.is_bare]
        if not relations:
            raise InputError(f"{shorten(latex(chain))} is no comparison with <, ≤, > or ≥")
        members = split(chain, signs)
        if any(atom.head in (r"\wedge", r"\vee") for member in members[1:-1] for atom in member):
            raise InputError(
                f"{abridge(latex(chain), 60)} is ambiguous: it may join two comparisons or take "
                r"the least or greatest of two numbers; write \text{and}, or add brackets"
            )
        sides = [read(member) for member in members]
        for left, sign, right in zip(sides, relations, sides[1:], strict=False):
            links += _links(left, sign, right)
    return tuple(links)


def _links(left: Node, sign: str, right: Node) -> list[Comparison]:
    if sign == "=":
        return [Comparison(left, right, False), Comparison(right, left, False, False)]
    if sign == r"\ne":
        return [Comparison(_ZERO, Call("Abs", (Sum(((1, left), (-1, right))),)), True)]
    if sign in ("<", r"\le"):
        return [Comparison(left, right, sign == "<")]
    return [Comparison(right, left, sign == ">", False)]


def unpunctuated(row: Row) -> Row:
    return row[:-1] if row and row[-1] in (Atom(","), Atom("."), Atom(";")) else row


def cells(environment: Atom) -> list[list[Row]]:
    lines = [line for line in split(environment.parts[0], ("\\\\",)) if line]
    return [[unpunctuated(cell) for cell in split(line, ("&",))] for line in lines]


def cases(environment: Atom, read: Read) -> Node:
    branches = []
    for line in cells(environment):
        if len(line) != 2:
            raise InputError("each line of cases needs a value, then & and its condition")
        branches.append((read(line[0]), _condition(line[1], read)))
    if not branches or not all(condition for _, condition in branches[:-1]):
        raise InputError("cases need a condition in each line but the last")
    return Cases(tuple(branches))


def _condition(row: Row, read: Read) -> tuple[Comparison, ...]:
    row = unpunctuated(tuple(atom for atom in row if atom != Atom("$")))
    if latex(row) in (*_ELSE, "otherwise", "else"):
        return ()
    if row and row[0].head in _IF:
        row = row[1:]
    elif latex(row[:2]) == "if":  # the text column of cases*
        row = row[2:]
    return comparisons(row, read, _ORDERS + _EQUALITIES)


def is_indicator(atom: Atom) -> bool:
    return atom.head in _BOLD and atom.parts == ((Atom("1"),),) and not (atom.primes or atom.sup)


def indicator(event: Row, read: Read) -> Node:
    if len(event) == 1 and event[0].head == BRACKET and event[0].is_bare:
        event = event[0].parts[0]
    return Cases(((ONE, comparisons(event, read, _ORDERS + _EQUALITIES)), (_ZERO, ())))


def with_indicators_as_cases(factors: Factors) -> Node:
    """The product, which is 0 where an indicator is, even if another factor is undefined there."""
    if len(factors) < 2:
        return multiplied(factors)
    for at, (power, node) in enumerate(factors):
        if power > 0 and isinstance(node, Cases) and node.branches[1:] == ((_ZERO, ()),):
            value, event = node.branches[0]
            if value == ONE:
                return Cases(
                    (
                        (with_indicators_as_cases(factors[:at] + factors[at + 1 :]), event),
                        (_ZERO, ()),
                    )
                )
    return multiplied(factors)
