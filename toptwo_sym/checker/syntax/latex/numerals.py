r"""Numbers, whose digits are kept as typed: `0.30`, and `3\cdot10^{-3}` as 3e-3."""

import re

from ....errors import InputError, abridge
from ..plain import read_number
from ..tree import Name, Node, Number, Power, Product, Sum
from .atoms import Atom, Row, latex
from .tree_building import Read, ambiguous

_SCALE = re.compile(r"\\(?:cdot|times)10\^\{([+-]?\d+)\}")


def is_digit(atom: Atom) -> bool:
    return len(atom.head) == 1 and atom.head in "0123456789"


def number(row: Row, start: int, read: Read) -> tuple[Node, int]:
    """The number at `start` with its power, and the index after it."""
    end = _end_of_digits(row, start)
    last, digits = row[end - 1], "".join(atom.head for atom in row[start:end])
    if last.primes or last.sub or re.match(r"0\d+$", digits):
        raise InputError(f"cannot read the number {abridge(latex(row[start:end]), 60)}")
    node = read_number(digits)
    if last.sup:
        return Power(node, read(last.sup)), end
    _check_what_follows(node, row[start:], end - start, read)
    scale = _SCALE.fullmatch(latex(row[end : end + 3]))
    is_operand = start == 0 or row[start - 1].head in ("+", "-")
    is_operand &= all(atom.head not in ("/", r"\div") for atom in row[max(start - 2, 0) : start])
    if scale and is_operand and ("." in digits or scale[1].startswith("-")):
        return read_number(f"{digits}e{scale[1]}"), end + 3
    return node, end


def _end_of_digits(row: Row, start: int) -> int:
    end = start
    while end < len(row) and (is_digit(row[end]) or row[end].head == "."):
        end += 1
        if not row[end - 1].is_bare:
            break
    return end


def check_apart(before: Atom, digit: Atom) -> None:
    """TeX sets x^23 as x²·3, which is seldom meant."""
    script = before.sup or before.sub
    if len(script) == 1 and is_digit(script[0]) and is_digit(digit):
        longer = (*script, digit.core)
        joined = before._replace(sup=longer) if before.sup else before._replace(sub=longer)
        typed, first = (abridge(latex(atoms), 60) for atoms in ((before, digit), (joined,)))
        second = abridge(latex((before, Atom(r"\cdot"), digit)), 60)
        raise InputError(f"{typed} is ambiguous: it may mean {first} or {second}")


def _check_what_follows(node: Number, row: Row, end: int, read: Read) -> None:
    """Refuses a mixed number, and a decimal exponent that may also be Euler's number."""
    following = row[end] if end < len(row) else Atom("")
    parts = [part for part in following.parts if latex(part).isdigit()]
    if following.head == r"\frac" and len(parts) == 2 and node.digits.isdigit():
        both = (1, node), (1, read((following,)))
        raise ambiguous(row[: end + 1], Sum(both), Product(both))
    if following != Atom("e"):
        return
    if exponent := re.match(r"([+-]?)(\d{1,3})", latex(row[end + 1 : end + 5])):
        typed, sign, digits = exponent.group(0, 1, 2)
        times, after = Product(((1, node), (1, Name("E")))), Number(digits)
        other: Node = Product(((1, times), (1, after)))
        if sign:
            other = Sum(((1, times), (int(f"{sign}1"), after)))
        raise ambiguous(row[: end + 1 + len(typed)], Number(f"{node.digits}e{typed}"), other)
