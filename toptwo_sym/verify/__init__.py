"""Holds the paper's printed formulas, or a user's, against the derived ones."""

from . import display  # noqa: F401  (registers how Jupyter shows verdicts)
from .loading import Claim, find_claim, load_claims
from .runner import check, check_function, verify
from .verdicts import Verdict, Verification

__all__ = [
    "Claim",
    "Verdict",
    "Verification",
    "check",
    "check_function",
    "find_claim",
    "load_claims",
    "verify",
]
__dir__ = __all__.copy
