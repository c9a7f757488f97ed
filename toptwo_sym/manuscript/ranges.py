"""Reads the range of a symbol, such as `c \\in [0, 1)` or `c > 0`, into a claim's `where`."""

from typing import Any

from ..checker.syntax.latex.grammar import read_tex
from ..checker.syntax.latex.tokens import texts
from ..checker.syntax.writing import written
from ..errors import InputError
from .holes import Spot, notation_of
from .patterns import Tokens, split

_WIDTH = 20  # of the part of an unbounded range that is judged


def read_range(spot: Spot) -> dict[str, Any]:
    """A range under `where` is open or closed at both ends, so a half-open one is cut short."""
    assert spot.formula is not None
    tokens = spot.fit.holes["#1"]
    last = spot.fit.positions[-1]
    is_bound = len(spot.fit.positions) > 1 and len(spot.formula.chain.members[last]) == len(tokens)
    relation = spot.formula.chain.relations[last - 1] if is_bound else r"\in"

    def value(part: Tokens) -> str:
        return written(read_tex(part, notation_of(spot.place)))

    if relation == r"\in":
        ends = split(tokens[1:-1], ",")
        if len(ends) != 2 or tokens[0].text not in "([" or tokens[-1].text not in ")]":
            raise InputError("the range is no interval")
        low, high = value(ends[0]), "" if texts(ends[1]) == (r"\infty",) else value(ends[1])
        is_open = tokens[0].text == "(", tokens[-1].text == ")"
    else:
        low, high, is_open = value(tokens), "", (relation == ">",) * 2
    if not high:
        return {"from": low, "to": f"{low} + {_WIDTH}", "open": is_open[0]}
    if is_open[0] != is_open[1]:
        margin = f"({high} - ({low}))/1000"
        low, high = (f"{low} + {margin}", high) if is_open[0] else (low, f"{high} - {margin}")
    return {"from": low, "to": high, "open": all(is_open)}
