"""What the paper prints, as numbers to plot beside the derived ones."""

from typing import Any

import numpy as np

from ..checker.claims.statement import read_statement
from ..checker.expressions.walks import symbols_of
from ..checker.numerics.arrays import ArrayEvaluator
from ..errors import InputError, choose
from ..model import symbols
from ..theory import floats
from ..theory.primitives import placeholders_in
from .paper_claims import find_claim
from .vocabulary import SYMBOLS

__all__ = ["printed_value"]
__dir__ = __all__.copy


def printed_value(claim_id: str, **parameters: Any) -> np.ndarray:
    """A claim's printed formula in float64. Parameters may be arrays; `varpi` follows `rho0`.

    Args:
        claim_id: the ID of a claim, such as `lem-E.2/s44`.
        **parameters: a value for each symbol of the formula.

    >>> float(printed_value("sec-B.3/bias-f4", alpha=2, rho0=0.5))
    0.5
    """
    claim = find_claim(claim_id)
    statement = None if claim.kind == "simulation" else read_statement(claim)
    if statement is None or statement.printed_side is None:
        raise InputError(f"{claim_id} is a comparison, and has no value")
    formula = statement.printed_side.central
    if placeholders_in(formula) or formula.has(symbols.rho):
        raise InputError(f"{claim_id} is printed in terms of other quantities")

    needed = symbols_of(formula)
    known = SYMBOLS | {symbol.name: symbol for symbol in needed}
    try:
        arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in parameters.values()))
    except (TypeError, ValueError):
        raise InputError("the parameters must be numbers, or arrays of one shape") from None
    names = (known[choose("parameter", name, known)] for name in parameters)
    values = dict(zip(names, arrays, strict=True))
    if symbols.varpi in needed and symbols.rho0 in values:
        values[symbols.varpi] = floats("varpi", "linear", rho0=values[symbols.rho0])
    if missing := sorted(symbol.name for symbol in needed if symbol not in values):
        raise InputError(f"{claim_id} needs a value for {', '.join(missing)}")
    return ArrayEvaluator(values)(formula) + np.zeros(arrays[0].shape if arrays else ())
