# %% [markdown]
# # The estimator with an estimated ρ₀
#
# The correction (3.20) needs $\rho_0$, and in practice takes $\hat\rho_0 = \min(\hat\pi(1), 1)$
# from (4.11), with $k'$ blocks of size $r'$. Corollary 4.10 assumes that
# $\sqrt k (\hat\rho_0 - \rho_0) \to 0$. This derivation finds the bias and the noise of
# $\hat\rho_0$ in the Mori model, and what they add to the AMSE of Example 4.12.

# %%
import numpy as np
import sympy as sp
from mpmath import mp

from toptwo_sym import quadrature, symbolic, theory, verify
from toptwo_sym.model import parse_rho
from toptwo_sym.model.clusters import influence
from toptwo_sym.model.laws import survival
from toptwo_sym.model.symbols import block_size as r
from toptwo_sym.model.symbols import rho0, v
from toptwo_sym.report.documents.own_results.estimated_rho0 import shape_biases
from toptwo_sym.report.steps import compare_routes, equations, formula_table, require_equal
from toptwo_sym.symbolic.bias import mori_first_order
from toptwo_sym.symbolic.rules import gamma_integral
from toptwo_sym.theory.mse.rho0_error import block_covariances, capped

# %% [markdown]
# ## 1. The bias
#
# $\hat\pi(1)$ is 4 times the share of pairs of blocks in which exactly one value of the one exceeds
# the maximum of the other: $U < U' \le V$. Blocks that are not neighbours are independent, and the
# neighbours move the mean by $O(1/n)$ only. So
#
# $$E\hat\pi(1) = 4 \int_0^\infty P(U < v \le V) \, dP(U' \le v).$$
#
# Each law is its limit plus $g/r'$, with the $g_U$ and $g_V$ of the derivation of the Mori bias.
# Multiply out, and apply the gamma rule.

# %%
small = sp.Symbol("epsilon", positive=True)
law = {rank: survival(rank, v) + small * mori_first_order(rank) for rank in (1, 2)}
mean = sp.expand(gamma_integral(-4 * (law[2] - law[1]) * law[1].diff(v), v))
require_equal(mean.coeff(small, 0), rho0)
require_equal(mean.coeff(small, 1), symbolic.pi_hat_bias())
equations({r"b = \lim r' (E\hat\pi(1) - \rho_0)": mean.coeff(small, 1)})

# %% [markdown]
# It depends on $\rho$ through $\rho_0$ alone, and falls from 2 to 1/2, so it never vanishes. With
# the exact laws the integral is a beta integral, and gives the bias at every block size $r'$. At
# $\rho_0 = 1$ the series is iid, and since only ranks enter, that value holds for every continuous
# distribution.

# %%
exact = symbolic.finite_pi_hat_bias()
require_equal(sp.limit(r * exact, r, sp.oo), symbolic.pi_hat_bias())
inner = sp.Symbol("r'", positive=True)
exact = exact.subs(r, inner)
top, bottom = sp.fraction(exact)
equations(
    {
        r"E\hat\pi(1) - \rho_0": sp.collect(top, inner, sp.factor) / bottom,
        r"\mathrm{iid}": sp.factor(exact.subs(rho0, 1)),
    }
)

# %%
compare_routes("pi-hat-bias", "linear:0.2")

# %% [markdown]
# ## 2. What it adds to the estimator's bias
#
# The corrected shape is $\hat\alpha/\varpi$ and the corrected log scale is
# $\log\hat\sigma + \log(\Upsilon(\varpi)/2)/\hat\alpha$, both at $\hat\rho_0$. Their derivatives
# $d$ in $\hat\rho_0$ follow from $d\varpi/d\rho_0$. The third entry is that of the log return level
# at $T = 100$.

# %%
compare_routes("rho0-response", "linear:0.2", digits=10)

# %% [markdown]
# The bias grows by $db/r'$. Times $\sqrt k$ that is $\lambda_1 d b \, r/r'$, which diverges if
# $\lambda_1 > 0$ and $r' = o(r)$, unless $d = 0$ or the cap of step 4 binds. Here is $r$ times
# the shape's bias at $\alpha = 1$.

