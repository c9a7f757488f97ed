"""Proofs of identities and of signs, on the whole of a domain."""
