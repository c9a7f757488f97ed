"""Integrals without a closed form, kept so that they can still cancel by linearity."""

import sympy as sp

from ...expressions.walks import find, symbols_of
from .facts import Unproved

VARIABLES = {True: sp.Dummy("t", positive=True), False: sp.Dummy("t", real=True)}
_mark = sp.Function("end")


class Unclosed(sp.Function):
    """Unclosed(f, end): a finite part, linear in f, of an antiderivative of f at the end.

    The variable is one of `VARIABLES`. Only sums that converge are ever formed.
    """

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex == 1:  # a derivative may not pass under the integral without a reason
            raise Unproved
        integrand, end = self.args
        return integrand.xreplace(dict.fromkeys(VARIABLES.values(), end))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set().union(*map(symbols_of, self.args)) - set(VARIABLES.values())


def linearised(expression: sp.Expr) -> sp.Expr:
    """A formula whose vanishing implies this one's, with integrands in place of integrals."""
    calls = find(expression, Unclosed)
    if calls and _degree(expression) == 1:
        expression = expression.xreplace({it: it.args[0] * _mark(it.args[1]) for it in calls})
    return expression


def _degree(node: sp.Expr) -> int:
    """0, 1, or more for anything that is not linear in the unclosed integrals."""
    if not find(node, Unclosed):
        return 0
    if isinstance(node, Unclosed):
        return 2 if any(find(argument, Unclosed) for argument in node.args) else 1
    if node.is_Add or node.is_Mul:
        return (max if node.is_Add else sum)(map(_degree, node.args))
    return 2
