"""The far end of an integral of sines and cosines, integrated by parts until little is left."""

import sympy as sp
from sympy.simplify.fu import TR8

from ...expressions.walks import differentiate, find, symbols_of

_WAVES = (sp.sin, sp.cos)
_MAX_TERMS = 60


def _frequency(wave: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """ω for a wave sin(ωt + φ) or cos(ωt + φ), and None for any other formula."""
    rate = differentiate(wave.args[0], variable) if isinstance(wave, _WAVES) else sp.S.Zero
    return None if rate == 0 or variable in symbols_of(rate) else rate


def split_waves(body: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """The part that does not oscillate, and the amplitude of each pure wave.

    Products and powers of waves are first turned into sums, as in sin²t = 1/2 − cos(2t)/2.
    """
    if not any(_frequency(wave, variable) is not None for wave in find(body, _WAVES)):
        return body, {}
    if sp.count_ops(body) > _MAX_TERMS:
        return body, {}
    steady, waves = sp.S.Zero, {}  # type: ignore[var-annotated]
    for term in _multiplied_out(body):
        factors = sp.Mul.make_args(term)
        oscillating = [factor for factor in factors if _is_wave_power(factor, variable)]
        amplitude = sp.Mul(*(factor for factor in factors if factor not in oscillating))
        for part in _multiplied_out(TR8(sp.Mul(*oscillating))):
            constant, wave = part.as_independent(variable, as_Add=False)
            if _frequency(wave, variable) is None:
                steady += amplitude * part
            else:
                waves[wave] = waves.get(wave, 0) + constant * amplitude
    return steady, waves


def _is_wave_power(factor: sp.Expr, variable: sp.Symbol) -> bool:
    base, exponent = factor.as_base_exp()
    return exponent in range(1, 9) and _frequency(base, variable) is not None


def _multiplied_out(node: sp.Expr) -> list[sp.Expr]:
    """The terms, with only those sums opened that hold a wave."""
    if node.is_Add and find(node, _WAVES):
        return [term for part in node.args for term in _multiplied_out(part)]
    if not node.is_Mul:
        return [node]
    terms = [sp.S.One]
    for factor in node.args:
        terms = [term * part for term in terms for part in _multiplied_out(factor)]
    return terms


def by_parts(
    amplitude: sp.Expr, wave: sp.Expr, variable: sp.Symbol, steps: int
) -> tuple[sp.Expr, sp.Expr]:
    """G and r, such that the integral of amplitude · wave from T to ∞ is G(T) + ∫ r.

    A wave w of frequency ω ≠ 0 has the bounded antiderivative W = −w′/ω². So for an amplitude a,

        ∫ a w = −a(T) W(T) + ∫ (−a′) W,

    which is repeated up to `steps` times. The terms at ∞ drop out if a and the derivatives used
    vanish there. The caller shows that a → 0, and that the last derivative a⁽ⁿ⁾ is absolutely
    integrable. That is enough: a⁽ⁿ⁻¹⁾ then has a limit, which is 0 as a is bounded, and the
    derivatives between vanish by the Landau–Kolmogorov inequality.
    """
    rate, boundary = differentiate(wave.args[0], variable), sp.S.Zero
    for _ in range(steps):
        wave = -differentiate(wave, variable) / rate**2  # its antiderivative
        boundary -= amplitude * wave
        terms = sp.Add.make_args(amplitude)
        amplitude = sp.Add(*(-differentiate(term, variable) for term in terms))
        if sum(len(term.args) for term in sp.Add.make_args(amplitude)) > _MAX_TERMS:
            break
    return boundary, amplitude * wave
