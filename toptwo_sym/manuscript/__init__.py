"""Reads the paper's LaTeX source, and judges each claim as it stands there."""

from .auditing import audit
from .changes.assessment import Change
from .outcome import Audit

__all__ = ["Audit", "Change", "audit"]
__dir__ = __all__.copy
