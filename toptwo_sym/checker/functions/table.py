"""All records, gathered from the modules of their families."""

from . import (
    bessel,
    confluent,
    elementary,
    gamma,
    hyperbolic,
    hypergeometric,
    incomplete_gamma,
    steps,
    trigonometric,
    zeta,
)
from .record import Function

_FAMILIES = (
    elementary,
    trigonometric,
    hyperbolic,
    steps,
    gamma,
    zeta,
    incomplete_gamma,
    bessel,
    hypergeometric,
    confluent,
)
FUNCTIONS = tuple(
    record
    for family in _FAMILIES
    for record in vars(family).values()
    if isinstance(record, Function)
)
BY_SPELLING = {spelling: record for record in FUNCTIONS for spelling in record.spellings}

# The functions of the first release. A claim file may have used any other name for its own ends.
_RESERVED = frozenset(
    {"exp", "sqrt", "log", "ln", "sin", "cos", "tan", "atan", "Abs", "abs", "Min", "min", "Max"}
    | {"max", "gamma", "Gamma", "loggamma", "factorial", "binomial", "beta", "polygamma", "digamma"}
    | {"trigamma", "zeta", "erf", "Ei", "uppergamma", "lowergamma", "hyp2f1", "hyper"}
)
YIELDING = frozenset(BY_SPELLING) - _RESERVED
"""The spellings that a user's own symbol or definition of the same name hides altogether."""
