"""Evaluation in float64, vectorised over the bound values."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import reduce
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from ...errors import PrecisionError
from ..expressions.nodes import Abs, Max, Min, Root
from .evaluator import Bindings, Evaluator

_COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    "==": np.equal,
    "!=": np.not_equal,
    ">=": np.greater_equal,
    ">": np.greater,
}

# The tanh-sinh rule on (0, 1); its outer nodes are 1e-22 from the ends.
_STEPS = np.arange(-56, 57) / 16
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.pi / 16 * np.cosh(_STEPS) * _NODES * _NODES[::-1]


def _special(name: str) -> Callable[..., Any]:
    def call(*values: Any) -> Any:
        from scipy import special

        return getattr(special, name)(*values)

    return call


class ArrayEvaluator(Evaluator):
    functions: ClassVar = {
        sp.exp: np.exp,
        sp.log: np.log,
        sp.sin: np.sin,
        sp.cos: np.cos,
        sp.tan: np.tan,
        sp.cot: lambda x: 1 / np.tan(x),
        sp.sinh: np.sinh,
        sp.cosh: np.cosh,
        sp.atan: np.arctan,
        sp.re: np.real,
        sp.im: np.imag,
        sp.sign: np.sign,
        sp.Abs: np.abs,
        Abs: np.abs,
        sp.gamma: _special("gamma"),
        sp.loggamma: _special("loggamma"),
        sp.factorial: lambda x: _special("gamma")(x + 1),
        sp.binomial: _special("binom"),
        sp.beta: _special("beta"),
        sp.Ei: _special("expi"),
        sp.expint: lambda n, x: np.where(
            n == np.round(n), _special("expn")(np.round(n), x), np.nan
        ),
        sp.uppergamma: lambda a, x: _special("gammaincc")(a, x) * _special("gamma")(a),
        sp.lowergamma: lambda a, x: _special("gammainc")(a, x) * _special("gamma")(a),
        sp.polygamma: _special("polygamma"),
        sp.zeta: _special("zeta"),
        sp.erf: _special("erf"),
        sp.erfc: _special("erfc"),
        Min: lambda *values: reduce(np.minimum, values),
        Max: lambda *values: reduce(np.maximum, values),
        type(sp.pi): lambda: np.pi,
        type(sp.E): lambda: np.e,
        type(sp.EulerGamma): lambda: np.euler_gamma,
        type(sp.oo): lambda: np.inf,
        type(-sp.oo): lambda: -np.inf,
        **{type(undefined): lambda: np.nan for undefined in (sp.nan, sp.zoo, sp.I)},
    }

    def __init__(self, bindings: Bindings | None = None, bits: int = 53) -> None:
        super().__init__(bindings, bits)

    def precision(self) -> AbstractContextManager[Any]:
        return np.errstate(all="ignore")

    def rational(self, numerator: int, denominator: int) -> Any:
        return np.float64(numerator / denominator)

    def piecewise(self, node: sp.Piecewise) -> Any:
        result: Any = np.nan
        for value, when in reversed(node.args):
            result = np.where(self._where(when), self.value(value), result)
        return result

    def _where(self, condition: sp.Basic) -> Any:
        if condition.is_Relational:
            return _COMPARISONS[condition.rel_op](*map(self.value, condition.args))
        if isinstance(condition, sp.And | sp.Or):
            join = np.logical_and if isinstance(condition, sp.And) else np.logical_or
            return reduce(join, map(self._where, condition.args))
        return self._where(condition.to_nnf(simplify=False)) if condition.args else bool(condition)

    def hypergeometric(self, upper: list[Any], lower: list[Any], argument: Any) -> Any:
        if len(upper) != 2:
            raise PrecisionError("cannot evaluate 3F2 in floating point")
        return _special("hyp2f1")(*upper, *lower, argument)

    def root(self, node: Root) -> Any:
        """Secant steps, for the smooth and nearly linear functions that the theory has."""
        old, new = (self.value(bound) for bound in node.args[1:])
        at_old = self.at(node.body, node.variable, old)
        for _ in range(12):
            if not np.any(moving := abs(new - old) > 1e-13):
                break
            at_new = self.at(node.body, node.variable, new)
            step = at_new * (new - old) / (at_new - at_old)
            old, at_old, new = new, at_new, new - np.where(moving, step, 0)
        return new

    def integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Any:
        """A fixed rule on a finite interval, with the nodes along a new first axis."""
        start, length = self.value(low), self.value(high) - self.value(low)
        depth = max(np.ndim(v) for v in (0, *self.bindings.values()) if not callable(v))
        shape = (-1,) + (1,) * depth
        nodes = start + length * _NODES.reshape(shape)
        inner = self.remember((variable, low, high), lambda: self.bind(variable, lambda _: nodes))
        total = (_WEIGHTS.reshape(shape) * inner.value(body)).sum(axis=0)
        return np.where(length > 0, length * total, 0)
