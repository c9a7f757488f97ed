"""The LaTeX source: its files, with macros expanded, cut into passages and statements."""
