"""Where an estimator converges, how it responds to its statistics, and how to correct it.

The limit θ solves E ψ = 0. With ψ = C·f + c for the statistics f, and J = E ∂ψ/∂θ, the estimate
moves by M = −J⁻¹C times the means of f. The corrected estimate is the α and σ whose limit is the
estimate. With K = ∂E ψ/∂(α, σ) it moves by K⁻¹C times those means; for a consistent one, K = −J.
"""

import operator
from collections.abc import Iterable
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..checker.expressions.walks import differentiate
from ..errors import InputError
from ..model import Rho
from ..model.symbols import alpha, sigma
from ..theory.expectations import NoMoment
from . import statistics
from .equations import Estimator, X, Y
from .roots import find_roots, grid_around
from .rules import Rules, limit_rules, mean_equations

REACH = 30
"""Roots are sought from starts between 1/30 and 30 times the true values."""
GUARD_DIGITS = 8

_STARTS = {1: 41, 2: 9}  # for each parameter, by the number of parameters
_FEWEST_DIGITS = 10  # so that no verdict depends on the digits shown
_NEWTON_STEPS = 8
_SINGULAR = 1e-7  # a determinant, relative to the terms that it is made of
_SAME = 1e-7  # limits in float64
_OTHER = {alpha: 1.37, sigma: 1.7}  # factors that lead to a second true value


