"""The functions B and D: ₂F₁ and ₃F₂ at −1, in a form with derivatives in the parameters.

Each carries the orders of its derivatives in its parameters as its last arguments.
"""

import math
from functools import lru_cache
from typing import Any, cast

import mpmath
import numpy as np
import sympy as sp
from flint import arb
from sympy.printing.printer import Printer

from ....errors import PrecisionError
from ...expressions.nodes import Numerical
from ...expressions.walks import differentiate
from ...numerics.arrays import ArrayEvaluator
from ...numerics.evaluator import Evaluator


class ParameterIntegral(Numerical, sp.Expr):
    """An integral that depends on parameters, with its derivatives in them."""

    is_commutative = is_real = True
    order_slots: dict[int, int]  # position of a parameter -> position of its order

    def __new__(cls, *arguments: sp.Expr | int) -> "ParameterIntegral":
        return super().__new__(
            cls, *(sp.Integer(a) if isinstance(a, int) else a for a in arguments)
        )

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return differentiate(self, variable)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        arguments = list(self.args)
        arguments[self.order_slots[argindex - 1]] += 1
        return self.func(*arguments)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        printed = [printer._print(argument) for argument in self.args]
        split = -len(self.order_slots)
        orders = f"^{{({','.join(printed[split:])})}}" if any(self.args[split:]) else ""
        call = rf"\mathcal{{{self.func.__name__}}}{orders}\left({', '.join(printed[:split])}\right)"
        return f"{call}^{{{exp}}}" if exp else call

    def _eval_evalf(self, bits: int) -> sp.Float | None:
        return _evalf(self, bits)

    def _code(self, printer: Any, method: str) -> str:
        """A call of one of the methods below, for `sympy.lambdify`."""
        kind = printer._module_format(f"{type(self).__module__}.{type(self).__name__}")
        return f"{kind}.{method}({', '.join(map(printer._print, self.args))})"

    def _numpycode(self, printer: Printer) -> str:
        return self._code(printer, "in_floats")

    def _mpmathcode(self, printer: Printer) -> str:
        return self._code(printer, "in_mpmath")

    @classmethod
    def in_floats(cls, *numbers: Any) -> Any:
        """The value in float64, for numbers or arrays."""
        if any(map(np.ndim, numbers)):
            return cls._in_arrays(*numbers)
        return _in_float(cast(Any, cls), *(n if isinstance(n, int) else float(n) for n in numbers))

    @classmethod
    def _in_arrays(cls, *numbers: Any) -> Any:
        arguments = [
            number if isinstance(number, int) else symbol
            for number, symbol in zip(numbers, _ARGUMENTS, strict=False)
        ]
        arrays = (np.asarray(number, dtype=float) for number in numbers)
        return ArrayEvaluator(dict(zip(_ARGUMENTS, arrays, strict=False)))(cls(*arguments))

    @classmethod
    def in_mpmath(cls, *numbers: Any) -> Any:
        """The value at mpmath's working precision."""
        return _in_mpmath(cast(Any, cls), numbers, mpmath.mp.prec)


_ARGUMENTS = sp.symbols("argument:5", cls=sp.Dummy)
_evalf = lru_cache(maxsize=20_000)(Numerical._eval_evalf)  # SymPy asks whenever it sorts terms


@lru_cache(maxsize=20_000, typed=True)
def _in_float(kind: type[ParameterIntegral], *numbers: float) -> float:
    """Cached, since a long formula repeats each call many times."""
    return float(kind._in_arrays(*numbers))


@lru_cache(maxsize=20_000)
def _in_mpmath(kind: type[ParameterIntegral], numbers: tuple[Any, ...], bits: int) -> Any:
    exact = (sp.Rational(sp.Float(mpmath.mpf(number), precision=bits)) for number in numbers)
    value = Numerical.to_float(kind(*exact), bits)
    return mpmath.nan if value is None else mpmath.mpf(value)


class B(ParameterIntegral):
    """∂ₚⁱ ∂ₛᵏ ∫₀¹ z^(p−1) (1+z)^−s dz. At p = 0, its finite part."""

    order_slots = {0: 2, 1: 3}  # noqa: RUF012

    def evaluate_with(self, evaluator: Evaluator) -> Any:
        p, s, i, k = self.args
        return _sum_series(evaluator, p, None, s, int(i), int(k))


