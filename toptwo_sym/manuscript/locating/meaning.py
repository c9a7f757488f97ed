"""Hashes of what a formula says, which every spelling of it shares.

A formula is evaluated at a few points with each symbol free, and each function that is not
standard as an unknown one. So two formulas get one hash only if they are equal whatever the paper
makes of their symbols: Pareto's tail does not stand in for every tail, nor 1 for a scale. Formulas
that are equal in a way that this misses get different hashes, which costs only a review.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from hashlib import blake2b
from typing import Any

from ...checker.syntax import tree
from ...checker.syntax.latex.atoms import Row, latex
from ...checker.syntax.latex.grammar import read_tex
from ...checker.syntax.latex.notation import Entry, Notation
from ...checker.syntax.latex.tokens import Token
from ...checker.syntax.plain import read_comparisons, read_formula
from ...errors import InputError
from ..inventory.chains import Tokens, chain_of, outside
from ..inventory.units import digest, fingerprint
from ..places import Place
from .holes import notation_of

_POINTS = 8  # at every second one, a symbol may be negative
_DIGITS, _COMPARED_DIGITS = 100, 40
_LARGEST_ARGUMENT = 10_000
_POSITIVE = frozenset(["alpha", "rho0", "varpi", "sigma", "eta", "zeta", *"kKnrTuvxyz"])
_CONSTANTS = {"pi": "pi", "E": "e", "EulerGamma": "euler"}
_FUNCTIONS = {"exp", "log", "sqrt", "gamma", "digamma", "zeta", "sin", "cos", "tan", "atan"}
_MERGED = ("alpha", "r")  # the notation reads α₀ as α and rₙ as r; a place may merge more


def value_hash(text: str) -> str:
    """Of a plain formula, or of comparisons.

    >>> value_hash("log(16) - 2") == value_hash("4*log(2) - 2") != value_hash("4*log(2) - 2*s")
    True
    """
    for read in (lambda: (read_formula(text),), lambda: read_comparisons(text)):
        try:
            return digest(" ".join(sorted(map(_hash, read()))))
        except InputError:
            continue
    return digest(text)


def formula_hash(tokens: Tokens, place: Place) -> str:
    """Of a formula in LaTeX. A member that cannot be parsed counts by its tokens and exponents."""
    members, relations = chain_of(tokens)
    hashes = [_member_hash(member, notation_of(place)) for member in members]
    return digest(" ".join((*hashes, *relations, *spellings([tokens], place))))


def spellings(runs: list[Tokens], place: Place) -> list[str]:
    """A hash for each meaning that several symbols may have, of those that are written for it.

    The paper keeps such symbols apart, though a claim gives them one value.
    """
    notation, written = notation_of(place), defaultdict(list)
    try:
        entries = [entry for run in runs if run for entry in _entries(notation.row(run), notation)]
    except InputError:
        return [fingerprint(run) for run in runs]
    for entry in entries:
        if entry.meaning in _MERGED or entry.meaning in place.names.values():
            written[entry.meaning].append(latex(entry.key).replace(r"\mathrm{d}", "d"))
    return sorted(digest(repr(keys if len({*keys}) > 1 else keys[0])) for keys in written.values())


def _entries(row: Row, notation: Notation) -> Iterator[Entry]:
    start = 0
    while start < len(row):
        atom = row[start]
        inner, length = [atom.sub, atom.sup, *atom.parts], 1
        if matches := notation.matches(row, start):
            best = matches[0]
            yield best.entry
            inner, length = [*best.holes.values(), best.head.sup, best.power], len(best.entry.key)
        for part in inner:
            yield from _entries(part, notation)
        start += length


def _member_hash(tokens: Tokens, notation: Notation) -> str:
    try:
        return _hash(read_tex(tokens, notation))
    except InputError:
        return fingerprint(list(_with_hashed_exponents(tokens, notation)))


def _with_hashed_exponents(tokens: Tokens, notation: Notation) -> Iterator[Token]:
    at = 0
    while at < len(tokens):
        token, at = tokens[at], at + 1
        yield token
        if token.text == "^" and len(ends := [end for end, _ in outside(tokens[at:])]) > 1:
            yield token._replace(text=_member_hash(tokens[at + 1 : at + ends[1]], notation))
            at += ends[1] + 1


def _hash(node: tree.Node) -> str:
    if isinstance(node, tree.Comparison):
        return f"{_hash(node.small)} {node.strict} {_hash(node.large)}"
    try:
        return digest(" ".join(_rounded(_value(node, point)) for point in range(_POINTS)))
    except (ArithmeticError, ValueError):  # a pole
        return digest(repr(node))


@cache
def _context() -> Any:
    import mpmath

    context = mpmath.mp.clone()
    context.dps = _DIGITS
    return context


def _rounded(value: Any) -> str:
    mp = _context()
    if not mp.isfinite(value):
        raise ValueError
    noise = mp.mpf(10) ** (_COMPARED_DIGITS // 2 - _DIGITS)
    parts = (part if abs(part) > noise else mp.zero for part in (value.real, value.imag))
    return " ".join(mp.nstr(part, _COMPARED_DIGITS) for part in parts)


def _arbitrary(name: str, point: int) -> Any:
    """A number between e⁻² and e², which depends on nothing but the arguments."""
    mp, bits = _context(), int.from_bytes(blake2b(f"{name} {point}".encode()).digest())
    sign = -1 if point % 2 and bits % 2 and name not in _POSITIVE else 1
    return sign * mp.exp(mp.ldexp(bits, -510) - 2)


def _value(node: tree.Node, point: int) -> Any:
    mp = _context()
    match node:
        case tree.Number():
            return mp.mpf(node.digits)
        case tree.Name(name):
            return +getattr(mp, _CONSTANTS[name]) if name in _CONSTANTS else _arbitrary(name, point)
        case tree.Negative(operand):
            return -_value(operand, point)
        case tree.Sum(terms):
            return mp.fsum(sign * _value(term, point) for sign, term in terms)
        case tree.Product(factors):
            return mp.fprod(_value(factor, point) ** power for power, factor in factors)
        case tree.Power(base, exponent):
            return _applied("power", [_value(base, point), _value(exponent, point)], point)
        case tree.Call(name, arguments):
            return _applied(name, [_value(argument, point) for argument in arguments], point)
        case tree.Cases(branches):
            parts = (part for value, links in branches for part in (value, *links))
            return _arbitrary(" ".join(map(_hash, parts)), point)
    return _arbitrary(repr(node), point)


def _applied(name: str, values: list[Any], point: int) -> Any:
    """An integral, a sum or a limit counts as an unknown function of its body and its limits."""
    mp, name = _context(), "log" if name == "ln" else name
    is_tame = name in ("log", "sqrt") or abs(values[-1] if values else 0) < _LARGEST_ARGUMENT
    if is_tame and (name == "power" or (name in _FUNCTIONS and len(values) == 1)):
        return getattr(mp, name)(*values)
    if name == "Abs":  # its kink may lie beyond the points
        values = [abs(value) for value in values]
    rounded = [_rounded(value) for value in values]
    return _arbitrary(f"{name}{sorted(rounded) if name in ('Min', 'Max') else rounded}", point)
