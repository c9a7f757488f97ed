"""Fits LaTeX with holes to a chain of relations, on normalised tokens.

A hole is parsed apart from what surrounds it, so it may take only what would bind together there:
in `2 #1` it cannot take `a + b`. A pattern that fits one member in two ways does not fit.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.tokens import Token, texts, tokenize
from .chains import SIGNS, Chain, Tokens, chain_of, contracted, folded, is_sum, outside, step

_SEPARATORS = (",", ";", "+", "=", "&", "\\\\")  # a sum needs no brackets between these
_INTEGRAL = re.compile(r"\\int([_^]\{([^{}]|\{[^{}]*\})*\})*$")
_DIFFERENTIAL = re.compile(r"(\\frac\{)?(\\mathrm\{)?d")
_LONGEST_DIFFERENTIAL = 6  # tokens, enough for \frac{\mathrm{d
_MAX_STEPS = 20_000


class Fit(NamedTuple):
    """The members at `positions` fit. `factor` stands before and after a literal left side."""

    positions: tuple[int, ...]
    holes: dict[str, Tokens]
    skipped: tuple[Tokens, ...] = ()
    factor: tuple[Tokens, Tokens] | None = None


@cache
def pattern_of(text: str) -> Chain:
    tokens = tokenize(text.replace("#0", "#9999"))  # TeX has no #0, so it is put back below
    merged: list[Token] = []
    for token in tokens:
        merged.append(token)
        if texts(merged[-4:]) == ("#9", "9", "9", "9"):
            merged[-4:] = [Token("#0", token.origin)]
    return chain_of(normalised(merged))


def is_hole(token: Token) -> bool:
    return token.text[0] == "#"


def names_its_subject(pattern: Chain) -> bool:
    """Whether the pattern has a left side that tells its statement from others."""
    return len(pattern.members) > 1 and not all(map(is_hole, pattern.members[0]))


def fits(pattern: Chain, chain: Chain, start: int = 0, member: int | None = None) -> list[Fit]:
    """Every way in which the pattern fits members of the chain."""
    found = (
        _fit(pattern, chain, positions) for positions in _positions(pattern, chain, start, member)
    )
    return [fit for fit in found if fit]


def _positions(
    pattern: Chain, chain: Chain, start: int, member: int | None
) -> list[tuple[int, ...]]:
    """The choices of the chain's members that have the pattern's relations between them."""
    size, count = len(pattern.members), len(chain.members)
    if not (-count <= start < count and -count <= (member or 0) < count):
        return []
    if size == 1 and member is not None:
        return [(member % count,)]
    if size != 2:
        return [
            tuple(range(first, first + size))
            for first in range(count - size + 1)
            if chain.relations[first : first + size - 1] == pattern.relations
        ]
    first, [relation] = start % count, pattern.relations
    ends = [link + 1 for link in range(first, count - 1) if chain.relations[link] == relation]
    if member is None:  # `a = b ≈ 0.7` has b for its last member
        ends = [end for end in ends if {*chain.relations[first:end]} <= {"=", relation}][-1:]
    return [(first, end) for end in ends if member is None or end == member % count]


def _fit(pattern: Chain, chain: Chain, positions: tuple[int, ...]) -> Fit | None:
    taken: list[tuple[str, Tokens]] = []
    factor = None
    for wanted, position in zip(pattern.members, positions, strict=True):
        ways = _ways(wanted, chain.members[position])
        if (
            position
            and chain.relations[position - 1] == r"\in"
            and not _has_ends(wanted, chain.members[position])
        ):
            return None
        if not ways and len(positions) > 1 and position == positions[0]:
            factor = around(wanted, chain.members[position])
            ways = [[]] if factor else []
        if len(ways) != 1:
            return None
        taken += ways[0]
    holes = {name: tokens for name, tokens in taken if name != "#0"}
    if any(folded(holes[name]) != folded(tokens) for name, tokens in taken if name != "#0"):
        return None
    return Fit(positions, holes, tuple(tokens for name, tokens in taken if name == "#0"), factor)


def _ways(pattern: Tokens, member: Tokens) -> list[list[tuple[str, Tokens]]]:
    """At most two ways to fill the holes: as both are spelled, or else with both contracted."""
    wanted, found = folded(pattern), folded(member)
    filling = _Filling(wanted, member, found, range(len(found) + 1))
    ways = list(islice(filling.ways(0, 0), 2))
    if ways or not (r"\log" in wanted or "d" in wanted):
        return ways
    return list(islice(_Filling(contracted(wanted)[0], member, *contracted(found)).ways(0, 0), 2))


def _has_ends(pattern: Tokens, interval: Tokens) -> bool:
    """Whether the interval is open and closed where the pattern says so."""
    ends = zip((*pattern[:1], *pattern[-1:]), (*interval[:1], *interval[-1:]), strict=False)
    return all(is_hole(ours) or ours.text == theirs.text for ours, theirs in ends)


def around(literal: Tokens, member: Tokens) -> tuple[Tokens, Tokens] | None:
    """What stands before and after `literal` in the member, if that can be a factor."""
    wanted, found = folded(literal), folded(member)
    if not wanted or wanted[0] not in found or is_sum(literal) or is_sum(member, True):
        return None
    starts = [start for start in range(len(found)) if found[start : start + len(wanted)] == wanted]
    if len(starts) != 1:
        return None
    before, after = member[: starts[0]], member[starts[0] + len(wanted) :]
    in_script = texts(before[-2:]) in (("_", "{"), ("^", "{"))
    goes_on = after and after[0].text in ("_", "^", "'", "(", "[", r"\{", ",")
    return None if in_script or goes_on else (before, after)


class _Filling:
    """The ways to fill the holes of one member, whose words `found` begin at `starts`."""

    def __init__(
        self, pattern: list[str], member: Tokens, found: list[str], starts: Sequence[int]
    ) -> None:
        self.pattern, self.member, self.found, self.starts = pattern, member, found, starts
        self.steps = 0

    def ways(self, at: int, start: int) -> Iterator[list[tuple[str, Tokens]]]:
        pattern, found = self.pattern, self.found
        while at < len(pattern) and pattern[at][0] != "#":
            if start == len(found) or found[start] != pattern[at]:
                return
            at, start = at + 1, start + 1
        if at == len(pattern):
            if start == len(found):
                yield []
            return
        if at == len(pattern) - 1:  # the last hole takes the rest, be it unbalanced
            rest = self.member[self.starts[start] :]
            if rest and self._binds(at, rest):
                yield [(pattern[at], rest)]
            return
        depth = 0
        for end in range(start + 1, len(found) + 1):
            depth += step(found[end - 1])
            self.steps += 1
            if depth < 0:
                return
            if self.steps > _MAX_STEPS:  # as good as ambiguous
                yield from ([], [])
                return
            if depth == 0:
                for others in self.ways(at + 1, end):
                    taken = self.member[self.starts[start] : self.starts[end]]
                    if self._binds(at, taken):
                        yield [(pattern[at], taken), *others]

    def _binds(self, at: int, tokens: Tokens) -> bool:
        """Whether the tokens hold together as one operand in the hole at `at`."""
        before = self.pattern[at - 1] if at else "("
        after = self.pattern[at + 1 : at + 1 + _LONGEST_DIFFERENTIAL] or [")"]
        if self.pattern[at] == "#0":
            return True
        if tokens[0].text in ("^", "_", "'") or tokens[-1].text in ("^", "_", "/", *SIGNS):
            return False
        if after[0] == "^" or before == "/":
            return _is_atom(tokens)
        if "".join((before, tokens[0].text)).isdigit() or (tokens[-1].text + after[0]).isdigit():
            return False
        follows_integral = bool(_INTEGRAL.search("".join(self.pattern[:at])))
        opens = follows_integral or before in _SEPARATORS or step(before) > 0
        closes = after[0] in (*_SEPARATORS, "-") or step(after[0]) < 0
        ends_integrand = r"\int" in self.pattern[:at] and _DIFFERENTIAL.match("".join(after))
        return not is_sum(tokens, opens) or (opens and bool(closes or ends_integrand))


def _is_atom(tokens: Tokens) -> bool:
    """A number, one symbol with its subscript, a bracket, or a command with its arguments."""
    outer = "".join(
        text if text in "_{}" else "x" for _, text in outside(tokens) if text not in "()[]"
    )
    is_number = "".join(texts(tokens)).replace(".", "").isdigit()
    is_bracket = step(tokens[0].text) > 0 and len(list(outside(tokens))) == 2
    return is_number or is_bracket or outer in ("x", "x_{}", "x{}", "x{}{}")
