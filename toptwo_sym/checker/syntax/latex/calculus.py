r"""Integrals, sums, derivatives and evaluation at a point.

An integrand runs to its differential, across signs, and `\frac{dx}{x}` weighs all of it. A sum and
a derivative take the rest of their term.
"""

from ....errors import InputError, abridge
from ..tree import Call, Name, Node, Number, Sum
from .atoms import BRACKET, INFIX, Atom, Row, latex, split
from .tree_building import ONE, Factors, Read, ambiguous, derivative, free_names, multiplied

UPRIGHT_D = r"\mathrm{d}"
_D = (UPRIGHT_D, "d")
_DIFFERENTIALS = (r"\partial", *_D)
_CONSTANTS = ("pi", "E", "EulerGamma", "Catalan", "oo")


def variable(row: Row, read: Read) -> Name:
    node = read(row)
    if not isinstance(node, Name) or node.name in _CONSTANTS:
        raise InputError(f"{abridge(latex(row), 60)} cannot be a variable")
    return node


def integral(row: Row, start: int, read: Read) -> tuple[Node, int]:
    """The integral whose sign is at `start`, and the index after its differential."""
    sign = row[start]
    if not (sign.sub and sign.sup) or sign.primes:
        raise InputError(r"\int needs both limits")
    at = _differential(row, start)
    bound, weights, end = _measure(row, at, read)
    body = row[start + 1 : at]
    body = body[:-1] if body and body[-1].head in (r"\cdot", r"\times") else body
    if not body and end < len(row) and row[end].head not in INFIX:
        raise InputError("write the differential after the integrand")
    integrand = multiplied([(1, read(body)), *weights] if body else weights)
    return Call("integrate", (integrand, bound, read(sign.sub), read(sign.sup))), end


def _index_of_d(row: Row) -> int | None:
    return next((index for index in range(len(row)) if _is_differential(row, index)), None)


def _is_differential(row: Row, index: int) -> bool:
    follows = index + 1 < len(row) and row[index + 1].head not in (*INFIX, *_D, BRACKET)
    return follows and row[index].head in _D and row[index].is_bare


def _differential(row: Row, start: int) -> int:
    """The index of the differential that ends the integral at `start`."""
    depth, upright = 0, UPRIGHT_D in latex(row[start:])
    for index in range(start, len(row)):
        atom = row[index]
        top = atom.parts[0] if atom.head == r"\frac" and not derivative_orders(atom) else ()
        at = None if any(part.head == r"\int" for part in top) else _index_of_d(top)
        d = atom if _is_differential(row, index) else at is not None and top[at]
        depth += (atom.head == r"\int") - bool(d and (d.head != "d" or not upright))
        if not depth:
            return index
    raise InputError(r"\int lacks its differential, such as \mathrm{d}x")


def _measure(row: Row, at: int, read: Read) -> tuple[Name, Factors, int]:
    """The variable, the factors that its differential brings, and the index after it."""
    if row[at].head == r"\frac":
        top, bottom = row[at].parts
        d = _index_of_d(top) or 0
        if not row[at].is_bare:
            raise InputError("a differential cannot carry a script")
        weights = [(1, read(top[:d]))] if d else []
        return variable(top[d + 1 :], read), [*weights, (-1, read(bottom))], at + 1
    name, bracket = row[at + 1], row[at + 2 : at + 3]
    if bracket and bracket[0].head == BRACKET and (name.head[0].isupper() or name.sup):
        bound = variable(bracket[0].parts[0], read)  # against a distribution function
        return bound, [(1, derivative(read((name, *bracket)), bound))], at + 3
    if bracket and bracket[0].head == "/":
        raise InputError(r"write a differential over a divisor as \frac{\mathrm{d}x}{x}")
    return variable((name,), read), [], at + 2


def summed(sign: Atom, body: Node, read: Read) -> Node:
    lower = split(sign.sub, ("=",))
    if len(lower) != 2 or not sign.sup or sign.primes:
        raise InputError(r"\sum needs its limits as in \sum_{k=1}^n")
    return Call("Sum", (body, variable(lower[0], read), read(lower[1]), read(sign.sup)))


def derivative_orders(atom: Atom) -> list[tuple[Row, Row]]:
    """The variables and orders of a derivative's sign, or none for any other atom."""
    if atom.head == r"\partial" and atom.sub and not atom.primes:
        return [(atom.sub, atom.sup)]
    if atom.head != r"\frac" or not atom.is_bare:
        return []
    (d, *_), bottom = atom.parts
    signs, variables = bottom[::2], bottom[1::2]  # they alternate, as in ∂x ∂y
    if d.head not in _DIFFERENTIALS or d.sub or len(bottom) % 2 or set(signs) != {d.core}:
        return []
    return [((name._replace(sup=()),), name.sup) for name in variables]


def differentiated(row: Row, factors: Factors, read: Read) -> Node:
    """The derivative whose sign starts `row`. It is refused if its reach is in doubt."""
    sign = row[0]
    orders_by_variable = [
        (variable(by, read), read(n) if n else ONE) for by, n in derivative_orders(sign)
    ]
    if sign.head == r"\frac":
        _check_order(sign, orders_by_variable, read)

    def of(body: Node) -> Node:
        for by, order in reversed(orders_by_variable):
            body = derivative(body, by, order)
        return body

    first, *rest = factors
    names = {by.name for by, _ in orders_by_variable}
    if any(names.intersection(free_names(factor)) for _, factor in rest):
        raise ambiguous(row, of(multiplied(factors)), multiplied([(1, of(first[1])), *rest]))
    match first[1]:
        case Call(name="subs", arguments=(body, Name(name=name), value)) if (
            name in names and row[-1].sub
        ):
            raise ambiguous(row, of(first[1]), Call("subs", (of(body), Name(name), value)))
    return of(multiplied(factors))


def _check_order(sign: Atom, orders_by_variable: list[tuple[Name, Node]], read: Read) -> None:
    above = sign.parts[0][0].sup
    orders = [order for _, order in orders_by_variable]
    if all(isinstance(order, Number) for order in orders):
        orders = [Number(str(sum(order.value for order in orders if isinstance(order, Number))))]
    if orders != [read(above) if above else ONE]:
        raise InputError(f"the orders in {abridge(latex((sign,)), 60)} do not agree")


def evaluated(body: Node, mark: Atom, read: Read) -> Node:
    """At the point in the subscript of `mark`, or between that and the one above."""
    lower, upper = split(mark.sub, ("=",)), split(mark.sup, ("=",))
    if len(lower) != 2 or upper[:-1] not in ([], lower[:1]) or mark.primes:
        raise InputError(f"cannot read the subscript {abridge(latex(mark.sub), 60)} as x = a")
    bound = variable(lower[0], read)
    start = Call("subs", (body, bound, read(lower[1])))
    if not mark.sup:
        return start
    return Sum(((1, Call("subs", (body, bound, read(upper[-1])))), (-1, start)))
