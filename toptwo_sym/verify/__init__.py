"""Holds the paper's printed formulas, or a user's, against the derived ones."""

from ..checker.claims.verdicts import Verdict, Verification
from . import display  # noqa: F401  (registers how Jupyter shows verdicts)
from .paper_claims import Claim, find_claim, load_claims
from .running import check, check_function, verify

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
