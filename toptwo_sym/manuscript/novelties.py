"""What a revision has added to the displays, beyond the places of our claims.

A new equation whose left side is a quantity of the notation becomes a claim. The rest is noted.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ..errors import InputError, abridge
from ..formula.syntax import Call, Name, Node, Number, Sum
from ..formula.tex.grammar import read_tex, read_tex_matrix
from ..formula.tex.tokens import Origin, spelled, texts, tokenize
from ..formula.writing import written
from ..verify.loading import Claim
from ..verify.notation import paper_notation
from .patterns import Chain, Tokens, chain_of
from .reading import Reader, cause_of
from .units import Unit, fingerprint

_QUANTITIES = {
    *("M", "M_bc", "M_max", "sigma_disjoint", "sigma_sliding", "sigma_all", "sliding_part"),
    *("covariance", "mori_bias", "Lambda1", "Lambda2", "Lambda3", "Upsilon", "Pi"),
    *("H", "H1", "H2", "K", "varpi_slope", "s1", "rho1"),
}
_LONE_QUANTITIES = ("varpi", "varpi*alpha")  # within a larger left side, ϖ may be any number
_PIECEWISE = frozenset(("H", "K"))  # a display of these may well be about one piece
_CONSTANTS = frozenset(("pi", "E", "EulerGamma"))
_INDEPENDENCE = r"\perp"


class Note(NamedTuple):
    """Something that was not checked."""

    origin: Origin
    reason: str


class Novelty(NamedTuple):
    """`doubt` is why a counterexample might lie outside the domain that the authors mean."""

    claim: Claim
    origin: Origin
    doubt: str


def unread_members(reader: Reader) -> Iterator[tuple[Unit, Tokens, Tokens]]:
    """Each member of a display, and its tokens that no place accounts for, if there are any."""
    covered: set[int] = set(reader.masked)
    for spot in reader.spots.values():
        if spot.formula:
            in_holes = {id(it) for tokens in spot.fit.holes.values() for it in tokens}
            members = (spot.formula.chain.members[it] for it in spot.fit.positions)
            covered |= {id(it) for member in members for it in member} - in_holes
    for unit in reader.locator.units:
        for member in unit.formulas[0].chain.members if unit.is_display else ():
            if rest := [it for it in member if id(it) not in covered]:
                yield unit, member, rest


def member_keys(reader: Reader) -> set[str]:
    """What is left unread of the displays that hold a place."""
    placed = {spot.unit for spot in reader.spots.values()}
    return {fingerprint(rest) for unit, _, rest in unread_members(reader) if unit in placed}


def novelties_of(reader: Reader) -> tuple[list[Novelty], list[Note]]:
    locator, found, notes = reader.locator, list[Novelty](), list[Note]()
    placed = {spot.unit for spot in reader.spots.values()}
    members, counts = set(reader.pins.members), Counter(it.key for it in locator.units)
    for unit, member, rest in unread_members(reader):
        if unit in placed and unit.key not in locator.known and fingerprint(rest) not in members:
            notes.append(Note(member[0].origin, f"a new or changed step: {_quoted(member)}"))
    paired, conditions = set(locator.moved.values()), set[int]()
    for index, unit in enumerate(locator.units):
        is_copy = counts[unit.key] > locator.old_counts[unit.key] and index not in paired
        if not unit.is_display or unit in placed or (unit.key in locator.known and not is_copy):
            continue
        if id(unit.tokens[0]) not in conditions:
            conditions.update(map(id, unit.formulas[0].conditions))
            for it in _examined(unit, locator.units[max(index - 1, 0) : index + 2]):
                if isinstance(it, Note):
                    notes.append(it)
                else:
                    found.append(it)
    return found, notes


def _quoted(tokens: Tokens) -> str:
    return abridge(spelled(tokens), 60)


def _examined(unit: Unit, neighbours: list[Unit]) -> Iterator[Note | Novelty]:
    members, relations = unit.formulas[0].chain
    if not relations or not (_subject(members[0]) or _subject(_entry(members[0], 1, 1))):
        yield Note(unit.origin, f"a new or changed display: {_quoted(unit.tokens)}")
        return
    for count, member in enumerate(members[1:], 1):
        origin = member[0].origin if member and count > 1 else unit.origin
        try:
            if not {*relations[:count]} <= {"=", r"\approx"}:
                raise InputError("it is no equation")
            for left, subject, printed in _equations(members[0], member):
                kind = _kind(printed, r"\approx" in relations[:count])
                names = _names(subject) | _names(printed)
                where, doubt = _context(unit, neighbours, names)
                title = f"a new display of {_quoted(left)}"
                claim = Claim(
                    "", written(printed), written(subject), kind, where=where, title=title
                )
                yield Novelty(claim, origin, doubt)
        except InputError as error:
            yield Note(origin, f"a new display of {_quoted(members[0])}: {cause_of(error)}")


def _entry(matrix: Tokens, row: int, column: int) -> Tokens:
    return [*tokenize("("), *matrix, *tokenize(f")_{{{row}{column}}}")]


def _equations(left: Tokens, right: Tokens) -> list[tuple[Tokens, Node, Node]]:
    if subject := _subject(left):
        return [(left, subject, read_tex(right, paper_notation()))]
    entries = [
        (_entry(left, row, column), value)
        for row, values in enumerate(read_tex_matrix(right, paper_notation()), 1)
        for column, value in enumerate(values, 1)
    ]
    return [(it, read_tex(it, paper_notation()), value) for it, value in entries]


def _names(tree: Node) -> set[str]:
    return {it.name for it in tree.walk() if isinstance(it, Name | Call)}


def _subject(left: Tokens) -> Node | None:
    """The left side, if it holds a quantity or is a function's value at a constant."""
    with suppress(InputError):
        tree = read_tex(left, paper_notation())
        symbols = {it.name for it in tree.walk() if isinstance(it, Name)}
        free = symbols - _CONSTANTS - _substituted(tree)
        is_constant = not free and _names(tree) - symbols - {"rho", "f", "loglik"}
        is_quantity = _names(tree) & _QUANTITIES or written(tree) in _LONE_QUANTITIES
        return tree if is_constant or is_quantity else None
    return None


