"""From the syntax tree to SymPy expressions, and what is done with those symbolically."""

from . import derivatives  # noqa: F401  (registers the rules of `walks.differentiate`)
