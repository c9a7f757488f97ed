r"""Numbers, whose digits are kept as typed: `0.30`, and `3\cdot10^{-3}` as 3e-3."""

import re
from itertools import pairwise

from ....errors import InputError, abridge
from ..plain import read_number
from ..tree import Name, Node, Number, Power, Product, Sum
from .atoms import Atom, Row, latex
from .gaps import CUT, VISIBLE
from .tree_building import Read, ambiguous, multiplied

# Digits in threes from the point, or decimals in fives as in tables.
_GROUPED = re.compile(r"\d{1,3}( \d{3})*(\.((\d{3} )*\d{0,4}|(\d{5} )+\d{1,5}))?")
_SCALE = re.compile(r"\\(?:cdot|times)10\^\{([+-]?\d+)\}")


def is_digit(atom: Atom) -> bool:
    return len(atom.head) == 1 and atom.head in "0123456789"


def number(row: Row, start: int, read: Read) -> tuple[Node, int]:
    """The number at `start` with its power, and the index after it."""
    end = _end_of_number(row, start, read)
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


def _end_of_number(row: Row, start: int, read: Read) -> int:
    r"""`10\,000` and `0.577\,215\,6` are numbers, `2\,3^x` a product, and `2\,300` either."""
    end = _end_of_digits(row, start)
    cuts = [index for index in range(start + 1, end) if row[index].gap]
    if not cuts:
        return end
    groups = ["".join(atom.head for atom in row[a:b]) for a, b in pairwise([start, *cuts, end])]
    power = row[end - 1].sup
    if _GROUPED.fullmatch(" ".join(groups)):
        has_no_factor = all(re.match(r"0\d", group) for group in groups[1:])
        if has_no_factor or ("." in groups[0] and len(groups) > 2 and not power):
            return end
    elif power and len(cuts) == 1 and row[cuts[0]].gap == VISIBLE:
        return cuts[0]
    readings: list[list[Node]] = [[Number("".join(groups))], list(map(Number, groups))]
    for factors in readings if power else ():
        factors[-1] = Power(factors[-1], read(power))
    raise ambiguous(
        row[start:end], *(multiplied([(1, f) for f in factors]) for factors in readings)
    )


def check_apart(before: Atom, digit: Atom) -> None:
    """TeX sets x^23 as x²·3, which is seldom meant."""
    script = before.sup or before.sub
    if len(script) == 1 and is_digit(script[0]) and (is_digit(digit) or digit.head == "."):
        longer = (*script, digit.core)
        joined = before._replace(sup=longer) if before.sup else before._replace(sub=longer)
        typed, first = (abridge(latex(atoms), 60) for atoms in ((before, digit), (joined,)))
        second = abridge(latex((before, Atom(r"\cdot"), digit)), 60)
        raise InputError(f"{typed} is ambiguous: it may mean {first} or {second}")
    if digit.gap == CUT:
        raise InputError(
            f"{abridge(latex((before, digit)), 60)} is ambiguous: the last digit may belong to the "
            r"argument or be a factor; add braces or \cdot"
        )


def _check_what_follows(node: Number, row: Row, end: int, read: Read) -> None:
    """Refuses a mixed number, and a decimal exponent that may also be Euler's number."""
    following = row[end] if end < len(row) else Atom("")
    parts = [part for part in following.parts if latex(part).isdigit()]
    if following.head == r"\frac" and len(parts) == 2 and node.digits.isdigit():
        both = (1, node), (1, read((following,)))
        raise ambiguous(row[: end + 1], Sum(both), Product(both))
    is_mantissa = node.digits == "1" or "." in node.digits
    if following != Atom("e") and not (is_mantissa and following == Atom(r"\mathrm{e}")):
        return
    if exponent := re.match(r"([+-]?)(\d{1,3})", latex(row[end + 1 : end + 5])):
        typed, sign, digits = exponent.group(0, 1, 2)
        times, after = Product(((1, node), (1, Name("E")))), Number(digits)
        other: Node = Product(((1, times), (1, after)))
        if sign:
            other = Sum(((1, times), (int(f"{sign}1"), after)))
        raise ambiguous(row[: end + 1 + len(typed)], Number(f"{node.digits}e{typed}"), other)
