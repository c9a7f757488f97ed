"""All records, gathered from the modules of their families."""

from . import (
    bessel,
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
)
FUNCTIONS = tuple(
    record
    for family in _FAMILIES
    for record in vars(family).values()
    if isinstance(record, Function)
)
BY_SPELLING = {spelling: record for record in FUNCTIONS for spelling in record.spellings}
