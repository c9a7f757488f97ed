"""A checker of formulas that knows no paper. A `Theory` plugs one in."""
