"""Writes a syntax tree in the plain spelling, with just the brackets that keep it the same tree."""

from .tree import (
    ORDER_TERMS,
    RANGING,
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
    order_sign,
)

# How tightly each kind of node holds together; all others are atoms.
_TIGHTNESS = {Sum: 1, Product: 2, Negative: 3, Power: 4}
_ATOM = 5
_WITH_LIMITS = (*RANGING, *ORDER_TERMS)


def written(tree: Node) -> str:
    """Plain text that parses back to the tree.

    >>> written(Power(Negative(Name("x")), Negative(Number("2"))))
    '(-x)^(-2)'
    """
    match tree:
        case Number(digits=text) | Name(name=text):
            return text
        case Side(sign=side):
            return f"'{side}'"
        case Negative(operand=operand):
            return f"-{_operand(operand, Power)}"
        case Sum(terms=((sign, first), *rest)):
            later = (
                f" {'+' if s > 0 else '-'} {_later_operand(term, Product)}" for s, term in rest
            )
            return _operand(first if sign > 0 else Negative(first), Product) + "".join(later)
        case Product(factors=((sign, first), *rest)):
            start = _operand(first, Negative) if sign > 0 else f"1/{_later_operand(first, Power)}"
            return start + "".join(
                f"{'*' if s > 0 else '/'}{_later_operand(f, Power)}" for s, f in rest
            )
        case Power(base=base, exponent=exponent):
            return f"{_operand(base, Name)}^{_operand(exponent, Name)}"
        case Call(name=name, arguments=(body, *limits)) if name in _WITH_LIMITS and len(limits) > 1:
            return f"{name}({written(body)}, ({', '.join(map(written, limits))}))"
        case Call(name="hyper", arguments=(*parameters, z)) if len(parameters) in (3, 5):
            texts, upper_count = list(map(written, parameters)), len(parameters) // 2 + 1
            upper, lower = ", ".join(texts[:upper_count]), ", ".join(texts[upper_count:])
            return f"hyper([{upper}], [{lower}], {written(z)})"
        case Call(name=name, arguments=arguments):
            return f"{name}({', '.join(map(written, arguments))})"
        case Comparison(small=small, large=large, strict=strict, rising=rising):
            left, right = (small, large) if rising else (large, small)
            return f"{written(left)} {order_sign(rising, strict)} {written(right)}"
        case Cases(branches=branches):
            pairs = (f"({written(value)}, {written_comparisons(c)})" for value, c in branches)
            return f"Piecewise({', '.join(pairs)})"
    raise TypeError(f"{tree!r} is not a formula")


def written_comparisons(links: tuple[Comparison, ...]) -> str:
    """The links joined by `and`, or `True` if there are none."""
    return " and ".join(map(written, links)) or "True"


def _operand(node: Node, like: type) -> str:
    """The node, in brackets unless it holds together as tightly as that kind."""
    loose = _TIGHTNESS.get(type(node), _ATOM) < _TIGHTNESS.get(like, _ATOM)
    return f"({written(node)})" if loose else written(node)


def _later_operand(node: Node, like: type) -> str:
    """The same after an operator, where a second sign would be hard to read."""
    text = _operand(node, like)
    return f"({text})" if text.startswith("-") else text
