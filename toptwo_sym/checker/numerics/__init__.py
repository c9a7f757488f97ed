"""Values of expressions: in ball arithmetic, in mpmath and in float64."""
