"""α₀, τ and A of Condition 5.1, from a distribution function given as a formula."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from flint import arb

from ..checker.expressions.branches import BRANCHING, branch_of
from ..checker.expressions.nodes import Operator
from ..checker.expressions.parsing import exact_number, parse
from ..checker.expressions.size_limits import lazy_power
from ..checker.numerics.balls import BallEvaluator
from ..checker.numerics.searches.curves import sign
from ..errors import InputError, choose, shorten
from ..model.symbols import u, x
from ..symbolic.series import ExpansionError, Series, expand_at_infinity

BUILT_IN = {
    "pareto": (("ALPHA",), "1 - x**-ALPHA"),
    "frechet": (("ALPHA",), "exp(-x**-ALPHA)"),
    "burr": (("C", "K"), "1 - (1 + x**C)**-K"),
    "gpd": (("XI",), "1 - (1 + XI*x)**(-1/XI)"),
    # Half an incomplete beta function; it holds for x > 0.
    "student": (
        ("NU",),
        "1 - (1 + x**2/NU)**(-NU/2)*hyper([NU/2, 1/2], [NU/2 + 1], 1/(1 + x**2/NU))"
        "/(NU*beta(NU/2, 1/2))",
    ),
}
_SIZES = (6, 12, 24, 48, 96)  # of the expansions that are tried while leading terms cancel
_BITS = 6000


class LightTailError(InputError):
    """1 − F falls faster than any power, or reaches 0."""


@dataclass(frozen=True)
class Tail:
    """−log F(x) = factor·x^−α·(1 + correction·x^τ + …). Fréchet has no correction.

    Args:
        name: the distribution's name.
        level: −log F, in x.
        alpha: the Fréchet shape α.
        factor: the coefficient of the leading term.
        tau: the second-order index τ.
        correction: the coefficient of x^τ.
    """

    name: str
    level: sp.Expr
    """−log F, in x."""
    alpha: sp.Expr
    factor: sp.Expr
    tau: sp.Expr
    correction: sp.Expr

    @property
    def tau_bar(self) -> sp.Expr:
        return -self.tau / self.alpha

    @property
    def rate(self) -> sp.Expr:
        """A(u), since (1 + D(ux)^τ)/(1 + Du^τ) − 1 is about Dτu^τ·h_τ(x)."""
        return self.correction * self.tau * u**self.tau

    @property
    def c(self) -> sp.Expr:
        """The c of A(a_r) = c·α·r^−τ̄, where a_r is about (factor·r)^(1/α)."""
        return -self.correction * self.tau_bar * lazy_power(self.factor, -self.tau_bar)


@lru_cache(maxsize=64)
def read_tail(distribution: str) -> Tail:
    """`pareto:ALPHA`, `frechet:ALPHA`, `burr:C,K`, `gpd:XI`, `student:NU`, or F in `x`.

    Args:
        distribution: `pareto:ALPHA`, `frechet:ALPHA`, `burr:C,K`, `gpd:XI`, `student:NU`, or F in
            `x`.

    >>> read_tail("pareto:3").rate
    -3/(2*u**3)
    """
    function = _distribution_function(distribution.strip())
    refusal = f"the distribution {shorten(distribution)}"
    level = (
        -sp.expand_log(sp.log(function), force=True)
        if isinstance(function, sp.exp)
        else -sp.log(function)
    )
    try:
        far = for_large_x(function)
        near_one = _past_cancellation(far)
        if not _is_one(near_one.terms[:1]):
            raise InputError(f"{refusal} does not tend to 1, so it is no distribution function")
        if isinstance(far, sp.exp):
            series = _past_cancellation(-far.args[0], needed=2)
        else:
            excess = Series.of(list(near_one.terms[1:]), near_one.order)
            series = excess.in_power_series(
                [sp.S.Zero, *(sp.Rational((-1) ** n, n) for n in range(1, 6))]
            )
    except ExpansionError as error:
        if _is_light(function):
            raise LightTailError(
                f"{refusal} is not heavy-tailed: 1 - F falls faster than any power"
            ) from None
        raise InputError(f"{refusal} cannot be expanded in powers of x: {error}") from None
    if not series.terms and series.order == sp.oo:
        raise LightTailError(f"{refusal} is not heavy-tailed: it reaches 1")
    if series.is_negligible:
        raise LightTailError(f"{refusal} is not heavy-tailed: 1 - F falls faster than any power")
    if len(series.terms) < 2 and series.order != sp.oo:
        raise InputError(f"{refusal} cannot be expanded: no second term is found")
    (alpha, factor), *others = series.terms
    if not BallEvaluator()(factor) > 0:
        raise InputError(f"{refusal} exceeds 1 for large x, so it is no distribution function")
    power, coefficient = others[0] if others else (2 * alpha, sp.S.Zero)
    return Tail(distribution.strip(), level, alpha, factor, alpha - power, coefficient / factor)


def _past_cancellation(formula: sp.Expr, needed: int = 3) -> Series:
    """An expansion with `needed` terms, or with all there are, or else the longest one tried."""
    for size in _SIZES:
        series = expand_at_infinity(formula, x, size)
        if len(series.terms) >= needed or Series((), series.order).is_negligible:
            break
    return series


def _is_one(terms: tuple) -> bool:
    return any(power == 0 and BallEvaluator(bits=400)(it - 1).contains(0) for power, it in terms)


def _distribution_function(text: str) -> sp.Expr:
    name, colon, rest = text.partition(":")
    if not (colon or (text.isalpha() and text != "x")):
        function = parse(text, {"x": x})
        if function.has(Operator, sp.Integral):
            raise InputError("a distribution function must be a closed form in x")
        return function
    parameters, formula = BUILT_IN[choose("distribution", name.strip().lower(), BUILT_IN)]
    values = [exact_number(part, f"a parameter of {name}") for part in rest.split(",") if part]
    if len(values) != len(parameters):
        raise InputError(f"write {name}:{','.join(parameters)}")
    if not all(value > 0 for value in values):
        raise InputError(f"{text} is not heavy-tailed: its parameters must be positive")
    return parse(formula, {"x": x, **dict(zip(parameters, values, strict=True))})


def for_large_x(formula: sp.Expr) -> sp.Expr:
    """The branch of each Piecewise, Min, Max and Abs that holds far out."""
    return formula.replace(
        lambda node: isinstance(node, BRANCHING), lambda node: branch_of(node, _final_sign)
    )


def _final_sign(gap: sp.Expr) -> int:
    """That of the leading term; without an expansion, that at three points very far apart."""
    try:
        series = expand_at_infinity(gap, x)
    except ExpansionError:
        series = Series((), sp.S.Zero)
    if series.terms:
        values = [BallEvaluator(bits=_BITS)(series.terms[0][1])]
    elif series.order == sp.oo:
        return 0
    else:
        values = [BallEvaluator({x: arb(2) ** k}, _BITS)(gap) for k in (200, 2000, 10**9)]
    if (signs := set(map(sign, values))) not in ({1}, {-1}):
        raise InputError("cannot tell which branch of the distribution holds for large x")
    return signs.pop()


def _is_light(function: sp.Expr) -> bool:
    """Whether the local index −log(1 − F)/log x keeps growing, or 1 − F is out of reach."""
    tails = [BallEvaluator({x: arb(2) ** k}, _BITS)(1 - function) for k in (20, 40, 80)]
    if any(tail.is_finite() and tail.contains(0) for tail in tails):
        return True
    with BallEvaluator(bits=_BITS).precision():
        near, middle, far = (-tail.log() / k for tail, k in zip(tails, (20, 40, 80), strict=True))
        return bool(near > 0 and middle > 1.3 * near and far > 1.3 * middle)
