"""Holds the paper's printed formulas, or a user's, against the derived ones."""

from ..checker.claims.files import Claim, find_claim, load_claims
from ..checker.claims.verdicts import Verdict, Verification
from ..checker.running.runner import check, check_function, verify
from . import display  # noqa: F401  (registers how Jupyter shows verdicts)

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
