"""The part of an integral that lies more than some number of octaves from 1, towards 0 or ∞."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy as sp
from flint import arb

from ...expressions.walks import differentiate
from . import growth
from .expansions import Expansion, integral_beyond
from .gauss import Integrand
from .growth import Terms, UnsettledError
from .oscillation import by_parts, split_waves
from .segments import Ledger

Beyond = Callable[[int], arb]
_ORDERS = (4, 8, 14)
_STARTS = (4, 8, 16, 32, 64, 128)  # in octaves, where an expansion may begin to hold
_MAX_OCTAVES = 400


@dataclass(frozen=True)
class Tail:
    """The end at ∞ if `outward`, and else at 0."""

    integrand: Integrand
    outward: bool

    def point(self, octaves: int) -> arb:
        return arb(2) ** (octaves if self.outward else -octaves)

    def enclosures(self, first: int) -> Iterator[tuple[int, int, Beyond]]:
        """For rising orders of expansion, the nearest start beyond `first` that will do."""
        for order in _ORDERS:
            for start in (first + it for it in _STARTS):
                if (beyond := self._enclosure(start, order)) is not None:
                    yield order, start, beyond
                    break

    def _enclosure(self, start: int, order: int) -> Beyond | None:
        """The integral beyond any number of octaves from `start` on, as a function; or None."""
        outer, body, variable = self.integrand.outer, self.integrand.body, self.integrand.variable
        expand = Expansion(outer, variable, self.outward, start * arb.const_log2(), order)
        try:
            parts, boundary = self._parts(expand, body)
            integral_beyond(sum(parts, ()), expand.start)
        except UnsettledError:
            return None

        def beyond(octaves: int) -> arb:
            rest = integral_beyond(sum(parts, ()), octaves * arb.const_log2())
            return rest + outer.at(boundary, variable, self.point(octaves))

        return beyond if beyond(start).is_finite() else None

    def _parts(self, expand: Expansion, body: sp.Expr) -> tuple[list[Terms], sp.Expr]:
        variable, boundary, parts = expand.variable, sp.S.Zero, []
        calm, waves = split_waves(body, variable) if self.outward else (body, {})
        for wave, amplitude in waves.items():
            terms = expand(amplitude)
            if terms and growth.compare(terms[0][0], growth.exponential(-64)) < 0:
                parts.append(expand.integrand(amplitude * wave))
                continue
            if terms and growth.compare(terms[0][0], growth.ONE) >= 0:
                return [expand.integrand(body)], sp.S.Zero
            if not self.integrand.outer.value(differentiate(wave.args[0], variable)) != 0:
                raise UnsettledError
            known, rest = by_parts(amplitude, wave, variable, self.integrand.outer.bits // 5)
            boundary += known
            parts.append(expand.integrand(rest))
        return [*parts, expand.integrand(calm)], boundary


def cut_off(enclose: Beyond, start: int, ledger: Ledger) -> tuple[int, arb]:
    """The first of some numbers of octaves beyond which the integral is known well enough."""
    cut, rest = start, enclose(start)
    while cut < _MAX_OCTAVES:
        if rest.rad() <= ledger.tolerance.max(rest.abs_lower() * ledger.accuracy):
            break
        further = cut + 1 + cut // 8
        if (
            not (closer := enclose(further)).rad() < 0.9 * rest.rad()
            and rest.rel_accuracy_bits() > 0
        ):
            break
        cut, rest = further, closer
    return cut, rest
