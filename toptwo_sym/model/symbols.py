"""The symbols of the theory, spelled as formulas spell them."""

import sympy as sp
from sympy.printing.printer import Printer

from ..checker.expressions.unknown_functions import UnknownFunction

alpha, varpi, sigma = sp.symbols("alpha varpi sigma", positive=True)
rho0, rho1, tau_bar = sp.symbols("rho0 rho1 tau_bar", real=True)

# Levels of the largest and second largest value; u = x^-α and v = y^-α; their ratio; the shift.
x, y, u, v, z, eta, zeta = sp.symbols("x y u v z eta zeta", positive=True)

# The design of a study, the factor of A(a_r) in Remark 5.5, and a return period in blocks.
block_size, sample_size, period = sp.symbols("r n T", positive=True)
second_order = sp.Symbol("c", real=True)

# The shape of the GEV law, which is 1/α in the Fréchet family.
xi = sp.Symbol("xi", real=True)


class rho(UnknownFunction):
    """A general member of the class (2.2); `rho(eta, n)` is its n-th derivative."""

    @classmethod
    def eval(cls, point: sp.Expr, order: sp.Expr | None = None) -> sp.Expr | None:
        if order == 0:
            return cls(point)
        return {sp.S.Zero: rho0, sp.S.One: sp.S.Zero}.get(point) if order is None else None

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        call = r"\rho" + "'" * self.order + rf"\left({printer._print(self.args[0])}\right)"
        return f"{call}^{{{exp}}}" if exp else call
