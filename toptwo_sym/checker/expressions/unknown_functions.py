"""The base class of a theory's unknown functions, for which a claim ranges over a whole class."""

import sympy as sp


class UnknownFunction(sp.Function):
    """`f(x)` is any member of a class of functions, and `f(x, n)` is its n-th derivative.

    The prover takes every member to be Lipschitz, and smooth apart from finitely many kinks.
    Whatever else is known of the class, the theory states in its `ProofRules`.
    """

    nargs = (1, 2)

    @classmethod
    def eval(cls, point: sp.Expr, order: sp.Expr | None = None) -> sp.Expr | None:
        return cls(point) if order == 0 else None

    @property
    def order(self) -> int:
        return int(self.args[1]) if len(self.args) == 2 else 0

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.func(self.args[0], self.order + 1)
