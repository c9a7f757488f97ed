"""The paper's vectors and matrices, assembled from the primitives that each route provides."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy as sp

from ..model.likelihood import FUNCTIONS_OF, MOMENT_FUNCTIONS
from ..model.symbols import alpha, block_size, sample_size, second_order, tau_bar, y
from .primitives import placeholder


class Variant(NamedTuple):
    """The choices that select a formula, as opposed to the numbers that enter it."""

    estimator: str = "top-two"
    blocks: str = "sliding"
    order: int = 0
    target: str = "shape"
    family: str = "frechet"
    top: int | None = None
    cluster_sizes: str | None = None
    model: str | None = None

    @property
    def depth(self) -> int:
        """m, the number of a block's largest values that enter."""
        return int(self.top or (1 if self.estimator == "max" else 2))


def over_functions(name: str, variant: Variant) -> sp.Matrix:
    return sp.Matrix([placeholder(name, i) for i in FUNCTIONS_OF[variant.estimator]])


def moments(variant: Variant) -> sp.Matrix:
    functions = (MOMENT_FUNCTIONS[i] for i in FUNCTIONS_OF[variant.estimator])
    return sp.Matrix([placeholder("moment", *function) for function in functions])


def sensitivity(name: str, variant: Variant) -> sp.Matrix:
    name = name if variant.estimator == "top-two" else "M_max"
    columns = len(FUNCTIONS_OF[variant.estimator])
    return sp.Matrix(2, columns, lambda i, j: placeholder(name, i + 1, j + 1))


def sigma(variant: Variant) -> sp.Matrix:
    blocks = "all" if variant.estimator == "all-block-maxima" else variant.blocks
    indices = FUNCTIONS_OF[variant.estimator]
    return sp.Matrix(
        [[placeholder(f"sigma_{blocks}", *sorted((i, j))) for j in indices] for i in indices]
    )


def covariance(variant: Variant) -> sp.Matrix:
    response = sensitivity("M_bc", variant)
    return sandwich(response, sigma(variant))


def sandwich(response: sp.Matrix, inner: sp.Matrix) -> sp.Matrix:
    product = response * inner * response.T
    return sp.Matrix(*product.shape, lambda i, j: product[min(i, j), max(i, j)])


def joint_covariance(variant: Variant) -> sp.Matrix:
    response = sp.zeros(4, 6)
    for row, estimator in ((0, "top-two"), (2, "max")):
        own = sensitivity("M_bc", Variant(estimator))
        for column, index in enumerate(FUNCTIONS_OF[estimator]):
            response[row : row + 2, index - 1] = own[:, column]
    return sandwich(response, sigma(variant._replace(estimator="both")))


def iid_bias(variant: Variant) -> sp.Matrix:
    """Remark 5.5, with A(a_r) = c·α·r^−τ̄ and λ₃ = 0."""
    rate = second_order * alpha * block_size**-tau_bar
    response = sensitivity("M_bc", variant)
    from_size = response * over_functions("Lambda1", variant) / (block_size * alpha)
    return from_size + response * over_functions("Lambda2", variant) * rate / alpha**2


def bias(model: str, variant: Variant) -> sp.Matrix:
    """The first-order bias of shape and relative scale in the model iid, mori or armax."""
    if model == "iid":
        return iid_bias(variant)
    return sensitivity("M_bc", variant) * over_functions(f"{model}_bias", variant) / block_size


mori_bias = partial(bias, "mori")


def amse(bias: Callable[[Variant], sp.Matrix]) -> Callable[[Variant], sp.Matrix]:
    def build(variant: Variant) -> sp.Matrix:
        variance = covariance(variant).diagonal().T * block_size / sample_size
        return variance + bias(variant).applyfunc(lambda entry: entry**2)

    return build


def upsilon(variant: Variant) -> sp.Expr:
    return (-alpha) ** variant.order * placeholder("moment", 2, y, variant.order)
