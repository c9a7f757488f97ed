"""Integrals of powers of z and 1 + z over (0, 1), which are hypergeometric functions at −1."""
