"""Expression nodes that SymPy lacks or would expand on its own, and each node's record."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, ClassVar

import mpmath
import sympy as sp
from sympy.core.symbol import Str
from sympy.printing.printer import Printer

from ..functions.hypergeometric import split
from ..functions.record import OWN_NODES, Function, Library
from ..functions.table import FUNCTIONS
from .walks import differentiate, put

Case = tuple[sp.Expr, tuple[sp.Rel, ...]]


class Numerical:
    """Lets `sympy.N` evaluate a node that only this package knows."""

    # Set by the ball evaluator, which is built on these nodes.
    to_float: ClassVar[Callable[[sp.Expr, int], sp.Float | None]] = staticmethod(lambda *_: None)

    def _eval_evalf(self: sp.Expr, bits: int) -> sp.Float | None:
        return None if self.free_symbols else Numerical.to_float(self, bits)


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
    def of(cls, body: sp.Expr, variable: sp.Symbol, *arguments: sp.Expr | int) -> "Operator":
        bound = sp.Dummy(variable.name, **variable.assumptions0)
        function = sp.Lambda(bound, body.xreplace({variable: bound}))
        return cls(function, *(sp.S.One * argument for argument in arguments))

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)

    def _sympystr(self, printer: Printer) -> str:
        parts = (self.body, self.variable, *self.args[1:])
        text = ", ".join(printer.doprint(part) for part in parts)
        name = self.variable.name
        return f"{type(self).__name__.lower()}({text.replace('_' + name, name)})"

    def _over_interval(self, printer: Printer, name: str) -> str:
        body, variable, low, high = map(printer._print, (self.body, self.variable, *self.args[1:]))
        return rf"{name}_{{{low} \le {variable} \le {high}}} \left({body}\right)"


class Root(Operator):
    """The one sign change of a function between two bounds."""

    def _latex(self, printer: Printer) -> str:
        return self._over_interval(printer, r"\operatorname{zero}")

    def _code_parts(self, printer: Any) -> tuple[str, str]:
        """The function and its bracket, as `sympy.lambdify` writes them."""
        body, variable, low, high = map(printer._print, (self.body, self.variable, *self.args[1:]))
        return f"lambda {variable}: {body}", f"{low}, {high}"

    def _numpycode(self, printer: Any) -> str:
        """A constant root is solved here in mpmath, since its function may overflow float64."""
        if not self.free_symbols:
            return f"({_solved(self)!r})"
        function, bracket = self._code_parts(printer)
        solve, vectorize = map(printer._module_format, ("scipy.optimize.brentq", "numpy.vectorize"))
        root = f"{solve}({function}, {bracket}, xtol=1e-300)"
        free = ", ".join(sorted(map(printer._print, self.free_symbols)))
        return f"{vectorize}(lambda {free}: {root})({free})[()]"

    def _mpmathcode(self, printer: Any) -> str:
        function, bracket = self._code_parts(printer)
        solve = printer._module_format("mpmath.findroot")
        return f"{solve}({function}, ({bracket}), solver='pegasus', maxsteps=1000)"


@lru_cache(maxsize=64)
def _solved(root: Root) -> float:
    with mpmath.workdps(30):
        return float(sp.lambdify([], root, "mpmath")())


class Minimum(Operator):
    """The least value of a function between two bounds."""

    def _latex(self, printer: Printer) -> str:
        return self._over_interval(printer, r"\min")


class OverIndices(Operator):
    """A sum or a product over the whole numbers between two limits, both included."""

    spelling: ClassVar[str]

    def _latex(self, printer: Printer) -> str:
        body, variable, low, high = map(printer._print, (self.body, self.variable, *self.args[1:]))
        sign = r"\sum" if self.spelling == "Sum" else r"\prod"
        return rf"{sign}_{{{variable}={low}}}^{{{high}}} \left({body}\right)"

    def _sympystr(self, printer: Printer) -> str:
        return super()._sympystr(printer).replace(type(self).__name__.lower(), self.spelling, 1)


class Total(OverIndices):
    """A finite sum; 0 if the upper limit is the smaller."""

    spelling = "Sum"


class FiniteProduct(OverIndices):
    """A finite product; 1 if the upper limit is the smaller."""

    spelling = "Product"


class InfiniteSum(OverIndices):
    """The limit of the partial sums. Its lower limit is finite, and its upper limit is ∞."""

    spelling = "Sum"


class InfiniteProduct(OverIndices):
    """The limit of the partial products. Its lower limit is finite, and its upper limit is ∞."""

    spelling = "Product"


class Approaching(Operator):
    """A function near a point. Then come the side, as 1, −1 or 0 for both, and what it requires."""

    @property
    def variable(self) -> sp.Symbol:
        """SymPy gives every identity function the same variable, so the body does not tell."""
        return self.args[3].variables[0]

    @property
    def body(self) -> sp.Expr:
        return self.variable if self.args[0] is sp.S.IdentityFunction else self.args[0].expr

    @property
    def point(self) -> sp.Expr:
        return self.args[1]

    @property
    def sides(self) -> tuple[int, ...]:
        """1 for above the point, and −1 for below it."""
        return (int(self.args[2]),) if self.args[2] else (1, -1)

    @property
    def needs(self) -> list[tuple[str, sp.Expr]]:
        """What must hold near the point for the body to be defined as it was typed."""
        return [(kind.name, formula) for kind, formula in self.args[3].expr]

    @property
    def side_sign(self) -> str:
        """`+` or `-` for one side of a finite point, and else nothing."""
        return "" if self.point.is_infinite else {1: "+", -1: "-", 0: ""}[int(self.args[2])]


class Limit(Approaching):
    """The limit of a function of a real variable."""

    def _latex(self, printer: Printer) -> str:
        body, variable, point = map(printer._print, (self.body, self.variable, self.point))
        return rf"\lim_{{{variable} \to {point}{self.side_sign}}} \left({body}\right)"

    def _sympystr(self, printer: Printer) -> str:
        parts = [printer.doprint(part) for part in (self.body, self.variable, self.point)]
        parts += [f"'{self.side_sign}'"] if self.side_sign else []
        name = self.variable.name
        return f"limit({', '.join(parts).replace('_' + name, name)})"


MAY_BE_INFINITE: tuple[type, ...] = (
    sp.Integral,
    InfiniteSum,
    InfiniteProduct,
    Limit,
    type(sp.oo),
    type(-sp.oo),
)


class Germ(Approaching):
    """One side of an expansion. It has an order of growth, and no value."""

    def _latex(self, printer: Printer) -> str:
        return printer._print(self.body)

    def _sympystr(self, printer: Printer) -> str:
        name = self.variable.name
        return printer.doprint(self.body).replace("_" + name, name)


class Slope(Operator):
    """A derivative of given order at a point."""

    def _latex(self, printer: Printer) -> str:
        body, variable, point, order = map(
            printer._print, (self.body, self.variable, *self.args[1:])
        )
        power = "" if order == "1" else f"^{{{order}}}"
        derivative = rf"\partial{power}_{{{variable}}} \left({body}\right)"
        return derivative if point == variable else rf"{derivative} |_{{{variable} = {point}}}"

    def carry_out(self) -> sp.Expr:
        """Differentiate symbolically. A slope remains where no rule is known to be valid."""
        point, order = self.args[1:]
        return put(differentiate(self.body, self.variable, int(order)), self.variable, point)


class Partial(Numerical, sp.Expr):
    """A partial derivative of a special function: its name, the orders, then the arguments."""

    is_commutative = True

    @classmethod
    def of(
        cls, function: type[sp.Function], orders: tuple[int, ...], *arguments: sp.Expr
    ) -> "Partial":
        return cls(Str(function.__name__), sp.Tuple(*orders), *arguments)

    @property
    def function(self) -> type[sp.Function]:
        return _class_named(self.args[0].name)

    @property
    def orders(self) -> tuple[int, ...]:
        return tuple(map(int, self.args[1]))

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        return self.args[2:]

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)

    def _latex(self, printer: Printer) -> str:
        call = printer._print(self.function(*self.arguments, evaluate=False))
        return rf"\partial^{{{self.orders}}} {call}"


class Held(Numerical, sp.UnevaluatedExpr):
    """A real number that SymPy must not try to work out."""

    is_commutative = is_real = True

    def _numpycode(self, printer: Printer) -> str:
        return f"({printer._print(self.args[0])})"

    _mpmathcode = _numpycode


class Switch(Numerical, sp.Function):
    """A continuous function that equals one of several formulas, as its arguments compare.

    SymPy's own `Min` and `Max` are slow on long formulas, and differentiate across their kinks.
    """

    def cases(self) -> list[Case]:
        """Each formula, with the weak inequalities under which it is the value."""
        raise NotImplementedError

    def _eval_is_real(self) -> bool | None:
        return all(argument.is_real for argument in self.args) or None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)


class _Extreme(Switch):
    pick: ClassVar[Callable[..., sp.Expr]]
    beats: ClassVar[type[sp.Rel]]

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        if sp.nan in arguments or sp.zoo in arguments:
            return sp.nan
        numbers = [value for value in arguments if value.is_Number]
        kept = [cls.pick(numbers)] if numbers else []
        kept += dict.fromkeys(value for value in arguments if not value.is_Number)
        if len(kept) == 1:
            return kept[0]
        ordered = tuple(sp.ordered(kept))
        return None if ordered == arguments else cls(*ordered, evaluate=False)

    def cases(self) -> list[Case]:
        return [
            (
                value,
                tuple(
                    self.beats(value, other, evaluate=False)
                    for other in self.args
                    if other != value
                ),
            )
            for value in self.args
        ]


class Min(_Extreme):
    pick, beats = min, sp.Le

    def _eval_is_positive(self) -> bool | None:
        return all(argument.is_positive for argument in self.args) or None


class Max(_Extreme):
    pick, beats = max, sp.Ge

    def _eval_is_positive(self) -> bool | None:
        return (any(value.is_positive for value in self.args) and self._eval_is_real()) or None


class Abs(Switch):
    nargs = 1

    @classmethod
    def eval(cls, argument: sp.Expr) -> sp.Expr | None:
        return abs(argument) if argument.is_Number else None

    def cases(self) -> list[Case]:
        (value,) = self.args
        return [
            (value, (sp.Ge(value, 0, evaluate=False),)),
            (-value, (sp.Le(value, 0, evaluate=False),)),
        ]

    def _eval_is_nonnegative(self) -> bool | None:
        return self._eval_is_real()


class Hypergeometric(sp.Function):
    """pFq with q = p − 1, of the upper parameters, the lower ones and the argument."""

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        upper, lower, argument = split([printer._print(value) for value in self.args])
        name = rf"{{}}_{len(upper)}F_{len(lower)}" + (f"^{{{exp}}}" if exp else "")
        return rf"{name}\left({', '.join(upper)}; {', '.join(lower)}; {argument}\right)"


class Recorded(Numerical, sp.Function):
    """A function of which SymPy knows only what its record says."""

    record: ClassVar[Function]

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        if sp.nan in arguments or sp.zoo in arguments:
            return sp.nan
        return cls.record.closed_form(*arguments) if cls.record.closed_form else None

    def _eval_is_integer(self) -> bool | None:
        return self.record.whole_valued or None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)


OWN_NODES.update(
    (record.name, type(record.name, (Recorded,), {"record": record, "__module__": __name__}))
    for record in FUNCTIONS
    if record.own_node
)
globals().update(OWN_NODES)  # where pickle looks for them

_OWN_FUNCTIONS = {kind.__name__: kind for kind in (Abs, Min, Max, Hypergeometric)}


def _class_named(name: str) -> type[sp.Function]:
    return _OWN_FUNCTIONS.get(name) or OWN_NODES.get(name) or getattr(sp, name)


def node_class(function: Function) -> type[sp.Function]:
    return _class_named(function.node or function.name)


RECORDS: dict[type, Function] = {node_class(record): record for record in FUNCTIONS if record.arb}
"""The record of each kind of node. One without values is only a way to write others."""
RECORDS[sp.Abs] = RECORDS[Abs]  # SymPy brings in its own, as for √(x²)


def implementations(library: Library) -> dict[type, Callable[..., Any]]:
    """For each kind of node that has values in this library, the function that gives them."""
    found = {kind: record.implementation(library) for kind, record in RECORDS.items()}
    return {kind: function for kind, function in found.items() if function}
