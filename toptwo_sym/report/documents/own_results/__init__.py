"""The results that are ours and not the paper's, as sections of the report."""

from . import estimated_rho0, frechet, gev
from .section import Section


def sections() -> list[Section]:
    """The report's sections on our own results, in their order."""
    return [*frechet.sections(), estimated_rho0.section(), gev.section()]
