"""The tail of an integral: the part beyond 2ⁿ towards ∞, or below 2⁻ⁿ towards 0.

n counts octaves. With t = e^±L the tail is ∫ f(t) t dL over L ≥ n log 2. An expansion of f(t) t
holds at every such L, remainder included, so its integral term by term encloses the tail. The
orders and starts that are tried affect only the width of the result.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import sympy as sp
from flint import arb

from ...expressions.walks import differentiate
from . import growth
from .expansions import DivergenceError, Expansion, integral_beyond, leading_monomial
from .gauss import Integrand
from .growth import Terms, UnsettledError
from .oscillation import by_parts, split_waves
from .segments import Budget

TailIntegral = Callable[[int], arb]
_ORDERS = (4, 8, 14)
_STARTS = (4, 8, 16, 32, 64, 128)  # in octaves, where an expansion may begin to hold
_HIGH_ORDER, _HIGH_PRECISION = 32, 300  # a further order, from this many bits on
_MAX_OCTAVES = 400
_RADIANS_PER_BIT = 20  # of a wave, which quadrature can follow within its effort


class DivergentTailError(DivergenceError):
    """The integral beyond this many octaves is infinite."""

    def __init__(self, direction: int, octaves: int) -> None:
        super().__init__("an integral diverges", direction)
        self.octaves = octaves


@dataclass(frozen=True)
class Tail:
    """The end at ∞ if `outward`, and else at 0."""

    integrand: Integrand
    outward: bool
    frequencies: list[arb] = field(default_factory=list)
    """Of the waves that were integrated by parts."""

    @property
    def farthest(self) -> int:
        """The most octaves that quadrature can cover."""
        radians = _RADIANS_PER_BIT * self.integrand.outer.bits
        reaches = (float((radians / abs(rate)).log_base(2).mid()) for rate in self.frequencies)
        return int(min((_MAX_OCTAVES, *filter(math.isfinite, reaches))))

    def point(self, octaves: int) -> arb:
        return arb(2) ** (octaves if self.outward else -octaves)

    def enclosures(self, first: int) -> Iterator[tuple[int, int, TailIntegral]]:
        """For rising orders: the order, the nearest start after `first`, and the tail's integral.

        That integral is a function of the number of octaves, valid from the start on.
        """
        is_precise = self.integrand.outer.bits >= _HIGH_PRECISION
        for order in (*_ORDERS, _HIGH_ORDER) if is_precise else _ORDERS:
            for start in (first + offset for offset in _STARTS):
                if (beyond := self._enclosure(start, order)) is not None:
                    yield order, start, beyond
                    break

    def _enclosure(self, start: int, order: int) -> TailIntegral | None:
        """The integral beyond any number of octaves from `start` on, as a function; or None."""
        outer, body, variable = self.integrand.outer, self.integrand.body, self.integrand.variable
        expand = Expansion(outer, variable, self.outward, start * arb.const_log2(), order)
        try:
            parts, boundary = self._parts(expand, body)
            integral_beyond(sum(parts, ()), expand.start)
        except UnsettledError:
            return None
        except DivergenceError as error:
            if error.source is not None:  # of a constant in the integrand
                raise
            raise DivergentTailError(error.direction, start) from None

        def beyond(octaves: int) -> arb:
            rest = integral_beyond(sum(parts, ()), octaves * arb.const_log2())
            return rest + outer.at(boundary, variable, self.point(octaves))

        return beyond if beyond(start).is_finite() else None

    def _parts(self, expand: Expansion, body: sp.Expr) -> tuple[list[Terms], sp.Expr]:
        """Expansions, and a formula G: the tail from T is their integral plus G(T).

        A sine or cosine is integrated by parts if its amplitude vanishes slowly. If the amplitude
        falls faster than t⁻⁶⁴, the bound |sin| ≤ 1 is good enough. If it does not vanish,
        integration by parts does not apply, and the integrand is expanded as it stands.
        """
        variable, boundary, parts = expand.variable, sp.S.Zero, []
        steady, waves = split_waves(body, variable) if self.outward else (body, {})
        for wave, amplitude in waves.items():
            rate = differentiate(wave.args[0], variable)
            if self.integrand.outer.signs(rate) == (0,):  # the wave is a constant
                steady += amplitude * wave
                continue
            terms = expand(amplitude)
            if terms and growth.compare(leading_monomial(terms), growth.exponential(-64)) < 0:
                parts.append(expand.integrand(amplitude * wave))
                continue
            if terms and growth.compare(leading_monomial(terms), growth.ONE) >= 0:
                return [expand.integrand(body)], sp.S.Zero
            if not self.integrand.outer.value(rate) != 0:  # for balls, != means certainly different
                raise UnsettledError
            self.frequencies.append(self.integrand.outer.value(rate))
            known, rest = by_parts(amplitude, wave, variable, self.integrand.outer.bits // 5)
            boundary += known
            parts.append(expand.integrand(rest))
        return [*parts, expand.integrand(steady)], boundary


def cut_off(enclose: TailIntegral, start: int, farthest: int, budget: Budget) -> tuple[int, arb]:
    """Where to end quadrature, in octaves, and the integral beyond.

    The cut moves outwards until the tail meets the tolerance, or stops getting narrower.
    """
    cut, rest = start, enclose(start)
    while cut < farthest:
        if rest.rad() <= budget.tolerance.max(rest.abs_lower() * budget.accuracy):
            break
        further = min(farthest, cut + 1 + cut // 8)
        closer = enclose(further)
        if not closer.rad() < 0.9 * rest.rad() and rest.rel_accuracy_bits() > 0:
            break
        cut, rest = further, closer
    return cut, rest
