"""Rigorous enclosures of integrals."""