class D(ParameterIntegral):
    """∂ₚⁱ ∂ₛᵏ ∫₀¹∫₀¹ z^(p−1) t^m (1+tz)^−s dt dz. At p = 0, its finite part."""

    order_slots = {0: 3, 2: 4}  # noqa: RUF012

    def evaluate_with(self, evaluator: Evaluator) -> Any:
        p, m, s, i, k = self.args
        return _sum_series(evaluator, p, int(m), s, int(i), int(k))


def _sum_series(evaluator: Evaluator, p: sp.Expr, m: int | None, s: sp.Expr, i: int, k: int) -> Any:
    """Expand (1+w)^−s in powers of (1−w)/2, for p ≥ 0 and −1 < s ≤ S, where S is 8 or 32.

    The n-th coefficient is 2^−s (s)ₙ/(n! 2ⁿ). On the circle of radius 1 about s it is at most
    4·C(n+S, S)/2ⁿ, so by Cauchy's estimate its k-th derivative is at most k! times that. The
    integral of (1−w)ⁿ, differentiated i times, is at most i!/p^(i+1), and at p = 0 at most the
    harmonic number Hₙ ≤ n. Successive terms of the majorant n·C(n+S, S)/2ⁿ have the ratio
    (n+S+1)/(2n), which is at most 3/4 from n = 2S + 2 on. The tail is thus at most 4 times its
    first term.
    """
    exponent, limit = evaluator.value(s), 8
    if isinstance(exponent, arb):
        limit = 8 if exponent <= 8 else 32
        if not (-1 < exponent <= limit and (p == 0 or evaluator.value(p) > 0)):
            return arb.nan()
    count = evaluator.bits + 30 + limit // 2 * evaluator.bits.bit_length()
    pairs = zip(
        _coefficients(evaluator, s, k, count), _moments(evaluator, p, m, i, count), strict=True
    )
    total = sum(coefficient * moment for coefficient, moment in pairs)
    tail = 16 * math.factorial(k) * math.factorial(i) * count * math.comb(count + limit, limit)
    growth = 1 + evaluator.value(p) ** -(i + 1) if p else 1
    return evaluator.widen(total, evaluator.rational(tail, 2**count) * growth)


def _coefficients(evaluator: Evaluator, s: sp.Expr, k: int, count: int) -> list[Any]:
    """∂ₛᵏ of 2^−s (s)ₙ/(n! 2ⁿ)."""

    def compute() -> list[Any]:
        value, log2 = evaluator.value(s), evaluator.value(sp.log(2))
        lower = _coefficients(evaluator, s, k - 1, count) if k else [0] * count
        terms = [2**-value * (-log2) ** k]
        for n in range(1, count):
            terms.append(((value + n - 1) * terms[-1] + k * lower[n - 1]) / (2 * n))
        return terms

    return evaluator.remember((_coefficients, s, k, count), compute)


def _moments(evaluator: Evaluator, p: sp.Expr, m: int | None, i: int, count: int) -> list[Any]:
    """∂ₚⁱ of the integral of (1−w)ⁿ, with w = z for B (m is None) and w = tz for D."""

    def of_z() -> list[Any]:
        value = evaluator.value(p)
        lower = _moments(evaluator, p, None, i - 1, count) if i else [0] * count
        if p == 0 and i:
            raise PrecisionError("a finite part has no derivative in p")
        terms = [math.factorial(i) * (-1) ** i / value ** (i + 1) if p else value]
        for n in range(1, count):
            step = (n * terms[-1] - i * lower[n]) / (value + n) if p else None
            terms.append(step if p else terms[-1] - evaluator.rational(1, n))
        return terms

    def of_product(m: int) -> list[Any]:
        terms = [0]
        for n, moment in enumerate(_moments(evaluator, p, None, i, count)):
            terms.append((n * terms[-1] + moment) / (n + m + 1))
        return terms[1:]

    key = (_moments, p, m, i, count)
    return evaluator.remember(key, of_z if m is None else lambda: of_product(m))
