"""Evaluation in mpmath, which shares no numerical code with the ball evaluator."""

from contextlib import AbstractContextManager
from functools import partial
from typing import ClassVar

import sympy as sp
from mpmath import mp, mpf

from ..expressions.nodes import Root, implementations
from .evaluator import Evaluator


class MpmathEvaluator(Evaluator):
    functions: ClassVar = {
        **implementations("mpmath"),
        type(sp.pi): lambda: +mp.pi,
        type(sp.E): lambda: +mp.e,
        type(sp.EulerGamma): lambda: +mp.euler,
        type(sp.Catalan): lambda: +mp.catalan,
        type(sp.oo): lambda: mp.inf,
        **{type(undefined): lambda: mp.nan for undefined in (sp.nan, sp.zoo, -sp.oo, sp.I)},
    }

    def precision(self) -> AbstractContextManager[object]:
        return mp.workprec(self.bits)

    def rational(self, numerator: int, denominator: int) -> mpf:
        return mp.mpf(numerator) if denominator == 1 else mp.mpf(numerator) / denominator

    def root(self, node: Root) -> mpf:
        """Bisection until the function is nearly linear, then Anderson's method."""
        function = partial(self.at, node.body, node.variable)
        low, high = (self.value(bound) for bound in node.args[1:])
        sign = mp.sign(function(low))
        if sign * function(high) >= 0:
            return mp.nan
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (middle, high) if sign * function(middle) > 0 else (low, middle)
        return mp.findroot(function, (low, high), solver="anderson", verify=False)

    def integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> mpf:
        """`mpmath.quad`, with more precision towards the lower end, where terms cancel."""
        start, end = self.value(low), self.value(high)
        if end < start:
            return -self.integral(body, variable, high, low)

        def integrand(point: mpf) -> mpf:
            if not start < point < end:
                return mp.zero
            inner = self.bind(variable, lambda _: point)
            while inner.bits < self.bits - 5 * mp.mag(point - start):
                inner = inner.finer()
            return inner(body)

        # Its tolerance is absolute, so the integrand is scaled to about one.
        middle = start + 1 if end == mp.inf else (start + end) / 2
        scale = max(abs(integrand(start + (middle - start) * t / 4)) for t in (1, 3, 4)) or 1

        order = 2 if abs(integrand(start + (middle - start) / 2**40)) > 2**12 * scale else 1

        def near_start(root: mpf) -> mpf:  # a square softens a pole at the lower end
            with mp.workprec(self.bits):
                return order * root ** (order - 1) * integrand(start + root**order) / scale

        split = middle if end == mp.inf else end
        reach = mp.root(split - start, order)
        with mp.workprec(self.bits - 24):
            tail = mp.quad(lambda t: integrand(t) / scale, [split, end]) if split < end else 0
            return scale * (mp.quad(near_start, [0, reach]) + tail)
