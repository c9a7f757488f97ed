"""Carries out integrals, derivatives and choices of branch, under conditions shown on a region."""

from .analytic import is_free_polynomial, is_generic
from .facts import Facts, Unproved
from .integrals import linearised
from .resolution import Resolver, has_operations, on_region
from .searches import names_the_root

__all__ = [
    "Facts",
    "Resolver",
    "Unproved",
    "has_operations",
    "is_free_polynomial",
    "is_generic",
    "linearised",
    "names_the_root",
    "on_region",
]
