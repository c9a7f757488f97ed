"""₂F₁ and ₃F₂, whose arguments are the upper parameters, the lower ones, and then z."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TypeVar

from ...errors import InputError, PrecisionError
from .complex_balls import disc, not_analytic, sharper
from .libraries import acb, arb, ctx, mp, np, sp, special
from .record import MAX_SPECIAL_ARGUMENT, Function, Need
from .steps import above_zero, at_least_zero, by_cases

_MAX_PARAMETER = 1000

Argument = TypeVar("Argument")


def split(arguments: Sequence[Argument]) -> tuple[list[Argument], list[Argument], Argument]:
    """The upper parameters, the lower ones, which are one fewer, and z."""
    *parameters, z = arguments
    upper_count = len(arguments) // 2
    return parameters[:upper_count], parameters[upper_count:], z


def _domain(*arguments: sp.Expr) -> Iterator[Need]:
    if len(arguments) % 2:
        raise InputError("hyper takes 2F1 and 3F2, as in hyper([a, b], [c], z)")
    upper, lower, z = split(arguments)

    def unless_ended(value: sp.Expr, *poles: sp.Expr) -> sp.Expr:
        """1 if a whole upper parameter a ≤ 0 ends the series before it meets the poles."""
        endings = [
            sp.And(at_least_zero(-a), *(at_least_zero(a - c) for c in poles))
            for a in upper
            if a.is_integer and not a.is_positive
        ]
        return by_cases((lambda: sp.S.One, sp.Or(*endings)), (lambda: value, sp.true))

    yield from (("off-poles", c if c.is_positive else unless_ended(c, c)) for c in lower)
    yield "nonnegative", unless_ended(1 - z)
    if not (1 - z).is_positive:  # at z = 1 it converges only with an excess (DLMF 16.2(iii))
        excess = sp.Add(*lower) - sp.Add(*upper)
        margin = by_cases((lambda: sp.S.One, above_zero(1 - z)), (lambda: excess, sp.true))
        yield "positive", unless_ended(sp.S.One if excess.is_positive else margin)


def _analytic(*arguments: sp.Expr) -> list[Need]:
    _, lower, z = split(arguments)
    return [("positive", value) for value in (*lower, 1 - z)]


def real_hypergeometric(*values: arb, **whole_differences: bool) -> arb:
    """The keywords are Arb's flags for the parameters of ₂F₁ that differ by whole numbers."""
    upper, lower, z = split(values)
    if not all(value.is_finite() for value in values):
        return arb.nan()
    if degrees := [-int(a.unique_fmpz()) for a in upper if a.is_integer() and a <= 0]:
        if min(degrees) > _MAX_PARAMETER:
            return z.hypgeom(upper, lower)
        return sum(_terms(upper, [*lower, arb(1)], z, min(degrees)), arb(0))
    if z == 1 and not sum(lower) > sum(upper):
        return arb.nan()
    if len(upper) == 2:
        return z.hypgeom_2f1(*upper, *lower, **whole_differences) if z <= 1 else arb.nan()
    if -1 <= z < -0.75:
        return alternating_series(upper, lower, z, ctx.prec)
    return z.hypgeom(upper, lower) if abs(z) <= 1 else arb.nan()


def _terms(upper: list[arb], lower: list[arb], z: arb, degree: int) -> list[arb]:
    """The terms of the series up to this degree. `lower` has the 1 that stands for n!."""
    terms = [arb(1)]
    for n in range(degree):
        terms.append(
            terms[-1] * z * math.prod(a + n for a in upper) / math.prod(b + n for b in lower)
        )
    return terms


def alternating_series(upper: list[arb], lower: list[arb], z: arb, bits: int) -> arb:
    """Σ tₙ zⁿ, the series of pFq, for −1 ≤ z < 0: N terms, then k steps of Euler's transformation.

    Each step has a factor |z/(1 − z)| ≤ 1/2, which leaves at most 2^−k Σ |Δᵏ tₙ| over n ≥ N.
    Count n from beyond all parameters. As a ratio of gamma functions t is then analytic in n, with
    |t′/t| ≤ C/Re n, where C = Σ |aᵢ − bᵢ|. So Cauchy's estimate on discs of radius n/2 bounds
    the rest by k! (2e)^C (1 + N) N^−k |t_N|.
    """
    lower = [*lower, arb(1)]  # for the n! in tₙ
    largest = max(float(parameter.abs_upper()) for parameter in upper + lower)
    if largest > _MAX_PARAMETER:
        return arb.nan()
    distances = (float((a - b).abs_upper()) for a, b in zip(upper, lower, strict=True))
    spread = math.ceil(sum(distances)) + 1
    steps = bits // 2 + 2 * spread
    start = 2 * steps + math.ceil(largest) + 2
    terms = _terms(upper, lower, z, start + steps)
    sums = list(accumulate(terms))[start - 1 :]  # sums[j] has start + j terms
    total = sum(math.comb(steps, j) * (-z) ** (steps - j) * sums[j] for j in range(steps + 1))
    # The sum may start one further out than 2k, which the factor 3 + N allows for.
    rest = arb.fac_ui(steps) * arb(6) ** spread * (3 + start) / arb(2 * steps) ** steps
    return total / (1 - z) ** steps + arb(0, (rest * terms[start]).abs_upper())


def _complex_hypergeometric(*values: acb) -> acb:
    """Term by term |₂F₁(a, b; c; z)| ≤ ₂F₁(|a|, |b|; Re c; |z|), for Re c > 0.

    That is used before or after Pfaff's transformation to (1 − z)^−a ₂F₁(a, c − b; c; z/(z − 1)),
    whichever has the smaller argument.
    """
    upper, lower, z = split(values)
    if len(upper) != 2:
        return z.hypgeom(upper, lower) if abs(z) < 1 else not_analytic()
    if not z.real < 1:
        return not_analytic()
    (a, b), (c,) = upper, lower
    forms = ((acb(1), b, z), ((1 - z) ** -a, c - b, 1 + 1 / (z - 1)))
    factor, second, argument = min(forms, key=lambda form: float(form[-1].abs_upper()))
    size, bound = argument.abs_upper(), not_analytic()
    if size < 0.95 and c.real > 0:
        series = size.hypgeom_2f1(a.abs_upper(), second.abs_upper(), c.real.lower())
        bound = disc(abs(factor) * series)
    return sharper(bound, lambda: z.hypgeom_2f1(a, b, c), *values)


def _in_float64(*values: np.ndarray) -> np.ndarray:
    if len(values) != 4:
        raise PrecisionError("cannot evaluate 3F2 in floating point")
    return special.hyp2f1(*values)


HYP2F1 = Function(
    "hyp2f1",
    mathematica="Hypergeometric2F1",
    latex_forms=("{}_2F_1(#1, #2; #3; #4)",),
    arity=4,
    domain=_domain,
    max_argument=MAX_SPECIAL_ARGUMENT,
    node="Hypergeometric",
    arb=real_hypergeometric,
    acb=_complex_hypergeometric,
    mpmath=lambda *values: mp.hyper(*split(values)),
    numpy=_in_float64,
    analytic=_analytic,
)
HYPER = replace(
    HYP2F1,
    name="hyper",
    mathematica=None,
    latex_forms=("{}_3F_2(#1, #2, #3; #4, #5; #6)",),
    max_arity=6,
)
