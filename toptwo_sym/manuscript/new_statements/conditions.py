r"""Reads conditions, like `x \in (0, 1]` or `\rho = \rho_{\perp\perp}`, as domains to judge on."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from ...checker.syntax.latex.grammar import read_tex
from ...checker.syntax.latex.tokens import texts
from ...checker.syntax.latex.tree_building import free_names
from ...checker.syntax.tree import Call, Name, Node
from ...checker.syntax.writing import written
from ...errors import InputError
from ...verify.notation import paper_notation
from ..inventory.chains import Tokens, chain_of, split

CONSTANTS = frozenset(
    ("pi", "E", "EulerGamma", "Catalan", "oo", "tt_db", "tt_sb", "max_db", "max_sb", "abm")
)
TIED = frozenset(("varpi", "rho1", "s1", "varpi_slope"))  # functions of ρ that look like symbols
ORDERS = {"<": "<", r"\le": "<=", ">": ">", r"\ge": ">="}
_WIDTH = 20  # an unbounded range is judged as a part of this width, and a tail
_IID = r"\\rho_\{(\\perp\\perp|\\mathrm\{(ind|iid)\})\}"
_INDEPENDENCE = re.compile(
    rf"(\\rho=)?{_IID}|\\rho\((?P<at>\\eta|z)\)=({_IID}\((?P=at)\)(=1-(?P=at))?|1-(?P=at))"
)
_EVERY_RHO = re.compile(r"\\rho\\in\\mathcal\{C\}")
_HALF_LINES = {r"\mathbb{R}": None, r"\mathbb{R}_{>0}": False, r"\mathbb{R}_{\ge0}": True}


class End(NamedTuple):
    value: str
    is_closed: bool


class Condition(NamedTuple):
    """A symbol has these `values`, or lies between two ends. None is an end that is not stated."""

    symbol: str
    values: tuple[str, ...] = ()
    low: End | None = None
    high: End | None = None

    @property
    def is_bare(self) -> bool:
        """As in "for all x"."""
        return not (self.values or self.low or self.high)

    @property
    def is_whole(self) -> bool:
        """Whether it says no more than the model does."""
        return self.is_bare or with_both_ends(self) == MODEL_RANGES.get(self.symbol)

    def __str__(self) -> str:
        if self.symbol == "rho":
            return "under independence" if self.values else "for every ρ"
        if self.is_bare:
            return f"for every {self.symbol}"
        if self.values:
            return f"for {self.symbol} = {', '.join(self.values)}"
        low, high = self.low or _BELOW_ALL, self.high or _ABOVE_ALL
        opening, closing = "[" if low.is_closed else "(", "]" if high.is_closed else ")"
        return f"for {self.symbol} in {opening}{low.value}, {high.value}{closing}"


_BELOW_ALL, _ABOVE_ALL = End("-oo", False), End("oo", False)
EVERY_RHO, INDEPENDENCE = Condition("rho"), Condition("rho", ("iid",))
MODEL_RANGES = {
    "alpha": Condition("alpha", (), End("0", False), _ABOVE_ALL),
    "sigma": Condition("sigma", (), End("0", False), _ABOVE_ALL),
    "rho0": Condition("rho0", (), End("0", True), End("1", True)),
}


def tree_of(tokens: Tokens) -> Node | None:
    with suppress(InputError):
        return read_tex(tokens, paper_notation()) if tokens else None
    return None


def names_in(tree: Node) -> set[str]:
    return {node.name for node in tree.walk() if isinstance(node, Name | Call)}


def free_symbols(tree: Node) -> set[str]:
    """The symbols that no integral, sum or value at a point binds."""
    return set(free_names(tree)) - CONSTANTS


def symbol_of(tokens: Tokens) -> str | None:
    """The name of a symbol that stands alone, if it can be given a value."""
    if texts(tokens) in ((r"\rho",), (r"\gamma",)):
        return tokens[0].text[1:]
    tree = tree_of(tokens)
    return tree.name if isinstance(tree, Name) and tree.name not in TIED | CONSTANTS else None


def read_conditions(tokens: Tokens) -> list[Condition] | None:
    """What a formula demands of its symbols, or None if that is more than constant bounds."""
    text = "".join(texts(tokens))
    if _INDEPENDENCE.fullmatch(text):
        return [INDEPENDENCE]
    if _EVERY_RHO.fullmatch(text):
        return [EVERY_RHO]
    members, relations = chain_of(tokens)
    if not relations:
        return None
    for position, member in enumerate(members):
        symbols = [symbol_of(part) for part in split(member, ",")]
        if all(symbols) and "rho" not in symbols:
            with suppress(InputError):
                bounds = _bounds(members, relations, position)
                return [bounds._replace(symbol=str(symbol)) for symbol in symbols]
    return None


def _bounds(members: tuple[Tokens, ...], relations: tuple[str, ...], position: int) -> Condition:
    if position == 0 and relations == ("=",):
        return Condition("", tuple(map(_constant, split(members[1], ","))))
    if position == 0 and relations == (r"\in",):
        return read_set(members[1])
    if not {*relations} <= ORDERS.keys() or position > 1 or len(members) > position + 2:
        raise InputError("it is no range")
    ends = {}
    for link, relation in enumerate(relations):
        is_before = link < position
        side = "low" if is_before == ORDERS[relation].startswith("<") else "high"
        bound = members[link if is_before else link + 1]
        ends[side] = End(_constant(bound), ORDERS[relation].endswith("="))
    if len(ends) < len(relations):
        raise InputError("it is no range")
    return Condition("", (), ends.get("low"), ends.get("high"))


def read_set(tokens: Tokens) -> Condition:
    """An interval or a list of constants, for a symbol yet to be named."""
    marks = texts(tokens)
    if (name := "".join(marks)) in _HALF_LINES:
        has_zero = _HALF_LINES[name]
        return Condition("", (), _BELOW_ALL if has_zero is None else End("0", has_zero), _ABOVE_ALL)
    values = tuple(map(_constant, split(tokens[1:-1], ",")))
    if (marks[0], marks[-1]) == (r"\{", r"\}"):
        return Condition("", values)
    if len(values) != 2 or marks[0] not in "([" or marks[-1] not in ")]":
        raise InputError("the set is no interval")
    return Condition("", (), End(values[0], marks[0] == "["), End(values[1], marks[-1] == "]"))


def _constant(tokens: Tokens) -> str:
    tree = tree_of(tokens)
    if tree is None or not names_in(tree) <= {"pi", "E", "oo", "log", "exp", "sqrt"}:
        raise InputError("a bound is no constant")
    return written(tree)


def both(first: Condition, second: Condition) -> Condition | None:
    """Two conditions on one symbol as one, or None if they bound it on the same side."""
    if first.is_bare or first in (second, MODEL_RANGES.get(first.symbol)):
        return first if second.is_bare else second
    if second.is_bare:
        return first
    if first.values or second.values or (first.low and second.low) or (first.high and second.high):
        return None
    return first._replace(low=first.low or second.low, high=first.high or second.high)


def is_in_model(condition: Condition) -> bool:
    """Whether a condition on α, σ or ρ₀ surely leaves it no value outside the model's range."""
    is_share = condition.symbol == "rho0"
    low, high = condition.low or _BELOW_ALL, condition.high or _ABOVE_ALL
    ends = [End(value, True) for value in condition.values] or [low, high][: 1 + is_share]
    try:
        numbers = [(Fraction(end.value), end.is_closed) for end in ends]
    except (ValueError, ZeroDivisionError):
        return False
    if is_share:
        return all(0 <= number <= 1 for number, _ in numbers)
    return all(number > 0 or (number == 0 and not is_closed) for number, is_closed in numbers)


