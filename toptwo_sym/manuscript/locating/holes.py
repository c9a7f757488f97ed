"""Turns what fills the holes `#1`, `#2`, … of a located pattern into a claim's plain formulas.

What else stands in the formula is *watched*: only its hash is compared with the pinned one.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple, TypedDict

from ...checker.syntax.latex.grammar import read_tex, read_tex_comparisons
from ...checker.syntax.latex.notation import Notation
from ...checker.syntax.latex.tokens import Token, spelled, texts, tokenize
from ...checker.syntax.tree import Name, Negative, Node, Product
from ...checker.syntax.writing import written, written_comparisons
from ...errors import InputError
from ...verify.notation import paper_notation
from ..inventory.chains import Tokens, chain_of, is_sum, outside, split, step
from ..inventory.patterns import Fit
from ..inventory.units import Formula, Unit
from ..places import Place

_REFERENCE = re.compile(r"(#[1-9])(?:\[([\d, ]+)\])?")
_TRANSPOSED = (("^", "{", r"\top", "}"), ("^", "{", "T", "}"), ("'",))
_BOUNDS = (">", r"\ge", r"\in")
_UNKNOWN = r"\aleph"
_WIDTH = 20  # of the part of an unbounded range that is judged


class Spot(NamedTuple):
    """Where a place was found. A place of numbers has no formula, and `positions` count numbers."""

    place: Place
    unit: Unit
    formula: Formula | None
    fit: Fit


class Fields(TypedDict):
    """The fields of a claim that a place gives. An empty one stays as it was transcribed."""

    printed: str
    subject: str
    where: dict[str, Any]


class Cut(NamedTuple):
    """One value: `tokens` times what stands `before` and `after` its matrix. `rest` is watched."""

    tokens: Tokens
    before: Tokens = ()
    after: Tokens = ()
    rest: tuple[Tokens, ...] = ()


def number_spot(place: Place, unit: Unit, positions: list[int]) -> Spot:
    holes = {f"#{count}": unit.numbers[position] for count, position in enumerate(positions, 1)}
    return Spot(place, unit, None, Fit(tuple(positions), holes))


def templates(place: Place) -> list[str]:
    return [place.printed, place.subject, *place.where.values()]


def cuts(spot: Spot) -> dict[str, Cut]:
    """The value that each reference of the templates, such as `#1` or `#2[1, 2]`, stands for."""
    place, holes = spot.place, spot.fit.holes
    found = {}
    for match in _REFERENCE.finditer(" ".join(templates(place))):
        if match[1] not in holes:
            raise InputError(f"the pattern has no hole {match[1]}")
        tokens, is_last = holes[match[1]], match[1] == max(holes)
        cell = tuple(map(int, match[2].split(","))) if match[2] else (place.cell if is_last else ())
        if is_last and place.case:
            cut = _case(tokens, place.case)
            inner = _cell(cut.tokens, cell) if cell else None
            found[match[0]] = inner._replace(rest=inner.rest + cut.rest) if inner else cut
        else:
            found[match[0]] = _cell(tokens, cell) if cell else Cut(tokens)
    return found


def parsed(spot: Spot) -> Iterator[Token]:
    """The tokens that the reading depends on."""
    for cut in cuts(spot).values():
        yield from (*cut.before, *cut.tokens, *cut.after)
    for tokens in spot.fit.factor or ():
        yield from tokens
    if spot.place.range:
        yield from spot.fit.holes["#1"]


def consumed(spot: Spot) -> set[int]:
    """The `id` of each token that the place accounts for: those parsed, and its pattern's own."""
    if spot.place.in_part:
        return set()
    found = set(map(id, parsed(spot)))
    if spot.formula:
        members, runs = spot.formula.chain.members, (*spot.fit.holes.values(), *spot.fit.skipped)
        fitted = {id(token) for position in spot.fit.positions for token in members[position]}
        found |= fitted - {id(token) for run in runs for token in run}
        if spot.place.range:  # its relation is read too
            found |= {id(token) for token in spot.formula.tokens if token.text in _BOUNDS}
    return found


def watched(spot: Spot) -> tuple[list[Token], list[Token]]:
    """The tokens that bear on the claim, though they are neither parsed nor part of the pattern.

    Those of the first list always count. Those of the second count unless another claim reads them.
    """
    if spot.formula is None:
        return [], [token for tokens in spot.unit.mathematics for token in tokens]
    found, fit = cuts(spot), spot.fit
    used = {reference.partition("[")[0] for reference in found} | (
        {"#1"} if spot.place.range else set()
    )
    runs = [tokens for name, tokens in fit.holes.items() if name not in used]
    runs += (spot.formula.conditions, *(tokens for cut in found.values() for tokens in cut.rest))
    if len(fit.positions) == 1 and fit.positions[0]:
        members, relations = spot.formula.chain
        runs += (members[0], tokenize(relations[fit.positions[0] - 1]))
    return [token for run in fit.skipped for token in run], [token for run in runs for token in run]


def _enclosed(tokens: Tokens, openings: list[int]) -> Cut:
    if len(openings) != 1:
        raise InputError(f"expected one matrix, list or set of cases in {spelled(tokens)[:40]}")
    start = openings[0]
    end = next((at for at, text in outside(tokens) if at > start and step(text) < 0), len(tokens))
    before, after = tokens[:start], tokens[end + 1 :]
    if is_sum(before, True) or is_sum(after):
        raise InputError("something is added to the matrix")
    return Cut(tokens[start + 1 : end], before, after)