# %%
grid = np.array([0, 0.2, 0.4, 0.6, 0.8])
formula_table(
    (r"\rho_0", r"\rho_0 \; \mathrm{known}", "r' = r/2", r"\max"),
    np.column_stack([grid, *shape_biases(grid).values()]).round(3).tolist(),
)

# %% [markdown]
# ## 3. The noise
#
# To first order $\hat\pi(1)$ is a mean over blocks of $\varphi(U) + \chi(V)$, since a block can be
# either one of a pair. Hoeffding's formula gives the variance $\tau^2$ of that sum, which needs all
# of $\rho$.

# %%
of_largest, of_second = (it.function for it in influence(sp.S.One))
equations({r"\varphi(v)": of_largest, r"\chi(v)": of_second, r"\tau^2": symbolic.pi_hat_variance()})

# %%
compare_routes("pi-hat-variance", "kink:0.6", digits=10)

# %% [markdown]
# Let $c = r'/r$, and let $C(\ell)$ be the covariance of $f_i$ in a block of length 1 with
# $\varphi + \chi$ in one of length $c$, when they share a stretch of length $\ell$. The three
# stretches are independent in the limit, so Hoeffding's formula applies again. Both routes at
# $c = 1/2$ and $\ell = 1/4$:

# %%
rho = parse_rho("kink:0.6")
derived = block_covariances(rho, np.array(0.5), np.array(0.25))
integrated = [
    float(quadrature.pi_hat_covariance(i, mp.mpf(0.5), mp.mpf(0.25), rho, 8)) for i in range(1, 7)
]
np.testing.assert_allclose(derived, integrated, rtol=1e-8)
formula_table(
    ("i", r"\mathrm{symbolic}", r"\mathrm{quadrature}"),
    zip(range(1, 7), derived.tolist(), integrated, strict=True),
)

# %% [markdown]
# Sliding blocks meet a short block at every offset, so $k$ times the covariance of the fit with
# $\hat\pi(1)$ is
#
# $$K = M^{\mathrm{bc}} \left((1 - c) C(c) + 2 \int_0^c C(\ell) d\ell\right).$$
#
# For disjoint blocks it is $M^{\mathrm{bc}} C(c)$ if $r'$ divides $r$, and otherwise the trapezoid
# rule over the offsets that occur. The estimator's limit variance grows by $d^2 c \tau^2 + 2dK$.
# Both terms are of order $c$, so the noise does vanish for $r' = o(r)$. The second can be negative.
#
# ## 4. The cap
#
# With $\hat\pi(1)$ normal, $\hat\rho_0$ is a censored normal. By Stein's lemma $K$ is multiplied by
# the chance that the cap does not bind. Under independence $\hat\rho_0$ can only err downwards.
# The mean of $\hat\pi(1)$ lies above 1, so that error is the rarer the smaller $r'$ is. At
# $n = 10^4$:

# %%
sizes = np.array([10, 25, 50, 100])
estimate = capped(
    1 + sp.lambdify(inner, exact.subs(rho0, 1))(sizes),
    theory.floats("pi-hat-variance") / (10_000 // sizes),
)
columns = (estimate.mean - 1, np.sqrt(estimate.variance), 1 - estimate.free)
formula_table(
    ("r'", r"E\hat\rho_0 - 1", r"\mathrm{sd}(\hat\rho_0)", r"P(\hat\rho_0 = 1)"),
    zip(sizes.tolist(), *np.round(columns, 4).tolist(), strict=True),
)

# %% [markdown]
# `toptwo amse --rho0-block-size` puts these parts together. It takes the exact mean of step 1, and
# the correction and its slope at $E\hat\rho_0$.
#
# ## 5. The paper's printed forms
#
# The max-only bias involves no $\hat\rho_0$, and is the benchmark of step 2.

# %%
verify.verify("eq-4.15/shape")
