"""Parses a claim's text into expressions, with its own symbols and definitions."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from ..errors import InputError
from ..formula.functions import Function, substitute
from ..formula.parser import Names, parse, parse_relations
from .domain import Domain, read_domain
from .loading import Claim, needed_definitions
from .vocabulary import NAMES


@dataclass(frozen=True)
class Statement:
    """A parsed claim. Each link compares a printed side with a true one."""

    claim: Claim
    names: Names
    domain: Domain
    subject: sp.Expr | None
    printed: sp.Expr | None
    relations: tuple[sp.Rel, ...]

    @property
    def formulas(self) -> tuple[sp.Expr, ...]:
        sides = (side for relation in self.relations for side in relation.args)
        return tuple(it for it in (self.subject, self.printed, *sides) if it is not None)


def read_statement(claim: Claim) -> Statement:
    """Parse and validate a claim that is not a simulation statement."""
    names: dict[str, Any] = dict(NAMES)
    domain = read_domain(claim.where, names)
    names |= {symbol.name: symbol for symbol in domain.specs}
    texts = [claim.subject, claim.printed]
    if claim.erratum:
        texts += [
            claim.erratum.correction,
            *(e.printed + " " + e.corrected for e in claim.erratum.effect),
        ]
    define(claim.let, names, " ".join(texts))
    if claim.kind == "inequality":
        relations = tuple(in_field("printed", parse_relations, claim.printed, names))
        statement = Statement(claim, names, domain, None, None, relations)
    else:
        subject = in_field("subject", parse, claim.subject, names)
        printed = in_field("printed", parse, claim.printed, names, rounded=claim.kind != "identity")
        statement = Statement(claim, names, domain, subject, printed, ())
    domain.check_covers(statement.formulas)
    if claim.over:
        domain.bounds(names.get(claim.over))
    return statement


def in_field(field: str, read: Any, *arguments: Any, **options: Any) -> Any:
    try:
        return read(*arguments, **options)
    except InputError as error:
        raise InputError(f"{error} (in {field})" if field != "printed" else str(error)) from None


def define(definitions: dict[str, str], names: dict[str, Any], used_in: str) -> None:
    """Add the definitions that `used_in` needs to `names`. Each may use those before it."""
    for name, parameters, body in needed_definitions(definitions, used_in):
        # Hiding a quantity is allowed, so that new ones never break a stored file.
        if isinstance(names.get(name), sp.Symbol) and names[name].name == name:
            raise InputError(f"the definition {name} would hide the symbol of that name")
        local = {word: sp.Dummy(word, real=True) for word in parameters.split(",") if word}
        formula = in_field(f"let {name}", parse, body, {**names, **local})
        applied = Function(partial(_apply, formula, tuple(local.values())), len(local))
        names[name] = applied if local else formula


def _apply(body: sp.Expr, parameters: tuple[sp.Symbol, ...], *values: sp.Expr) -> sp.Expr:
    return substitute(body, dict(zip(parameters, values, strict=True)))
