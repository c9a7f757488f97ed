"""Where the estimator converges, and how it responds to its empirical moments (Section 3)."""

from functools import cache

import sympy as sp

from ..formula.nodes import Root
from ..model.likelihood import FUNCTIONS_OF, MOMENT_FUNCTIONS, MomentFunction, log_likelihood
from ..model.symbols import alpha, rho0, sigma, varpi, x, y
from .moments import moment
from .rules import Monomial, separate

_shape, _scale_power = sp.symbols("a t", positive=True)  # the candidate α, and σ^α
_LOG_MEANS = {rank: sp.Dummy() for rank in (1, 2)}
_POWER_MEANS = sp.symbols("m:3", cls=sp.Dummy)


def _terms(rank: int, *variables: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """A derivative of the log-likelihood, as {mean of a moment function: coefficient}."""
    derivative = log_likelihood(rank).diff(*variables).subs(alpha, _shape)
    derivative = sp.expand(derivative.subs(sigma, _scale_power ** (1 / _shape)), force=True)
    terms: dict[sp.Expr, sp.Expr] = {}
    for monomial, coefficient in separate(derivative, x, y).items():
        power, logs, _ = Monomial.read(monomial, y if monomial.has(y) else x)
        mean = _POWER_MEANS[logs] if power else _LOG_MEANS[1 + monomial.has(y)] if logs else 1
        terms[mean] = coefficient
    return terms


@cache
def _expected(rank: int, *variables: sp.Symbol) -> sp.Expr:
    return sp.Add(*(mean * factor for mean, factor in _terms(rank, *variables).items()))


@cache
def _best_scale_power(rank: int) -> sp.Expr:
    """σ^α where the expected score in σ vanishes; that score is linear in σ^α."""
    score = sp.expand(_expected(rank, sigma) * _scale_power ** (1 / _shape))
    return -score.coeff(_scale_power, 0) / score.coeff(_scale_power, 1)


def _means(rank: int, ratio: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The values of the placeholders when the candidate shape is `ratio` times the true one."""
    values = {mean: moment(MomentFunction(r, sp.S.Zero, 1)) for r, mean in _LOG_MEANS.items()}
    values |= {m: moment(MomentFunction(rank, ratio, n)) for n, m in enumerate(_POWER_MEANS)}
    return values | {_shape: ratio * alpha}


@cache
def limit_score(ratio: sp.Expr = varpi, rank: int = 2) -> sp.Expr:
    """Π of (3.6): the profiled expected score at `ratio` times the true shape, times α/rank."""
    profiled = sp.expand(_expected(rank, alpha).subs(_scale_power, _best_scale_power(rank)))
    terms = sp.Add.make_args(profiled)
    return sp.Add(*(term.xreplace(_means(rank, ratio)) * alpha / rank for term in terms))


@cache
def shape_ratio(at_zero: sp.Expr = rho0) -> sp.Expr:
    """ϖ of (3.8), the zero of Π: exactly 1 where that solves it, and a `Root` otherwise."""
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
    """s₁ of (3.13)."""
    return (_best_scale_power(rank) ** (1 / _shape)).xreplace(_means(rank, _limit_ratio(rank)))


@cache
def _log_scale_sensitivity(rank: int) -> sp.Matrix:
    """d(α̂, log σ̂)/d(means) = −(expected Hessian)⁻¹ · (the scores' coefficients)."""
    parameters = (alpha, sigma)
    unit = sp.diag(1, _scale_power ** (1 / _shape))
    functions = [MOMENT_FUNCTIONS[i] for i in FUNCTIONS_OF["top-two" if rank == 2 else "max"]]
    means = [_POWER_MEANS[f.logs] if f.power else _LOG_MEANS[f.rank] for f in functions]
    coefficients = unit * sp.Matrix([_expected(rank, a) for a in parameters]).jacobian(means)
    hessian = (
        unit * sp.Matrix(2, 2, lambda i, j: _expected(rank, parameters[i], parameters[j])) * unit
    )

    def at_limit(entry: sp.Expr) -> sp.Expr:
        entry = sp.expand(entry).xreplace({sp.log(_scale_power): log_t})
        return entry.xreplace({_scale_power: _best_scale_power(rank)})

    log_t = sp.Dummy()
    (a, b), (c, d) = hessian.applyfunc(at_limit).tolist()
    response = sp.Matrix([[-d, b], [c, -a]]) * coefficients.applyfunc(at_limit)
    determinant = sp.factor(a * d - b * c)
    result = response.applyfunc(lambda entry: sp.factor(entry) / determinant)
    return result.xreplace({log_t: sp.log(_best_scale_power(rank))})


@cache
def sensitivity(rank: int = 2) -> sp.ImmutableMatrix:
    """M of Theorem 3.8 for rank 2, and the max-only M for rank 1."""
    matrix = _log_scale_sensitivity(rank).xreplace(_means(rank, _limit_ratio(rank)))
    return sp.ImmutableMatrix(sp.diag(1, limit_scale(rank)) * matrix)


@cache
def corrected_sensitivity(rank: int = 2) -> sp.ImmutableMatrix:
    """M^bc of (3.22): the delta method for the correction (3.20), which undoes the limit."""
    ratio, log_scale = _limit_ratio(rank), sp.Dummy()
    scale_power = sp.Dummy(positive=True)  # s₁^α₁, a function of ρ₀ alone
    correction = sp.Matrix([_shape / ratio, log_scale - sp.log(scale_power) / _shape])
    jacobian = correction.jacobian([_shape, log_scale]).subs(scale_power, _best_scale_power(rank))
    matrix = (jacobian * _log_scale_sensitivity(rank)).applyfunc(sp.factor)
    return sp.ImmutableMatrix(matrix.xreplace(_means(rank, ratio)))
