"""The symbolic route: every result derived in SymPy from the definitions in `model`."""

from ..checker.prover.hypergeometric.constants import reduce_constants
from .armax import armax_bias, armax_level_shift, armax_moment
from .bias import (
    block_size_bias,
    mori_bias,
    mori_level_shift,
    normalisation_bias,
    second_order_bias,
    second_order_level_shift,
)
from .closed_forms import close_integrals
from .cluster_weights import (
    cluster_weights,
    pair_share,
    rank_moment,
    size_from_shares,
    unweighted_ratio,
    unweighted_scale,
)
from .clusters import (
    finite_pi_hat_bias,
    pi_hat_bias,
    pi_hat_covariance,
    pi_hat_variance,
    rho0_response,
)
from .covariance import RHO1, covariance, sliding_parts
from .expectations import function_covariance, function_mean, power_mean, power_sliding
from .gev import gev_information, gev_level_slope, gev_score_covariance
from .gev_bias import gev_bias
from .limit import (
    corrected_sensitivity,
    limit_scale,
    limit_score,
    sensitivity,
    shape_ratio,
    shape_ratio_slope,
)
from .moments import moment, mori_moment, power_moment

__all__ = [
    "RHO1",
    "armax_bias",
    "armax_level_shift",
    "armax_moment",
    "block_size_bias",
    "close_integrals",
    "cluster_weights",
    "corrected_sensitivity",
    "covariance",
    "finite_pi_hat_bias",
    "function_covariance",
    "function_mean",
    "gev_bias",
    "gev_information",
    "gev_level_slope",
    "gev_score_covariance",
    "limit_scale",
    "limit_score",
    "moment",
    "mori_bias",
    "mori_level_shift",
    "mori_moment",
    "normalisation_bias",
    "pair_share",
    "pi_hat_bias",
    "pi_hat_covariance",
    "pi_hat_variance",
    "power_mean",
    "power_moment",
    "power_sliding",
    "rank_moment",
    "reduce_constants",
    "rho0_response",
    "second_order_bias",
    "second_order_level_shift",
    "sensitivity",
    "shape_ratio",
    "shape_ratio_slope",
    "size_from_shares",
    "sliding_parts",
    "unweighted_ratio",
    "unweighted_scale",
]
__dir__ = __all__.copy
