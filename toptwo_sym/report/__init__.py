"""Figures, the report and terminal output. The public names are in its modules."""

__all__: list[str] = []
__dir__ = __all__.copy
