# %% [markdown]
# # The covariance of the GEV fit
#
# This result is ours, not the paper's. The cluster-weighted fit is an M-estimator, so its limit
# covariance is $J^{-1} \Sigma J^{-1}$, with the information $J$ and the covariance $\Sigma$ of the
# score. The weights are taken as known, and the scale is 1.

# %%
import numpy as np
import sympy as sp

from toptwo_sym import symbolic, theory, verify
from toptwo_sym.model.gev import level_shift
from toptwo_sym.model.laws import survival
from toptwo_sym.model.symbols import rho0, v, xi
from toptwo_sym.report.steps import compare_routes, equations, formula_table, require_equal
from toptwo_sym.symbolic.covariance import DEFICIT
from toptwo_sym.symbolic.gev import overlap_transform, shift_terms
from toptwo_sym.symbolic.gev_top_two import disjoint_generating
from toptwo_sym.symbolic.moments import p, q
from toptwo_sym.symbolic.rules import gamma_integral

# %% [markdown]
# ## 1. The score
#
# On the scale $v = \Lambda(x) = -\log G(x)$, a block's largest values are
# $T_1 \le \ldots \le T_m$. If a parameter moves $\Lambda$ by $h(v)$, its score is
# $\sum_j w_j h'(T_j) - h(T_m)$. For the location, the scale and the shape:

# %%
names = ("h_1", "h_2", "h_3")
equations({name: sp.factor(level_shift(i)) for i, name in enumerate(names, 1)})

# %% [markdown]
# Up to sign these are divided differences of $v^{1+p}$ at $p = \xi, 0, 0$, so they have limits at
# $\xi = 0$:

# %%
limits = [
    sum(c * v * sp.log(v) ** logs for (_, logs), c in shift_terms(i, sp.S.Zero).items())
    for i in (1, 2, 3)
]
equations(dict(zip(names, limits, strict=True)))

# %% [markdown]
# It is therefore enough to know $S(p)$, the score of $h = v^{1+p}$. For $m = 2$ the weights are
# $(\rho_0, 1)$, and $S(p) = (1 + p)(\rho_0 U^p + V^p) - V^{1+p}$ has mean 0 for every $\rho$.
#
# ## 2. The information
#
# The weighted densities of the ranks sum to $P(T_m \ge v)$, so
# $J_{ij} = \int h_i' h_j' P(T_m \ge v) \, dv$. Since $h_1' = (1 + \xi) v^\xi$, it is finite just
# for $\xi > -1/2$. For $m = 2$:

# %%
require_equal(-(rho0 * survival(1, v) + survival(2, v)).diff(v), survival(2, v))
mean = (1 + p) * (rho0 * symbolic.power_moment(1, p) + symbolic.power_moment(2, p))
require_equal(mean, symbolic.power_moment(2, 1 + p))
information = (1 + p) * (1 + q) * gamma_integral(v ** (p + q) * survival(2, v), v)
location = symbolic.gev_information(1, 1, 2, xi)
require_equal(information.subs({p: xi, q: xi}), location)
equations({"J_{11}": location})

# %% [markdown]
# ## 3. The top two, for any ρ
#
# In one block, the product moments of derivation 3 give $E S(p) S(q)$ as a closed form plus an
# integral over $z$ against $\delta(z) = \rho_0 - \rho(z)$. It equals $J$ under independence,
# but not in general, so the inverse information is the wrong covariance under clustering.
#
# For sliding blocks, Hoeffding's formula is averaged over the shift $\zeta$, as in derivation 4.
# With $K(\zeta)$ the law of the two windows, and $K(1)$ that of independent ones,
#
# $$\int_0^1 K(\zeta) - K(1) \, d\zeta = -\int_0^1 \zeta K'(\zeta) \, d\zeta.$$
#
# Each term on the right vanishes with the lower level, so no pole at $p = 0$ or $p + q = 0$ is left
# to cancel. Here is the closed part for disjoint blocks, and then the whole sliding covariance of
# location, scale and shape.

# %%
equations({r"E S(p) S(q) \big|_{\delta = 0}": sp.factor(disjoint_generating().subs(DEFICIT, 0))})

# %%
compare_routes("covariance", "kink:0.5", family="gev", xi="0.1", digits=8)

# %% [markdown]
# ## 4. Any m, under independence
#
# The count $N(v)$ of levels below $v$ is a Poisson process, and the score is
# $\int_0^{T_m} h' \, d(N(v) - v)$: a stopped martingale. Two blocks that are $\zeta$ apart share
# the fraction $1 - \zeta$ of their counts. By the isometry,
#
# $$\Sigma_{ij} = \int_0^\infty h_i' h_j' Q(v) \, dv, \qquad
# Q(v) = 2 \int_0^1 (1 - \zeta) P(T_m \ge v, T_m' \ge v) \, d\zeta$$
#
# for sliding blocks, and $\Sigma = J$ for disjoint ones. The quadrature route does not use this
# argument. For $m = 1$, with $\mathcal{B}(1, s) = \int_0^1 (1 + \zeta)^{-s} d\zeta$:

# %%
equations({r"\int v^s Q(v) \, dv": overlap_transform(1)})

# %% [markdown]
# ## 5. The return level
#
# The $T$-block level solves $\Lambda(x) = b_T$, so its gradient is $h_i(b_T)/b_T^{1+\xi}$. Here
# are the limit variances of $\hat\xi$ and of the 100-block level, for iid data at $\xi = 0.1$:

# %%
tops, kinds = (1, 2, 5, 10), ("disjoint", "sliding")
settings = [[{"family": "gev", "xi": 0.1, "top": m, "blocks": it} for it in kinds] for m in tops]
shapes = [[theory.floats("covariance", **it)[2, 2] for it in row] for row in settings]
levels = [[theory.floats("return-level-variance", **it) for it in row] for row in settings]
formula_table(
    ("m", *(rf"{of}, \; \mathrm{{{it}}}" for of in (r"\hat\xi", "x_{100}") for it in kinds)),
    zip(tops, *np.round(shapes, 3).T.tolist(), *np.round(levels, 1).T.tolist(), strict=True),
)

# %% [markdown]
# ## 6. Known cases
#
# For $m = 1$ the information is that of Prescott and Walden (1980). `toptwo verify ours` has more.

# %%
verify.verify("ours/gev-information/?3")
