"""The `documents` and the `plots`. The modules beside these two hold the public names."""

__all__: list[str] = []
__dir__ = __all__.copy
