"""Another name for `own_results`."""

from .own_results import Section, plot_winners, sections

__all__ = ["Section", "plot_winners", "sections"]
__dir__ = __all__.copy
