"""Text to syntax tree: the plain spelling, Mathematica, text from a PDF, and LaTeX."""
