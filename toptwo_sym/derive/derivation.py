"""The theory of an estimator at one ρ and α, with what was checked and what was not."""

from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..checker.expressions.parsing import exact_number
from ..decimals import rounding_to
from ..errors import InputError, choose
from ..model import Rho, parse_rho
from ..symbolic.bias import mori_first_order
from ..theory.expectations import NeedsSimulation, NoMoment
from .bias import response_to
from .equations import BLOCKS, Estimator
from .limit import REACH, Limit

if TYPE_CHECKING:
    from .checks import Check

MAX_DIGITS = 40
MEASURED_DIGITS = 4
SHAPES = sp.Rational(1, 10), 100

Vector = list[Decimal]
Matrix = list[Vector]


@dataclass(eq=False)
class Derivation:
    """Results at scale 1, in the order of the parameters. Covariances are k times their limits.

    Args:
        theory: the limit problem that was solved.
        limit: the limit of each estimate.
        is_consistent: whether each tends to what it is meant to estimate.
        correction: what makes the estimates consistent, as text.
        response: the response of the estimates to the means of the statistics.
        sigma: the covariance of those means, for each kind of blocks.
        covariance: that of the estimates, likewise.
        standard_error: the error of a covariance that had to be simulated.
        corrected_covariance: the covariance after the correction.
        bias: the coefficient of 1/r in the bias in the Mori model, if it was derived.
        checks: the comparisons with simulation.
        notes: remarks, such as what was not derived.
    """

    theory: Limit = field(repr=False)
    limit: Vector
    is_consistent: bool
    correction: list[str]
    """Consistent estimates in terms of the estimator's own; empty if none is needed or exists."""
    response: Matrix
    """M: how the estimates move with the means of `estimator.statistics`."""
    sigma: dict[str, Matrix] = field(default_factory=dict)
    """Σ of those statistics, by the kind of blocks."""
    covariance: dict[str, Matrix] = field(default_factory=dict)
    standard_error: dict[str, Matrix] = field(default_factory=dict)
    """Of each covariance that no formula covers, and that was measured."""
    corrected_covariance: dict[str, Matrix] = field(default_factory=dict)
    bias: Vector | None = None
    """r times the first-order bias of the corrected estimates in Mori's series with this ρ."""
    checks: list["Check"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was not derived or not examined."""

    @property
    def estimator(self) -> Estimator:
        return self.theory.estimator

    def least_amse(self, blocks: str) -> list[tuple[float, float] | None]:
        """For each parameter, the factors in the best r = c·n^(1/3) and its AMSE = d·n^(−2/3).

        The AMSE is V·r/n + (b/r)². Where b is 0, the first order has no best r.
        """
        if self.bias is None or blocks not in self.corrected_covariance:
            return []
        variances = np.array(self.corrected_covariance[blocks], float).diagonal().tolist()
        optima: list[tuple[float, float] | None] = []
        for variance, bias in zip(variances, map(float, self.bias), strict=True):
            size = (2 * bias**2 / variance) ** (1 / 3) if variance > 0 else 0
            optima.append((size, 1.5 * variance * size) if size else None)
        return optima

    def corrected(self, estimates: dict[str, float]) -> dict[str, float]:
        """Consistent estimates of alpha and sigma, from what `fit_equations` returns."""
        if self.theory.obstacle:
            raise InputError(f"there is no correction, since {self.theory.obstacle}")
        values = np.array([estimates[str(name)] for name in self.estimator.parameters])
        truth = values if self.is_consistent else self.theory.corrected(values)
        if not np.isfinite(truth).all():
            raise InputError("no true values were found that have these estimates as their limit")
        return dict(zip(map(str, self.estimator.targets), truth.tolist(), strict=True))


def derive(
    estimator: Estimator,
    rho: "str | Rho" = "iid",
    alpha: Any = 1,
    *,
    blocks: str | None = None,
    digits: int = 10,
    simulate: bool = True,
    seed: int = 0,
) -> Derivation:
    """The limit, correction, covariance and bias, for both kinds of `blocks` unless one is named.

    Args:
        estimator: the estimating equations.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        alpha: the Fréchet shape α.
        blocks: `disjoint` or `sliding`.
        digits: how many significant digits to compute.
        simulate: whether to check each result by Monte Carlo.
        seed: the seed of the random numbers.

    >>> spacing = Estimator("spacing", {"a": "alpha"}, ["log(X/Y) - 1/a"])
    >>> derive(spacing, alpha=3, digits=3, simulate=False).covariance["disjoint"]
    [[Decimal('9.00')]]
    """
    kinds = BLOCKS if blocks is None else (choose("kind of blocks", blocks, BLOCKS),)
    member, shape = checked_setting(rho, alpha, digits, seed)
    try:
        limit = Limit(estimator, member, shape, digits)
        needs_correction = not (limit.is_consistent or limit.obstacle)
        result = Derivation(
            limit,
            _vector(limit.value, digits),
            limit.is_consistent,
            limit.correction() if needs_correction else [],
            _matrix(limit.response, digits),
        )
        exact = {kind: _derive_covariance(result, kind, simulate) for kind in kinds}
        _derive_bias(result)
    except InputError as error:
        raise InputError(f"estimator {estimator.name}: {error}") from None
    if simulate:
        _simulate(result, exact, seed)
    else:
        result.notes.append("nothing was checked by simulation")
    result.notes.append(
        f"roots were sought from 1/{REACH} to {REACH} times the true values; consistency was "
        "tried for this rho, at two values of alpha and of sigma; the regularity conditions of "
        "the limit theorem are assumed"
    )
    return result


def checked_setting(rho: "str | Rho", alpha: Any, digits: int, seed: int) -> tuple[Rho, sp.Expr]:
    shape = exact_number(alpha, "alpha")
    if not SHAPES[0] <= shape <= SHAPES[1]:
        raise InputError(f"alpha must be from 0.1 to 100 for an estimator of your own, not {alpha}")
    if not isinstance(digits, int | np.integer) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits}")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"the seed must be a whole number of at least 0, not {seed}")
    return parse_rho(rho), shape


def _derive_covariance(result: Derivation, blocks: str, will_simulate: bool) -> Any:
    """Store M Σ Mᵀ and return it, or return None where it has to be measured."""
    limit, digits = result.theory, result.theory.shown_digits
    try:
        limit.power_means(2)  # first, since a simulation would give any variance a finite value
        sigma = limit.numbers(limit.sigma_formula(blocks))
    except NoMoment as error:
        raise InputError(f"the variance is infinite, since {error}") from None
    except NeedsSimulation as error:
        outcome = "is measured" if will_simulate else "needs the simulation"
        result.notes.append(f"the {blocks} covariance {outcome}: {error}")
        return None
    covariance = limit.times(limit.response, sigma, limit.response.T)
    result.sigma[blocks] = _matrix(sigma, digits)
    result.covariance[blocks] = _matrix(covariance, digits)
    if (response := limit.corrected_response) is not None:
        corrected = limit.times(response, sigma, response.T)
        result.corrected_covariance[blocks] = _matrix(corrected, digits)
    return covariance.tolist()


def _derive_bias(result: Derivation) -> None:
    limit = result.theory
    if limit.obstacle:
        result.notes.append(f"there is no correction, bias or AMSE, since {limit.obstacle}")
        return
    try:
        result.bias = _vector(response_to(limit, mori_first_order), limit.shown_digits)
    except (NeedsSimulation, NoMoment) as error:
        result.notes.append(f"the bias and the AMSE are not derived: {error}")


def _simulate(result: Derivation, covariances: dict[str, Any], seed: int) -> None:
    from . import checks, simulation

    limit = result.theory
    try:
        for blocks, covariance in covariances.items():
            simulated = simulation.fluctuations(limit, blocks, seed)
            result.checks += checks.check_fluctuations(limit, blocks, covariance, simulated)
            if covariance is None:
                _store_measured(result, blocks, simulated.covariance(list(range(len(limit.value)))))
        if result.bias is not None:
            result.checks += checks.check_bias(limit, result.bias, seed)
    except InputError as error:
        result.notes.append(f"the simulation ended early: {error}")
    if not checks.has_fourth_moments(limit):
        result.notes.append(
            "a statistic has no fourth moment, so a simulated variance and its standard error "
            "tend to be too low"
        )


def _store_measured(result: Derivation, blocks: str, measured: Any) -> None:
    limit, covariance = result.theory, mp.matrix(measured.value.tolist())
    result.covariance[blocks] = _matrix(covariance, MEASURED_DIGITS)
    result.standard_error[blocks] = _matrix(measured.standard_error, 2)
    if not limit.obstacle:
        slopes = -(limit.numbers(limit.true_slopes_formula) ** -1) * limit.jacobian
        corrected = slopes * covariance * slopes.T
        result.corrected_covariance[blocks] = _matrix(corrected, MEASURED_DIGITS)


def _vector(values: Any, digits: int) -> Vector:
    with mp.workdps(digits + 10), localcontext(rounding_to(digits)):
        texts = (mp.nstr(mp.mpf(value), digits + 5) for value in values)
        return [Decimal(f"{Decimal(text):.{digits - 1}e}") or Decimal(0) for text in texts]


def _matrix(values: Any, digits: int) -> Matrix:
    return [_vector(row, digits) for row in values.tolist()]
