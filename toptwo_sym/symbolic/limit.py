"""Where the estimator converges, and how it responds to its empirical moments (Section 3)."""

from functools import cache

import sympy as sp

from ..checker.expressions.nodes import Root
from ..checker.prover.monomials import separate
from ..model.likelihood import FUNCTIONS_OF, MOMENT_FUNCTIONS, MomentFunction, log_likelihood
from ..model.symbols import alpha, rho0, sigma, varpi, x, y
from .moments import moment
from .rules import Monomial

SHAPE, SCALE_POWER = sp.symbols("a t", positive=True)  # the candidate α, and σ^α
LOG_MEANS = {rank: sp.Dummy(f"ell{rank}") for rank in (1, 2)}  # of log X and log Y
POWER_MEANS = sp.symbols("m:3", cls=sp.Dummy)  # of Y^−a log(Y)^n; of X for the max-only fit


def _terms(rank: int, *variables: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """A derivative of the log-likelihood, as {mean of a moment function: coefficient}."""
    derivative = log_likelihood(rank).diff(*variables).subs(alpha, SHAPE)
    derivative = sp.expand(derivative.subs(sigma, SCALE_POWER ** (1 / SHAPE)), force=True)
    terms: dict[sp.Expr, sp.Expr] = {}
    for monomial, coefficient in separate(derivative, x, y).items():
        power, logs, _ = Monomial.read(monomial, y if monomial.has(y) else x)
        mean = POWER_MEANS[logs] if power else LOG_MEANS[1 + monomial.has(y)] if logs else 1
        terms[mean] = coefficient
    return terms


@cache
def mean_derivative(rank: int, *variables: sp.Symbol) -> sp.Expr:
    """A derivative of the mean log-likelihood, in `LOG_MEANS` and `POWER_MEANS`."""
    return sp.Add(*(mean * factor for mean, factor in _terms(rank, *variables).items()))


@cache
def best_scale_power(rank: int) -> sp.Expr:
    """σ^α where the expected score in σ vanishes; that score is linear in σ^α."""
    score = sp.expand(mean_derivative(rank, sigma) * SCALE_POWER ** (1 / SHAPE))
    return -score.coeff(SCALE_POWER, 0) / score.coeff(SCALE_POWER, 1)


def limit_means(rank: int, ratio: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The values of the placeholders when the candidate shape is `ratio` times the true one."""
    values = {mean: moment(MomentFunction(r, sp.S.Zero, 1)) for r, mean in LOG_MEANS.items()}
    values |= {m: moment(MomentFunction(rank, ratio, n)) for n, m in enumerate(POWER_MEANS)}
    return values | {SHAPE: ratio * alpha}


@cache
def limit_score(ratio: sp.Expr = varpi, rank: int = 2) -> sp.Expr:
    """Π of (3.6): the profiled expected score at `ratio` times the true shape, times α/rank.

    Args:
        ratio: the argument of Π, a shape over the true shape.
        rank: 2 for the top-two estimator, 1 for that of the maxima.
    """
    profiled = sp.expand(mean_derivative(rank, alpha).subs(SCALE_POWER, best_scale_power(rank)))
    terms = sp.Add.make_args(profiled)
    return sp.Add(*(term.xreplace(limit_means(rank, ratio)) * alpha / rank for term in terms))


@cache
def shape_ratio(at_zero: sp.Expr = rho0) -> sp.Expr:
    """ϖ of (3.8), the zero of Π: exactly 1 where that solves it, and a `Root` otherwise.

    Args:
        at_zero: ρ₀, a number or a symbol.
    """
    if sp.expand(limit_score(sp.S.One).subs(rho0, at_zero)) == 0:
        return sp.S.One
    return Root.of(
        limit_score().xreplace({rho0: at_zero}), varpi, sp.Rational(9, 10), sp.Rational(11, 10)
    )


@cache
def shape_ratio_slope() -> sp.Expr:
    """dϖ/dρ₀, by the implicit function theorem."""
    return -limit_score().diff(rho0) / limit_score().diff(varpi)


def _limit_ratio(rank: int) -> sp.Expr:
    if rank == 1 and sp.expand(limit_score(sp.S.One, 1)) != 0:
        raise AssertionError("the max-only estimator should be consistent")
    return varpi if rank == 2 else sp.S.One


@cache
def limit_scale(rank: int = 2) -> sp.Expr:
    """s₁ of (3.13).

    Args:
        rank: 2 for the top-two estimator, 1 for that of the maxima.
    """
    return (best_scale_power(rank) ** (1 / SHAPE)).xreplace(limit_means(rank, _limit_ratio(rank)))


@cache
def score_slopes(rank: int) -> tuple[sp.Matrix, sp.Matrix]:
    """The derivatives of the scores in (α, log σ), and in the means of the moment functions."""
    parameters = (alpha, sigma)
    unit = sp.diag(1, SCALE_POWER ** (1 / SHAPE))
    functions = [MOMENT_FUNCTIONS[i] for i in FUNCTIONS_OF["top-two" if rank == 2 else "max"]]
    means = [POWER_MEANS[f.logs] if f.power else LOG_MEANS[f.rank] for f in functions]
    coefficients = unit * sp.Matrix([mean_derivative(rank, a) for a in parameters]).jacobian(means)
    hessian = (
        unit
        * sp.Matrix(2, 2, lambda i, j: mean_derivative(rank, parameters[i], parameters[j]))
        * unit
    )
    return hessian, coefficients


@cache
def log_scale_sensitivity(rank: int) -> sp.Matrix:
    """d(α̂, log σ̂)/d(means) = −(expected Hessian)⁻¹ · (the scores' coefficients)."""
    hessian, coefficients = score_slopes(rank)

    def at_limit(entry: sp.Expr) -> sp.Expr:
        entry = sp.expand(entry).xreplace({sp.log(SCALE_POWER): log_t})
        return entry.xreplace({SCALE_POWER: best_scale_power(rank)})

    log_t = sp.Dummy()
    (a, b), (c, d) = hessian.applyfunc(at_limit).tolist()
    response = sp.Matrix([[-d, b], [c, -a]]) * coefficients.applyfunc(at_limit)
    determinant = sp.factor(a * d - b * c)
    result = response.applyfunc(lambda entry: sp.factor(entry) / determinant)
    return result.xreplace({log_t: sp.log(best_scale_power(rank))})


@cache
def sensitivity(rank: int = 2) -> sp.ImmutableMatrix:
    """M of Theorem 3.8 for rank 2, and the max-only M for rank 1.

    Args:
        rank: 2 for the top-two estimator, 1 for that of the maxima.
    """
    matrix = log_scale_sensitivity(rank).xreplace(limit_means(rank, _limit_ratio(rank)))
    return sp.ImmutableMatrix(sp.diag(1, limit_scale(rank)) * matrix)


def correction_jacobian(rank: int = 2) -> sp.Matrix:
    """The derivative in (α̂, log σ̂) of the correction (3.20), which undoes the limit."""
    ratio, log_scale = _limit_ratio(rank), sp.Dummy()
    scale_power = sp.Dummy(positive=True)  # s₁^α₁, a function of ρ₀ alone
    correction = sp.Matrix([SHAPE / ratio, log_scale - sp.log(scale_power) / SHAPE])
    return correction.jacobian([SHAPE, log_scale]).subs(scale_power, best_scale_power(rank))


@cache
def corrected_sensitivity(rank: int = 2) -> sp.ImmutableMatrix:
    """M^bc of (3.22), by the delta method.

    Args:
        rank: 2 for the top-two estimator, 1 for that of the maxima.
    """
    matrix = (correction_jacobian(rank) * log_scale_sensitivity(rank)).applyfunc(sp.factor)
    return sp.ImmutableMatrix(matrix.xreplace(limit_means(rank, _limit_ratio(rank))))
