"""Reads the paper's LaTeX source, and judges each claim as it stands there."""

from .auditing import Audit, audit

__all__ = ["Audit", "audit"]
__dir__ = __all__.copy
