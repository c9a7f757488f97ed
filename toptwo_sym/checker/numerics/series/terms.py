"""The general term of a series, rewritten so that it can be expanded at ∞.

Each rewriting keeps the value at every whole number from a given start on.
"""

from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ...expressions.nodes import RECORDS, Held, Operator
from ...expressions.walks import differentiate, put, symbols_of
from ...functions.gamma import BINOMIAL, RISING_FACTORIAL
from ..evaluator import Evaluator
from ..integrals.growth import UnsettledError
from ..integrals.oscillation import split_waves

INDEX = sp.Dummy("index", positive=True)  # not known to be whole, or SymPy would undo the work
_SIGN = sp.Dummy("sign", real=True)  # (−1)ᵏ
_ZERO = Held(0)  # unlike 0, it keeps the factors beside it, which may be undefined


class Wave(NamedTuple):
    """amplitude(k) · cos(frequency · k + phase).

    Either the frequency is 0 or π and the phase is 0, or the frequency is no multiple of π.
    """

    amplitude: sp.Expr
    frequency: sp.Expr
    phase: sp.Expr = sp.S.Zero


@dataclass(frozen=True)
class Rewriter:
    """For formulas in `INDEX`, at the whole numbers from `start` on."""

    evaluator: Evaluator
    start: int

    def waves(self, term: sp.Expr) -> list[Wave]:
        """Waves that add up to the term.

        With e and o its forms at even and at odd k, the term is (e + o)/2 + (−1)ᵏ (e − o)/2.
        """
        smooth = self._smooth(term)
        even, odd = (put(smooth, _SIGN, sp.Integer(sign)) for sign in (1, -1))
        plain, waves = [sp.S.Zero, sp.S.Zero], []  # the amplitudes at the frequencies 0 and π
        for parity, part in enumerate(((even + odd) / 2, (even - odd) / 2)):
            steady, amplitudes = split_waves(part, INDEX)
            plain[parity] += steady
            for wave, amplitude in amplitudes.items():
                frequency = differentiate(wave.args[0], INDEX) + parity * sp.pi
                if (half_turns := self.evaluator.whole(frequency / sp.pi)) is not None:
                    plain[half_turns % 2] += amplitude * self._at_zero(wave)
                elif self.evaluator.value(sp.sin(frequency, evaluate=False)).contains(0):
                    raise UnsettledError
                else:
                    lag = sp.pi / 2 if isinstance(wave, sp.sin) else 0
                    waves.append(Wave(amplitude, frequency, self._at_zero(wave.args[0]) - lag))
        return [Wave(plain[0], sp.S.Zero), Wave(plain[1], sp.pi), *waves]

    def _at_zero(self, node: sp.Expr) -> sp.Expr:
        value = put(node, INDEX, sp.S.Zero)
        return _ZERO if value == 0 else value

    def _slope(self, node: sp.Expr) -> int | None:
        """The whole number a, if the formula is a·k + b."""
        if _SIGN in symbols_of(node) or not node.is_polynomial(INDEX):
            return None
        slope = differentiate(node, INDEX)
        return None if INDEX in symbols_of(slope) else self.evaluator.whole(slope)

    def _alternation(self, exponent: sp.Expr) -> sp.Expr | None:
        """(−1)^exponent, if the exponent is a·k + b with whole a and b."""
        slope = self._slope(exponent)
        offset = None if slope is None else self.evaluator.whole(self._at_zero(exponent))
        if slope is None or offset is None:
            return None
        return sp.Integer(-1) ** (offset % 2) * _SIGN ** (slope % 2)

    def _signs_at_start(self, node: sp.Expr) -> tuple[int, ...]:
        if _SIGN in symbols_of(node):
            return ()
        return self.evaluator.bind(INDEX, lambda at: at.rational(self.start, 1)).signs(node)

    def _smooth(self, node: sp.Expr) -> sp.Expr:
        """Without negative bases, and without functions that are expanded only through others."""
        if INDEX not in symbols_of(node) or not node.args:
            return node
        if isinstance(node, sp.Integral | Operator):
            raise UnsettledError
        node = node.func(*map(self._smooth, node.args))
        if node.is_Pow and INDEX in symbols_of(node.exp):
            return self._power(node)
        record = RECORDS.get(node.func)
        if record is BINOMIAL and INDEX not in symbols_of(node.args[0]):
            top, count = node.args
            if (sign := self._alternation(count)) is not None:  # DLMF 1.2.6
                return sign * self._rising(-top, count) / sp.gamma(count + 1)
        if record is RISING_FACTORIAL and INDEX not in symbols_of(node.args[0]):
            return self._rising(*node.args)
        if isinstance(node, sp.gamma) and (slope := self._slope(node.args[0])) and slope < 0:
            first = self._at_zero(node.args[0])  # the reflection formula, DLMF 5.5.3
            sine = _SIGN ** (slope % 2) * sp.sin(sp.pi * first, evaluate=False)
            return sp.pi / (sine * sp.gamma(1 - node.args[0]))
        if record in (BINOMIAL, RISING_FACTORIAL) and record and record.definition:
            return self._smooth(record.definition(*node.args))
        return node

    def _power(self, node: sp.Pow) -> sp.Expr:
        base, exponent = node.args
        signs = self._signs_at_start(base)
        if signs == (-1,) and (sign := self._alternation(exponent)) is not None:
            return sign * (-base) ** exponent
        if signs == (0,) and INDEX not in symbols_of(base) and self._stays_positive(exponent):
            return _ZERO
        return node

    def _stays_positive(self, node: sp.Expr) -> bool:
        return (self._slope(node) or 0) > 0 and self._signs_at_start(node) == (1,)

    def _rising(self, first: sp.Expr, count: sp.Expr) -> sp.Expr:
        """a (a + 1) ⋯ (a + n − 1), which is Γ(a + n)/Γ(a) unless a factor is 0."""
        whole = self.evaluator.whole(first)
        if whole is None or whole > 0:
            return sp.gamma(first + count) / sp.gamma(first, evaluate=False)
        if self._alternation(count) is None or not self._stays_positive(first + count):
            raise UnsettledError
        return _ZERO
