r"""Integrals, sums, derivatives and evaluation at a point.

An integrand runs to its differential, across signs, and `\frac{dx}{x}` weighs all of it. A sum and
a derivative take the rest of their term.
"""

from ....errors import InputError, abridge
from ..tree import Call, Name, Node, Number, Sum
from .atoms import BRACKET, INFIX, Atom, Row, latex, split
from .tree_building import ONE, Factors, Read, ambiguous, derivative, free_names, multiplied

INTEGRAL_SIGNS = (r"\int", r"\iint")
_INFINITY = Atom(r"\infty")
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
    if sign.head == r"\iint" or (sign.sub and not sign.sup):
        return _over_region(row, start, read)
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


def _over_region(row: Row, start: int, read: Read) -> tuple[Node, int]:
    """Over an interval, or a rectangle whose first side goes with the first differential."""
    sides = _sides(row[start])
    signs = [Atom(r"\int", sub=low, sup=high) for low, high in reversed(sides)]
    node, end = integral((*row[:start], *signs, *row[start + 1 :]), start, read)
    if len(sides) == 2:
        match node:
            case Call(arguments=(Call("integrate", (body, Name(first), a, b)), Name(second), c, d)):
                if (a, b) != (c, d) and first > second:  # [a, b] × [c, d] with dy dx
                    inner = Call("integrate", (body, Name(first), c, d))
                    raise ambiguous(
                        row[start:], node, Call("integrate", (inner, Name(second), a, b))
                    )
            case _:
                raise InputError("write the two differentials of a double integral side by side")
    return node, end - len(sides) + 1


def _sides(sign: Atom) -> list[tuple[Row, Row]]:
    sides = [(sign.sub, sign.sup)] * 2 if sign.sub and sign.sup else []
    for factor in () if sides else split(sign.sub, (r"\times",)):
        ends = _ends(factor[0]._replace(sup=())) if len(factor) == 1 else []
        if len(ends) != 2 or latex(factor[0].sup) not in ("", "2"):
            sides = []
            break
        sides += [(ends[0], ends[1])] * (2 if factor[0].sup else 1)
    if sign.primes or len(sides) not in ((2,) if sign.head == r"\iint" else (1, 2)):
        raise InputError(
            rf"{sign.head} needs both limits, or a region such as [0, 1]^2 or [a, b] \times [c, d]"
        )
    return sides


def _ends(interval: Atom) -> list[Row]:
    if interval.head == BRACKET and interval.is_bare:
        return split(interval.parts[0], (",",))
    lows = {r"\mathbb{R}": (Atom("-"), _INFINITY), r"\mathbb{R}_{+}": (Atom("0"),)}
    low = lows.get(latex((interval,)))
    return [low, (_INFINITY,)] if low else []


def _index_of_d(row: Row) -> int | None:
    return next((index for index in range(len(row)) if _is_differential(row, index)), None)


def _is_differential(row: Row, index: int) -> bool:
    follows = index + 1 < len(row) and row[index + 1].head not in (*INFIX, *_D, BRACKET)
    return follows and row[index].head in _D and row[index].is_bare


def _dimension(atom: Atom) -> int:
    """How many differentials an atom calls for."""
    if atom.head not in INTEGRAL_SIGNS:
        return 0
    return len(_sides(atom)) if atom.head == r"\iint" or (atom.sub and not atom.sup) else 1


def _differential(row: Row, start: int) -> int:
    """The index of the differential that ends the integral at `start`."""
    depth, upright = 0, UPRIGHT_D in latex(row[start:])
    for index in range(start, len(row)):
        atom = row[index]
        top = atom.parts[0] if atom.head == r"\frac" and not derivative_orders(atom) else ()
        at = None if any(part.head == r"\int" for part in top) else _index_of_d(top)
        d = atom if _is_differential(row, index) else at is not None and top[at]
        depth += _dimension(atom) - bool(d and (d.head != "d" or not upright))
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
    return Call("Sum", (body, *_index_range(sign, read)))


def product(row: Row, factors: Factors, read: Read) -> Node:
    """The product whose sign starts `row`. Last factors without the index may lie outside it."""
    index, *limits = _index_range(row[0], read)

    def of(inside: Factors) -> Node:
        return Call("Product", (multiplied(inside), index, *limits))

    varying = [at for at, (_, factor) in enumerate(factors) if index.name in free_names(factor)]
    reach = max(varying, default=0) + 1
    if reach < len(factors):
        raise ambiguous(row, of(factors), multiplied([(1, of(factors[:reach])), *factors[reach:]]))
    if len(factors) > 1 and any(atom.head in (r"\prod", r"\sum") for atom in row[1:]):
        first = multiplied([(1, of(factors[:-1])), factors[-1]])
        raise ambiguous(row, of(factors), first)
    return of(factors)


def _index_range(sign: Atom, read: Read) -> tuple[Name, Node, Node]:
    r"""From `_{k=1}^n`, or from `_{k \ge 1}`, which has no end."""
    lower = split(sign.sub, ("=",) if sign.sup else (r"\ge",))
    if len(lower) != 2 or sign.primes:
        raise InputError(f"{sign.head} needs its limits as in {sign.head}_{{k=1}}^n")
    return variable(lower[0], read), read(lower[1]), read(sign.sup or (_INFINITY,))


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
