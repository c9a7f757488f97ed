"""All records, gathered from the modules of their families."""

from . import elementary, gamma, hypergeometric, incomplete_gamma
from .record import Function

FUNCTIONS = tuple(
    record
    for family in (elementary, gamma, incomplete_gamma, hypergeometric)
    for record in vars(family).values()
    if isinstance(record, Function)
)
BY_SPELLING = {spelling: record for record in FUNCTIONS for spelling in record.spellings}
