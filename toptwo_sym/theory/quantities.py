"""The named quantities, assembled from the primitives that each route provides."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import sympy as sp

from ..errors import InputError, choose
from ..model.likelihood import FUNCTIONS_OF, MOMENT_FUNCTIONS
from ..model.symbols import alpha, block_size, rho1, sample_size, second_order, tau_bar, varpi, y
from .primitives import placeholder

ESTIMATORS = ("top-two", "max", "all-block-maxima")


class Variant(NamedTuple):
    """The choices that select a formula, as opposed to the numbers that enter it."""

    estimator: str = "top-two"
    blocks: str = "sliding"
    order: int = 0


class Quantity(NamedTuple):
    summary: str
    build: Callable[[Variant], sp.Basic]
    estimators: tuple[str, ...] = ESTIMATORS
    iid_only: bool = False


def _over_functions(name: str, variant: Variant) -> sp.Matrix:
    return sp.Matrix([placeholder(name, i) for i in FUNCTIONS_OF[variant.estimator]])


def _moments(variant: Variant) -> sp.Matrix:
    functions = (MOMENT_FUNCTIONS[i] for i in FUNCTIONS_OF[variant.estimator])
    return sp.Matrix([placeholder("moment", *function) for function in functions])


def _sensitivity(name: str, variant: Variant) -> sp.Matrix:
    name = name if variant.estimator == "top-two" else "M_max"
    columns = len(FUNCTIONS_OF[variant.estimator])
    return sp.Matrix(2, columns, lambda i, j: placeholder(name, i + 1, j + 1))


def _sigma(variant: Variant) -> sp.Matrix:
    blocks = "all" if variant.estimator == "all-block-maxima" else variant.blocks
    indices = FUNCTIONS_OF[variant.estimator]
    return sp.Matrix(
        [[placeholder(f"sigma_{blocks}", *sorted((i, j))) for j in indices] for i in indices]
    )


def _covariance(variant: Variant) -> sp.Matrix:
    response = _sensitivity("M_bc", variant)
    return _sandwich(response, _sigma(variant))


def _sandwich(response: sp.Matrix, inner: sp.Matrix) -> sp.Matrix:
    product = response * inner * response.T
    return sp.Matrix(*product.shape, lambda i, j: product[min(i, j), max(i, j)])


def _joint_covariance(variant: Variant) -> sp.Matrix:
    response = sp.zeros(4, 6)
    for row, estimator in ((0, "top-two"), (2, "max")):
        own = _sensitivity("M_bc", Variant(estimator))
        for column, index in enumerate(FUNCTIONS_OF[estimator]):
            response[row : row + 2, index - 1] = own[:, column]
    return _sandwich(response, _sigma(variant._replace(estimator="both")))


def _iid_bias(variant: Variant) -> sp.Matrix:
    """Remark 5.5, with A(a_r) = c·α·r^−τ̄ and λ₃ = 0."""
    rate = second_order * alpha * block_size**-tau_bar
    moments = _over_functions("Lambda1", variant) / (block_size * alpha)
    moments += _over_functions("Lambda2", variant) * rate / alpha**2
    return _sensitivity("M_bc", variant) * moments


def _mori_bias(variant: Variant) -> sp.Matrix:
    return _sensitivity("M_bc", variant) * _over_functions("mori_bias", variant) / block_size


def _amse(bias: Callable[[Variant], sp.Matrix]) -> Callable[[Variant], sp.Matrix]:
    def build(variant: Variant) -> sp.Matrix:
        variance = _covariance(variant).diagonal().T * block_size / sample_size
        return variance + bias(variant).applyfunc(lambda entry: entry**2)

    return build


def _upsilon(variant: Variant) -> sp.Expr:
    return (-alpha) ** variant.order * placeholder("moment", 2, y, variant.order)


_WITH_BOTH = (*ESTIMATORS, "both")
_BLOCKWISE = ("top-two", "max")

QUANTITIES = {
    "varpi": Quantity("ϖ of (3.8)", lambda _: varpi),
    "varpi-slope": Quantity("dϖ/dρ₀", lambda _: placeholder("varpi_slope")),
    "alpha1": Quantity("α₁ of (3.9)", lambda _: varpi * alpha),
    "s1": Quantity("s₁ of (3.13)", lambda _: placeholder("s1")),
    "rho1": Quantity("ρ₁ of Lemma E.1", lambda _: rho1),
    "upsilon": Quantity("Υ of (3.7), or a derivative, at a point", _upsilon),
    "pi": Quantity("Π of (3.6) at a point", lambda _: placeholder("Pi", y)),
    "moments": Quantity("E f₁ … E f₄", _moments, _WITH_BOTH),
    "M": Quantity("M of Theorem 3.8", lambda variant: _sensitivity("M", variant)),
    "M-bc": Quantity("M^bc of (3.22)", lambda variant: _sensitivity("M_bc", variant)),
    "sigma": Quantity("Σ of Theorems 4.7 and 4.9", _sigma, _WITH_BOTH),
    "covariance": Quantity("limit covariance of shape and scale, (4.14)", _covariance),
    "joint-covariance": Quantity(
        "the same for top-two and max-only together", _joint_covariance, _BLOCKWISE
    ),
    **{
        f"lambda{k}": Quantity(
            f"Λ{'₁₂₃'[k - 1]} of (5.9), or of Lemma C.1 for max",
            partial(_over_functions, f"Lambda{k}"),
            _WITH_BOTH,
            iid_only=True,
        )
        for k in (1, 2, 3)
    },
    "mori-bias": Quantity(
        "B'(f₁) … B'(f₆) of Section B.3",
        lambda _: _over_functions("mori_bias", Variant("both")),
        _WITH_BOTH,
    ),
    "abias-iid": Quantity("bias of shape and scale, Remark 5.5", _iid_bias, iid_only=True),
    "abias-mori": Quantity("bias of shape and scale, Example 4.12", _mori_bias, _BLOCKWISE),
    "amse-iid": Quantity("AMSE of shape and scale, Remark 5.5", _amse(_iid_bias), iid_only=True),
    "amse-mori": Quantity("AMSE of shape and scale, Example 4.12", _amse(_mori_bias), _BLOCKWISE),
}


@cache
def assemble(name: str, variant: Variant) -> sp.Basic:
    """A quantity in terms of placeholders: a scalar, a column or a matrix."""
    quantity = QUANTITIES[choose("quantity", name, QUANTITIES)]
    choose("kind of blocks", variant.blocks, ("disjoint", "sliding"))
    if variant.estimator not in quantity.estimators:
        choose("estimator", variant.estimator, (*_WITH_BOTH, *quantity.estimators))
        raise InputError(f"{name} is available for {', '.join(quantity.estimators)} only")
    if variant.order not in range(21):
        raise InputError("the order of a derivative must be a whole number from 0 to 20")
    result = quantity.build(variant)
    return sp.ImmutableMatrix(result) if result.is_Matrix else result
