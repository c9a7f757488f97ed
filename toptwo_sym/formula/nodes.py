"""Expression nodes that SymPy lacks, or would expand on its own."""

from typing import Any

import sympy as sp

from .trees import differentiate


class Numerical:
    """Lets `sympy.N` evaluate a node that only this package knows."""

    def _eval_evalf(self: sp.Expr, bits: int) -> sp.Float | None:
        from .balls import BallEvaluator, to_mpmath

        value = None if self.free_symbols else BallEvaluator(bits=bits + 64)(self)
        if value is None or value.rel_accuracy_bits() < bits:
            return None
        return sp.Float(to_mpmath(value), precision=bits)


class Operator(Numerical, sp.Expr):
    """An unevaluated operation on a function of one variable, which comes first, as a Lambda."""

    is_commutative = True

    @property
    def variable(self) -> sp.Symbol:
        return self.args[0].variables[0]

    @property
    def body(self) -> sp.Expr:
        return self.args[0].expr

    @classmethod
    def of(cls, body: sp.Expr, variable: sp.Symbol, *arguments: Any) -> "Operator":
        bound = sp.Dummy(variable.name, **variable.assumptions0)
        function = sp.Lambda(bound, body.xreplace({variable: bound}))
        return cls(function, *(sp.S.One * argument for argument in arguments))

    def _sympystr(self, printer: Any) -> str:
        parts = (self.body, self.variable, *self.args[1:])
        text = ", ".join(printer.doprint(part) for part in parts)
        name = self.variable.name
        return f"{type(self).__name__.lower()}({text.replace('_' + name, name)})"

    def _over_interval(self, printer: Any, name: str) -> str:
        body, variable, low, high = map(printer._print, (self.body, self.variable, *self.args[1:]))
        return rf"{name}_{{{low} \le {variable} \le {high}}} \left({body}\right)"


class Root(Operator):
    """The zero of a function that changes sign between two bounds."""

    def _latex(self, printer: Any) -> str:
        return self._over_interval(printer, r"\operatorname{zero}")


class Minimum(Operator):
    """The least value of a function with one local minimum between two bounds."""

    def _latex(self, printer: Any) -> str:
        return self._over_interval(printer, r"\min")


class Slope(Operator):
    """A derivative of given order at a point."""

    def _latex(self, printer: Any) -> str:
        body, variable, point, order = map(
            printer._print, (self.body, self.variable, *self.args[1:])
        )
        power = "" if order == "1" else f"^{{{order}}}"
        derivative = rf"\partial{power}_{{{variable}}} \left({body}\right)"
        return derivative if point == variable else rf"{derivative} |_{{{variable} = {point}}}"

    def carry_out(self) -> sp.Expr:
        """Differentiate symbolically, unless the result has no evaluable form."""
        opaque = self.body.atoms(Hypergeometric, sp.uppergamma, sp.lowergamma, Operator)
        if any(node.has(self.variable) for node in opaque):
            return self
        point, order = self.args[1:]
        return differentiate(self.body, self.variable, int(order)).xreplace({self.variable: point})


class Held(Numerical, sp.UnevaluatedExpr):
    """A real number that SymPy must not try to work out."""

    is_commutative = is_real = True


class Min(sp.Min):
    """`sympy.Min` without its attempts to order the arguments, which are slow on long formulas."""

    def __new__(cls, *arguments: sp.Expr, **_: Any) -> sp.Expr:
        return super().__new__(cls, *arguments, evaluate=all(a.is_Rational for a in arguments))


class Max(sp.Max):
    """Likewise for `sympy.Max`."""

    def __new__(cls, *arguments: sp.Expr, **_: Any) -> sp.Expr:
        return super().__new__(cls, *arguments, evaluate=all(a.is_Rational for a in arguments))


class Hypergeometric(sp.Function):
    """pFq with q = p − 1, of the upper parameters, the lower ones and the argument."""

    def split(self, values: list[Any]) -> tuple[list[Any], list[Any], Any]:
        p = len(values) // 2
        return values[:p], values[p:-1], values[-1]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        upper, lower, argument = self.split([printer._print(a) for a in self.args])
        name = rf"{{}}_{len(upper)}F_{len(lower)}" + (f"^{{{exp}}}" if exp else "")
        return rf"{name}\left({', '.join(upper)}; {', '.join(lower)}; {argument}\right)"


class Rounded(sp.Function):
    """A printed decimal: its value, and the half-width of the numbers that round to it."""

    nargs = 2

    def _sympystr(self, printer: Any) -> str:
        from decimal import Decimal

        value, radius = (Decimal(a.p) / a.q for a in self.args)
        last_place = (2 * radius).normalize()
        if last_place < 1 and last_place.as_tuple().digits == (1,):
            return f"{value.quantize(last_place):f}"
        return f"within({value:f}, {radius:f})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self._sympystr(printer).removeprefix("within").replace(",", r" \pm")
        return text + (f"^{{{exp}}}" if exp else "")
