"""The results that are ours and not the paper's, as sections of the report."""

from .documents.own_results import sections
from .documents.own_results.frechet import plot_winners
from .documents.own_results.section import Section

__all__ = ["Section", "plot_winners", "sections"]
__dir__ = __all__.copy
