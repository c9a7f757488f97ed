"""Holds a claim as read from the source against its transcription."""

from dataclasses import replace

from ...checker.claims.files import Claim, needed_definitions
from ...checker.syntax.plain import read_comparisons, read_formula
from ...errors import InputError

_BITS = 128
_COMPARED_POINTS = 3


def agreement(read: Claim, transcribed: Claim, by_second_reader: bool = False) -> str:
    """How the two are equal: as `trees`, `expressions` or `values`. Raises if they are not.

    Values are the first reader's where it has any, unless the far slower second one is asked for.
    """
    if read.where != transcribed.where:
        _compare_domains(read, transcribed)
        read = replace(read, where=transcribed.where)
    if _trees(read) == _trees(transcribed):
        return "trees"
    if read.kind == "simulation":
        raise InputError(f"read {read.printed}")
    return _compare_sides(read, transcribed, by_second_reader)


def _trees(claim: Claim) -> object:
    definitions = needed_definitions(claim.let, f"{claim.subject} {claim.printed}")
    names = {
        *claim.where,
        *(f"{name}()" if parameters else name for name, parameters, _ in definitions),
    }
    read = read_comparisons if claim.kind in ("inequality", "simulation") else read_formula
    return (
        read(claim.printed, names),
        claim.subject and read_formula(claim.subject, names),
        [read_formula(body, {*names, *parameters}) for _, parameters, body in definitions],
    )


def _compare_domains(read: Claim, transcribed: Claim) -> None:
    from ...checker.claims.where import read_domain
    from ...verify.paper_theory import THEORY

    ours, theirs = (
        {symbol.name: spec for symbol, spec in read_domain(claim.where, THEORY).specs.items()}
        for claim in (read, transcribed)
    )
    if ours != theirs:
        raise InputError(f"read the domain {read.where}, transcribed {transcribed.where}")


def _compare_sides(read: Claim, transcribed: Claim, by_second_reader: bool) -> str:
    from ...checker import second_reader
    from ...checker.claims.statement import read_statement
    from ...checker.judges import routes

    ours, theirs = read_statement(read), read_statement(transcribed)
    if [link.strict for link in ours.links] != [link.strict for link in theirs.links]:
        raise InputError(f"read {read.printed}")
    pairs = list(zip(ours.sides, theirs.sides, strict=False))
    if any(
        sorted(map(str, a.allowances.values())) != sorted(map(str, b.allowances.values()))
        for a, b in pairs
    ):
        raise InputError(f"read {read.printed}, which is rounded otherwise")
    pairs = [(a, b) for a, b in pairs if a.central != b.central]
    if not pairs:
        return "expressions"
    compared = 0
    points = ours.domain.points((*ours.formulas, *theirs.formulas), 6, edges=False)
    for point in points[-_COMPARED_POINTS:]:
        for side, other in pairs:
            try:
                balls = (
                    routes.by_balls(formula.central, point, _BITS) for formula in (side, other)
                )
                if (
                    by_second_reader
                    or len(values := [ball for ball in balls if ball.is_finite()]) < 2
                ):
                    both = (ours, side), (theirs, other)
                    values = [routes.second_value(*pair, point, 20) for pair in both]
            except (second_reader.Undefined, second_reader.Unsettled):
                continue
            value, expected = values
            if not abs(value - expected) <= 1e-15 * max(abs(expected), 1e-10):
                found = f"{float(value):.8g}, not {float(expected):.8g}, at {point.describe()}"
                raise InputError(f"the {side.name} is {found}: read {side.tree.text}")
            compared += 1
    if compared < len(pairs):
        raise InputError(f"no value could be compared: read {read.printed}")
    return "values"