def _substituted(tree: Node) -> set[str]:
    """The variables of derivatives that are taken at a point, as in Γ′(2)."""
    calls = (it for it in tree.walk() if isinstance(it, Call) and it.name == "subs")
    return {written(it.arguments[1]) for it in calls}


def _kind(printed: Node, is_approximate: bool) -> str:
    has_decimal = any(isinstance(it, Number) and it.last_place for it in printed.walk())
    if is_approximate and not has_decimal:
        raise InputError("it is an approximation of no stated accuracy")
    is_sum = any(isinstance(it, Sum) for it in printed.walk())
    return "decimal" if has_decimal and (is_approximate or not is_sum) else "identity"


def _context(unit: Unit, neighbours: list[Unit], names: set[str]) -> tuple[dict[str, Any], str]:
    """The values that the text beside a display gives its symbols, and what else it demands."""
    where, doubt = {}, "it may be meant for a part of the domain" * bool(names & _PIECEWISE)
    if conditions := unit.formulas[0].conditions:
        chains = [chain_of(conditions)]
        doubt = doubt if _is_harmless(chains[0]) else f"it has the condition {_quoted(conditions)}"
    is_beside = (it for it in neighbours if not it.is_display or len(it.tokens) < 12)
    for formula in (it for other in is_beside if other is not unit for it in other.formulas):
        symbols = _constrained(formula.chain) & (names | {"alpha", "rho0", "rho", "varpi"})
        if symbols and not _is_harmless(formula.chain):
            if value := _setting(formula.chain):
                where[min(symbols)] = value
            else:
                doubt = doubt or f"the text beside it has {_quoted(formula.tokens)}"
    return where, doubt


def _constrained(chain: Chain) -> set[str]:
    symbols = set()
    for member in chain.members if chain.relations else ():
        if texts(member[:2]) in ((r"\rho",), (r"\rho", "(")):
            symbols.add("rho")
        with suppress(InputError):
            if isinstance(tree := read_tex(member, paper_notation()), Name):
                symbols.add(tree.name)
    return symbols


def _is_harmless(chain: Chain) -> bool:
    """Independence is one of the readings, and positive symbols are the default."""
    bound = "".join((*chain.relations, *texts(chain.members[-1])))
    return _INDEPENDENCE in bound or bound in (">0", r"\in(0,\infty)", r"\in[0,1]")


def _setting(chain: Chain) -> str:
    with suppress(InputError):
        if chain.relations == ("=",) and texts(chain.members[0]) != (r"\varpi",):
            symbol, value = (read_tex(it, paper_notation()) for it in chain.members)
            return written(value) if isinstance(symbol, Name) and not _names(value) else ""
    return ""
