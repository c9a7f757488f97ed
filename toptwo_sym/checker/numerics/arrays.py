"""Evaluation in float64, vectorised over the bound values."""

from contextlib import AbstractContextManager
from functools import reduce
from typing import ClassVar

import numpy as np
import sympy as sp

from ..expressions.nodes import Root, implementations
from .evaluator import Bindings, Evaluator, Number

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


class ArrayEvaluator(Evaluator):
    functions: ClassVar = {
        **implementations("numpy"),
        type(sp.pi): lambda: np.pi,
        type(sp.E): lambda: np.e,
        type(sp.EulerGamma): lambda: np.euler_gamma,
        type(sp.Catalan): lambda: float(sp.Catalan),
        type(sp.oo): lambda: np.inf,
        type(-sp.oo): lambda: -np.inf,
        **{type(undefined): lambda: np.nan for undefined in (sp.nan, sp.zoo, sp.I)},
    }

    def __init__(self, bindings: Bindings | None = None, bits: int = 53) -> None:
        super().__init__(bindings, bits)

    def precision(self) -> AbstractContextManager[object]:
        return np.errstate(all="ignore")

    def rational(self, numerator: int, denominator: int) -> Number:
        return np.float64(numerator / denominator)

    def piecewise(self, node: sp.Piecewise) -> Number:
        result: Number = np.nan
        for value, when in reversed(node.args):
            result = np.where(self._where(when), self.value(value), result)
        return result

    def _where(self, condition: sp.Basic) -> Number:
        if condition.is_Relational:
            return _COMPARISONS[condition.rel_op](*map(self.value, condition.args))
        if isinstance(condition, sp.And | sp.Or):
            join = np.logical_and if isinstance(condition, sp.And) else np.logical_or
            return reduce(join, map(self._where, condition.args))
        return self._where(condition.to_nnf(simplify=False)) if condition.args else bool(condition)

    def root(self, node: Root) -> Number:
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

    def integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Number:
        """A fixed rule on a finite interval, with the nodes along a new first axis."""
        start, length = self.value(low), self.value(high) - self.value(low)
        depth = max(np.ndim(bound) for bound in (0, *self.bindings.values()) if not callable(bound))
        shape = (-1,) + (1,) * depth
        nodes = start + length * _NODES.reshape(shape)
        inner = self.remember((variable, low, high), lambda: self.bind(variable, lambda _: nodes))
        total = (_WEIGHTS.reshape(shape) * inner.value(body)).sum(axis=0)
        return np.where(length > 0, length * total, 0)
