"""The bias and the noise of π̂(1), and how the corrected estimator responds to them.

Two blocks that are not neighbours are independent, so the mean of π̂(1) is one integral of the
exact laws. Its noise is that of a mean over blocks, so Hoeffding's formula gives its variance and
its covariance with the fit.
"""

from functools import cache
from itertools import product

import sympy as sp

from ..model.clusters import Statistic, excess, influence, overlap, share
from ..model.laws import mori_survival, survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import alpha, block_size, rho, rho0, u, v, varpi, z
from .bias import mori_first_order
from .limit import shape_ratio_slope
from .moments import power_moment
from .rules import gamma_integral


@cache
def pi_hat_bias() -> sp.Expr:
    """The limit of r′(E π̂(1) − ρ₀) in Example 4.12, from 4 ∫ P(U < v ≤ V) dP(U′ ≤ v)."""
    one, density = survival(2, v) - survival(1, v), -survival(1, v).diff(v)
    moved_one = mori_first_order(2) - mori_first_order(1)
    moved_density = -mori_first_order(1).diff(v)
    return sp.expand(4 * gamma_integral(moved_one * density + one * moved_density, v))


@cache
def finite_pi_hat_bias() -> sp.Expr:
    """E π̂(1) − ρ₀ at the block size `r` itself, by Euler's beta integral."""
    t, r = sp.Dummy("t", positive=True), block_size
    maximum, second = (mori_survival(rank, t) for rank in (1, 2))

    def reduced(law: sp.Expr) -> sp.Expr:  # the law over (1 − t)^(r−1)
        powers = (power for power in law.atoms(sp.Pow) if power.exp.has(r))
        return sp.cancel(
            law.xreplace({power: power.base ** (power.exp - r + 1) for power in powers})
        )

    polynomial = sp.Poly(-4 * reduced(second - maximum) * reduced(maximum.diff(t)), t)
    mean = sum(c * sp.factorial(j) / sp.rf(2 * r - 1, j + 1) for (j,), c in polynomial.terms())
    return sp.factor(mean - rho0)


def _side(low: Statistic, high: Statistic, shared: sp.Expr) -> sp.Expr:
    """Hoeffding's integrand at the levels zv ≤ v, integrated over v."""
    slopes = low.function.diff(v).subs(v, u) * high.function.diff(v)
    integrand = (v * slopes * excess(low, high, shared)).subs(u, z * v)
    return gamma_integral(sp.expand_power_base(sp.expand_log(integrand)), v)


def _kernel(first: Statistic, second: Statistic, shared: sp.Expr) -> sp.Expr:
    return _side(first, second, shared) + _side(second, first, shared)


@cache
def pi_hat_variance() -> sp.Expr:
    """The limit variance of √k′ π̂(1): a polynomial in ρ₀, and an integral against ρ₀ − ρ."""
    one = sp.S.One
    kernel = sp.Add(*(_kernel(a, b, one) for a, b in product(influence(one), repeat=2)))
    flat = kernel.xreplace({rho(z): rho0})
    fractions = sp.apart(sp.cancel(flat), z)
    closed = sum(map(_over_unit, sp.Add.make_args(fractions)))
    weight = sp.factor(kernel.xreplace({rho(z): rho0 - 1}) - flat)  # the kernel is linear in ρ
    return sp.expand(closed) + sp.Integral(weight * (rho0 - rho(z)), (z, 0, 1))


def _over_unit(fraction: sp.Expr) -> sp.Expr:
    """The integral over (0, 1) of c·(a + bz)ⁿ, for n ≠ −1."""
    base, power = fraction.as_independent(z)[1].as_base_exp()
    antiderivative = fraction * base / ((power + 1) * base.diff(z))
    return antiderivative.subs(z, 1) - antiderivative.subs(z, 0)


@cache
def pi_hat_covariance(index: int) -> sp.Expr:
    """Cov(fᵢ of one block, what another adds to π̂(1)) at α = 1, in `share` and `overlap`.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
    """
    rank, power, logs = MOMENT_FUNCTIONS[index]
    fitted = Statistic(v**power * (-sp.log(v)) ** logs, rank, sp.S.One)
    return sp.Integral(sum(_kernel(fitted, term, overlap) for term in influence(share)), (z, 0, 1))


@cache
def rho0_response(row: int) -> sp.Expr:
    """The derivative in ρ̂₀ of the corrected shape (1) or log scale (2) of (3.20), at the limit.

    Args:
        row: 1 for the shape, 2 for the log scale.
    """
    raw_shape = sp.Dummy(positive=True)
    corrected = (raw_shape / varpi, sp.log(power_moment(2, varpi) / 2) / raw_shape)[row - 1]
    slope = corrected.diff(rho0) + corrected.diff(varpi) * shape_ratio_slope()
    return slope.xreplace({raw_shape: alpha * varpi})