class Limit:
    """The limit at scale 1. Its matrices are mpmath's, and hold `GUARD_DIGITS` spare digits."""

    def __init__(self, estimator: Estimator, rho: Rho, shape: sp.Expr, digits: int) -> None:
        self.estimator, self.rho, self.shape = estimator, rho, shape
        self.shown_digits, self.digits = digits, max(digits, _FEWEST_DIGITS) + GUARD_DIGITS
        self.truth = {alpha: float(shape), sigma: 1.0}
        self.true_values = np.array([self.truth[target] for target in estimator.targets])
        equations = sp.Matrix(estimator.equations)
        self.means = equations.applyfunc(statistics.mean)
        slopes = sp.Matrix(
            [[differentiate(each, name) for name in estimator.parameters] for each in equations]
        )
        self.jacobian_formula = slopes.applyfunc(statistics.mean)
        with mp.workdps(self.digits):
            self.value = self._only_root()
            self.at_limit = self._substitution(self.value)
            self.jacobian = self.numbers(self.jacobian_formula)
            self.coefficients = self.numbers(estimator.coefficients)
            self.response = self.times(-(self.jacobian**-1), self.coefficients)

    def numbers(self, formula: sp.Matrix, at: dict | None = None) -> Any:
        """A formula's value, with the parameters at their limit."""
        values = {
            name: value.xreplace({alpha: self.shape})
            for name, value in (at or self.at_limit).items()
        }
        return statistics.numbers(formula, self.rho, values | {alpha: self.shape}, self.digits)

    def times(self, first: Any, *others: Any) -> Any:
        """A product of matrices, to all digits. An entry that cancels to its last digits is 0."""
        with mp.workdps(self.digits):
            product = reduce(operator.mul, others, first)
            sizes = reduce(operator.mul, (each.apply(abs) for each in others), first.apply(abs))
            for place in np.ndindex(product.rows, product.cols):
                if abs(product[place]) < self._tolerance * sizes[place]:
                    product[place] = 0
        return product

    @property
    def _tolerance(self) -> Any:
        return mp.mpf(10) ** (GUARD_DIGITS // 2 - self.digits)

    @cached_property
    def exact_values(self) -> dict[sp.Symbol, sp.Expr]:
        """α or 1 for each parameter that has this limit, whatever α is."""
        moved = self._moved[alpha]
        return {
            name: self.at_limit[name]
            for index, name in enumerate(self.estimator.parameters)
            if self.at_limit[name] in (alpha, 1) and np.isclose(moved[index], 1, _SAME, 0)
        }

    def power_means(self, power: int) -> Any:
        """The mean of this power of each statistic. Raises `NoMoment` if one is infinite."""
        powers = (statistics.mean(each**power) for each in self.estimator.statistics)
        return self.numbers(sp.Matrix(list(powers)))

    def sigma_formula(self, blocks: str) -> sp.Matrix:
        """Σ of the statistics."""
        known = sp.Matrix(self.estimator.statistics).xreplace(self.exact_values)
        return statistics.covariance(known, blocks, self.shape)

    @cached_property
    def is_consistent(self) -> bool:
        """Whether the limit is the truth: here, at another α, and at another σ."""
        is_true_here = len(self.exact_values) == len(self.value)
        return is_true_here and bool(np.allclose(self._moved[sigma], 1, _SAME, 0))

    @cached_property
    def true_slopes_formula(self) -> sp.Matrix:
        """K. The pair is σ·(U, V)^(−1/α), and F does not move with α or σ."""

        def slope(equation: sp.Expr, target: sp.Symbol) -> sp.Expr:
            speeds = {t: t if target == sigma else -t * sp.log(t) / alpha for t in (X, Y)}
            return statistics.mean(sum(differentiate(equation, t) * speeds[t] for t in speeds))

        equations, targets = self.estimator.equations, self.estimator.targets
        return sp.Matrix([[slope(each, target) for target in targets] for each in equations])

    @cached_property
    def obstacle(self) -> str | None:
        """Why no function of the estimates is consistent, if none is."""
        for other in (alpha, sigma):
            if other in self.estimator.targets:
                continue
            if not np.allclose(self._moved[other], self._ratios, _SAME, 0):
                return f"the limit depends on {other}, which no parameter estimates"
        if not self.is_consistent and self._is_singular(self.true_slopes_formula, self.at_limit):
            return "the limit does not determine the true values"
        return None

    @cached_property
    def corrected_response(self) -> Any:
        """K⁻¹C, or None where there is an `obstacle`."""
        if self.is_consistent:
            return self.response
        if self.obstacle:
            return None
        with mp.workdps(self.digits):
            return self.times(self.numbers(self.true_slopes_formula) ** -1, self.coefficients)

    def correction(self) -> list[str]:
        """For each parameter, the corrected estimate as a formula, where it has a simple one."""
        estimator, lines = self.estimator, []
        names = dict(zip(estimator.targets, estimator.parameters, strict=True))
        shown = partial(mp.nstr, n=self.shown_digits)
        for index, (target, name) in enumerate(names.items()):
            ratio, moved = self._ratios[index], {t: self._moved[t][index] for t in _OTHER}
            with mp.workdps(self.digits):
                shape = mp.mpf(sp.N(self.shape, self.digits))
                factor = (shape if target == alpha else 1) / self.value[index]
                if np.allclose([moved[alpha], moved[sigma]], ratio, _SAME, 0):
                    rule = str(name) if name in self.exact_values else f"{shown(factor)}*{name}"
                elif target == sigma and np.allclose(
                    [moved[alpha] ** _OTHER[alpha], moved[sigma]], ratio, _SAME, 0
                ):
                    rule = f"{shown(factor**shape)}^(1/alpha)*{name}"
                else:
                    rule = "the value for which the limit equals the estimate"
            lines.append(f"{target} = {rule}")
        return lines

    def solve(self, rules: Rules, truth: dict, start: np.ndarray) -> np.ndarray:
        """The root next to `start` under other laws, in float64; NaN without one."""
        roots = find_roots(self._float_means(rules, truth), start[:, None])
        return roots[0] if roots else np.full(len(start), np.nan)

    def corrected(self, estimates: np.ndarray) -> np.ndarray:
        """The true values that have these estimates as their limit; NaN without any."""
        targets, at_zero = self.estimator.targets, float(self.rho.rho0)

        def means(candidates: np.ndarray) -> np.ndarray:
            truth = self.truth | dict(zip(targets, candidates, strict=True))
            points = np.broadcast_to(estimates[:, None], candidates.shape)
            return mean_equations(self.estimator, limit_rules(self.rho), at_zero, truth, points)

        roots = find_roots(means, (estimates / self._ratios)[:, None])
        return roots[0] if roots else np.full(len(estimates), np.nan)

    @property
    def floats(self) -> np.ndarray:
        return np.array([float(each) for each in self.value])

    @cached_property
    def _ratios(self) -> np.ndarray:
        """The limit over the truth, by the same rules as `_moved`, so that their errors cancel."""
        return self.solve(limit_rules(self.rho), self.truth, self.floats) / self.true_values

    @cached_property
    def _moved(self) -> dict[sp.Symbol, np.ndarray]:
        """The limit over the truth at another α, and at another σ."""
        ratios = {}
        for symbol, factor in _OTHER.items():
            truth = self.truth | {symbol: factor * self.truth[symbol]}
            values = np.array([truth[target] for target in self.estimator.targets])
            start = self.floats * values / self.true_values
            ratios[symbol] = self.solve(limit_rules(self.rho), truth, start) / values
        return ratios

    def _float_means(self, rules: Rules, truth: dict) -> Any:
        return partial(mean_equations, self.estimator, rules, float(self.rho.rho0), truth)

    def _only_root(self) -> list[Any]:
        starts = grid_around(self.true_values, REACH, _STARTS[len(self.true_values)])
        if self._is_singular_everywhere():
            raise InputError("J is singular: the equations do not determine every parameter")
        means = self._float_means(limit_rules(self.rho), self.truth)
        roots: list[list[Any]] = []
        missing = None
        for guess in find_roots(means, starts) or [self.true_values]:
            try:
                root = self._refine(guess)
            except NoMoment as error:  # a rule of finite reach gives a value to any mean
                missing = error
                continue
            if root and not any(mp.norm(mp.matrix(root) - mp.matrix(r)) < _SAME for r in roots):
                roots.append(root)
        if len(roots) > 1:
            found = "; ".join(map(self.estimator.describe, roots[:4]))
            raise InputError(f"the equations have several roots, so no limit is defined: {found}")
        if not roots and missing:
            raise InputError(f"at alpha = {self.shape} an equation has no mean: {missing}")
        if not roots:
            raise InputError(
                f"the equations' means have no root from 1/{REACH} to {REACH} times the true "
                "values; check the signs and constants"
            )
        return roots[0]

    def _refine(self, guess: np.ndarray) -> list[Any] | None:
        """Newton's method to all digits, if it converges from here as at a simple root."""
        point = mp.matrix(guess.tolist())
        for _ in range(_NEWTON_STEPS):
            at = self._substitution(point)
            means = self.numbers(self.means, at)
            if self._is_singular(self.jacobian_formula, at):
                if mp.norm(means) < _SINGULAR:
                    root = self.estimator.describe(point)
                    raise InputError(f"J is singular at the root {root}, so no variance is finite")
                return None
            step = self.numbers(self.jacobian_formula, at) ** -1 * means
            point -= step
            if min(point) <= 0:
                return None
            size = max(abs(change / value) for change, value in zip(step, point, strict=True))
            if size < self._tolerance:
                return list(point)
        return None

    def _substitution(self, point: Iterable[Any]) -> dict[sp.Symbol, sp.Expr]:
        """Exact numbers for the parameters: α or 1 where the point is that to all digits."""
        values = {}
        names, targets = self.estimator.parameters, self.estimator.targets
        for name, target, value in zip(names, targets, point, strict=True):
            true = alpha if target == alpha else sp.S.One
            error = value / mp.mpf(sp.N(true.subs(alpha, self.shape), self.digits)) - 1
            is_true = abs(error) < self._tolerance
            values[name] = true if is_true else sp.Rational(mp.nstr(value, self.digits))
        return values

    def _is_singular(self, formula: sp.Matrix, at: dict) -> bool:
        """Whether the determinant vanishes: beside its terms, or beside its value close by."""
        matrix = self.numbers(formula, at)
        nearby = {name: value * sp.Rational(99, 100) for name, value in at.items()}
        try:
            size = abs(mp.det(self.numbers(formula, nearby)))
        except NoMoment:
            size = 0
        if matrix.rows == 2:
            size = max(size, abs(matrix[0, 0] * matrix[1, 1]))
        return bool(abs(mp.det(matrix)) <= _SINGULAR * size)

    def _is_singular_everywhere(self) -> bool:
        """Dependent equations have a curve of roots, on which Newton's method cannot settle."""
        points = [self.true_values * factor for factor in (0.83, 1.21)]
        try:
            return all(
                self._is_singular(self.jacobian_formula, self._substitution(map(mp.mpf, point)))
                for point in points
            )
        except NoMoment:
            return False
