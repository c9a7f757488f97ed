"""The quadrature route: the definitions in `model`, integrated numerically.

No derived closed form is used. Arguments and results are mpmath numbers, and every function
takes the number of digits to aim at.
"""

from .armax import armax_bias, armax_level_shift, armax_moment
from .bias import (
    block_size_bias,
    mori_bias,
    mori_level_shift,
    mori_moment,
    normalisation_bias,
    second_order_bias,
    second_order_level_shift,
)
from .cluster_weights import (
    cluster_weight,
    pair_share,
    rank_moment,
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
from .covariance import covariance, sliding_parts
from .expectations import function_covariance, function_mean
from .gev import gev_information, gev_level_slope, gev_score_covariance
from .gev_bias import gev_bias
from .laws import mori_law, window
from .limit import (
    corrected_sensitivity,
    limit_scale,
    limit_score,
    moment,
    sensitivity,
    shape_ratio,
    shape_ratio_slope,
)
from .rho_integrals import rho1

__all__ = [
    "armax_bias",
    "armax_level_shift",
    "armax_moment",
    "block_size_bias",
    "cluster_weight",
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
    "mori_law",
    "mori_level_shift",
    "mori_moment",
    "normalisation_bias",
    "pair_share",
    "pi_hat_bias",
    "pi_hat_covariance",
    "pi_hat_variance",
    "rank_moment",
    "rho0_response",
    "rho1",
    "second_order_bias",
    "second_order_level_shift",
    "sensitivity",
    "shape_ratio",
    "shape_ratio_slope",
    "sliding_parts",
    "unweighted_ratio",
    "unweighted_scale",
    "window",
]
__dir__ = __all__.copy
