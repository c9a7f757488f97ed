"""Rigorous integrals in ball arithmetic.

`improper.integrate` is the entry. It hands the regular part of a range to `gauss`, and each
singular or infinite end to `tails`, which integrates an expansion there. `growth` and `expansions`
serve any question about a formula near 0 or ∞. `double` takes an integral of an integral.
"""
