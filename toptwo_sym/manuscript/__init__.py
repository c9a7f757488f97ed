"""Reads the paper's LaTeX source, and judges each claim as it stands there."""