def with_both_ends(condition: Condition) -> Condition:
    """A range as it stands, without the ends that the model would supply."""
    if condition.values or condition.symbol == "rho":
        return condition
    return condition._replace(low=condition.low or _BELOW_ALL, high=condition.high or _ABOVE_ALL)


def _moved(value: str, step: int) -> str:
    return str(int(value) + step) if value.isdecimal() else f"{value} + ({step})"


def parts_of(condition: Condition) -> list[dict[str, Any]]:
    """Entries of `where` that together cover a condition exactly.

    A range under `where` is bounded, and open or closed at both ends. So a lone closed end is a
    part of its own, and a tail is the image of (0, 1) under a reciprocal.
    """
    symbol = condition.symbol
    if condition.values:
        return [{symbol: value} for value in condition.values]
    model = MODEL_RANGES.get(symbol, Condition(symbol))
    low = condition.low or model.low or _BELOW_ALL
    high = condition.high or model.high or _ABOVE_ALL
    falls, rises = low.value == "-oo", high.value == "oo"
    start = _moved("0" if rises else high.value, -_WIDTH) if falls else low.value
    stop = _moved("0" if falls else low.value, _WIDTH) if rises else high.value
    is_closed = (low.is_closed or falls) and (high.is_closed or rises)
    parts: list[dict[str, Any]] = [{symbol: {"from": start, "to": stop, "open": not is_closed}}]
    share = f"{symbol}_share"
    unit_interval = {share: {"from": 0, "to": 1, "open": True}}
    if symbol in ("alpha", "sigma") and start == "0":  # the quantities refuse 0 even as an open end
        parts = [{**unit_interval, symbol: f"({stop})*{share}"}]
    if not is_closed:
        parts += [{symbol: end.value} for end in (low, high) if end.is_closed]
    # The tails overlap the bounded part by 1.
    for is_unbounded, tail in ((falls, f"{start} + 2 - 1/"), (rises, f"{stop} - 2 + 1/")):
        if is_unbounded:
            parts.append({**unit_interval, symbol: tail + share})
    return parts
