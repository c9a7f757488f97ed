"""Judges a user's formula in place of a printed one, or a numeric function."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...errors import InputError, abridge, choose
from ..claims.files import Claim
from ..claims.pasted_formulas import respelled
from ..claims.statement import read_statement
from ..claims.verdicts import Verdict
from .callables import judge_function
from .errata import validate


def readable(claim: Claim) -> Claim:
    """The claim, valid and in the plain spelling. If it is both as it stands, nothing changes."""
    try:
        validate(claim)
    except InputError:
        if (plain := respelled(claim)) == claim:
            raise
    else:
        return claim
    try:
        validate(plain)
    except InputError as error:
        reading = f"; the formula was read as {abridge(plain.printed, 200)}" * bool(plain.pasted)
        raise InputError(f"{error}{reading}") from None
    return plain


def judge_callable(
    function: Callable[..., float],
    claim: Claim,
    arguments: Sequence[str],
    tolerance: float,
) -> Verdict:
    """Hold a function of the symbols `arguments` against the subject of the claim."""
    if not 0 < tolerance < 1:
        raise InputError(f"the tolerance must be between 0 and 1, not {tolerance}")
    name = getattr(function, "__name__", "function")
    printed = " + ".join(arguments) or "0"
    statement = read_statement(readable(replace(claim, printed=printed)))
    symbols = [statement.names[choose("symbol", it, statement.names)] for it in arguments]
    verdict = judge_function(statement, function, symbols, tolerance)
    return replace(verdict, claim=replace(verdict.claim, printed=f"{name}({', '.join(arguments)})"))
