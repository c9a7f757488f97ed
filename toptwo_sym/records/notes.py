"""Kinds of warnings about a record. To a user each is a text; the code goes by its class."""


class GapNote(str):
    """Some values count as missing, which may be why too few are left."""


class TextNote(GapNote):
    """The values that count as missing are text."""