def _rows(tokens: Tokens) -> list[list[Tokens]]:
    return [split(row, "&") for row in split(tokens, "\\\\") if row]


def _cell(tokens: Tokens, cell: tuple[int, ...]) -> Cut:
    tops = list(outside(tokens))
    if matrices := [at for at, text in tops if text.startswith("\\begin{")]:
        whole = _enclosed(tokens, matrices)
        rows = _rows(whole.tokens)
    else:
        pairs = pairwise(tops)
        lists = [
            start
            for (start, bracket), (end, _) in pairs
            if bracket in "([" and len(split(tokens[start + 1 : end], ",")) > 1
        ]
        whole = _enclosed(tokens, lists)
        rows = [split(whole.tokens, ",")]
    if len({*map(len, rows)}) != 1:
        raise InputError("the rows of the matrix differ in length")
    if texts(whole.after) in _TRANSPOSED:
        rows, whole = [list(column) for column in zip(*rows, strict=True)], whole._replace(after=())
    if len(cell) == 1 and 1 in (len(rows), len(rows[0])):
        rows, cell = [[entry for row in rows for entry in row]], (1, *cell)
    if len(cell) != 2 or cell[0] > len(rows) or cell[1] > len(rows[0]):
        raise InputError(f"the matrix has no entry {list(cell)}")
    row, column = cell[0] - 1, cell[1] - 1
    rest: tuple[Tokens, ...] = (tokenize(f"{len(rows)},{len(rows[0])}"),)
    if len(rows) == len(rows[0]):  # a symmetric matrix prints the value twice
        rest += (rows[column][row],)
    return whole._replace(tokens=_unpunctuated(rows[row][column]), rest=rest)


def _unpunctuated(tokens: Tokens) -> Tokens:
    return _unpunctuated(tokens[:-1]) if tokens and tokens[-1].text in ",.;" else tokens


def _case(tokens: Tokens, number: int) -> Cut:
    whole = _enclosed(tokens, [at for at, text in outside(tokens) if text == r"\begin{cases}"])
    rows = _rows(whole.tokens)
    if number > len(rows):
        raise InputError(f"there is no case {number}")
    value = _unpunctuated(rows[number - 1][0])
    return whole._replace(
        tokens=value, rest=tuple(condition for row in rows for condition in row[1:])
    )


def filled(spot: Spot) -> Fields:
    """The place's templates, with the formulas that stand in the holes."""
    place = spot.place
    notation = notation_of(place)
    values = {name: _plain(_joined(cut), notation) for name, cut in cuts(spot).items()}

    def bracketed(reference: re.Match[str]) -> str:
        value = values[reference[0]]
        is_bare = place.number or chain_of(cuts(spot)[reference[0]].tokens).relations
        return value if is_bare else f"({value})"

    def fill(template: str) -> str:
        return values.get(template) or _REFERENCE.sub(bracketed, template)

    printed = fill(place.printed)
    if spot.fit.factor:
        assert spot.formula is not None
        relation = spot.formula.chain.relations[spot.fit.positions[-1] - 1]
        if relation not in ("=", r"\approx") or not printed or re.search("[<>]", printed):
            raise InputError("the left side has a new factor")
        printed = _solved(printed, spot.fit.factor, notation)
    where: dict[str, Any] = {name: fill(template) for name, template in place.where.items()}
    return {"printed": printed, "subject": fill(place.subject), "where": where}


def _plain(tokens: Tokens, notation: Notation) -> str:
    if chain_of(tokens).relations:
        return written_comparisons(read_tex_comparisons(tokens, notation))
    return written(read_tex(tokens, notation))


def notation_of(place: Place) -> Notation:
    return _notation(place.symbols, tuple(place.names.items()))


@cache
def _notation(symbols: tuple[str, ...], names: tuple[tuple[str, str], ...]) -> Notation:
    return paper_notation().declaring(symbols).extended(dict(names))


def _joined(cut: Cut) -> Tokens:
    if not (cut.before or cut.after):
        return cut.tokens
    needs_dot = cut.before and cut.before[-1].text not in ("-", "+", r"\cdot", r"\times")
    opening = r"\cdot(" if needs_dot else "("
    return [*cut.before, *tokenize(opening), *cut.tokens, *tokenize(")"), *cut.after]


def _solved(printed: str, factor: tuple[Tokens, Tokens], notation: Notation) -> str:
    """The value of the left side's quantity, which stands there with a factor."""
    tokens = [*factor[0], *tokenize(_UNKNOWN), *factor[1]]
    left = read_tex(tokens, notation.extended({_UNKNOWN: "unknown"}))
    if not _is_multiple(left):
        raise InputError("the left side is no multiple of the quantity")
    divisor = re.sub(r"\bunknown\b", "1", written(left))
    return f"({printed})/({divisor})"


def _is_multiple(node: Node) -> bool:
    match node:
        case Negative(operand):
            return _is_multiple(operand)
        case Product(factors):
            return any(power == 1 and _is_multiple(factor) for power, factor in factors)
    return node == Name("unknown")


def read_range(spot: Spot) -> dict[str, Any]:
    r"""A symbol's range, such as `c \in [0, 1)` or `c > 0`, as an entry of a claim's `where`.

    Such an entry is open or closed at both ends, so a half-open range is cut short.
    """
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
