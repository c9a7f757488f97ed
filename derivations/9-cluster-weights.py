# %% [markdown]
# # The cluster weights
#
# This result is ours, not the paper's. Let $G$ be the law of a block maximum, $\Lambda = -\log G$
# and $\lambda = -\Lambda'$. For the $m$ largest values of a block we seek weights that make
#
# $$\ell = \sum_j w_j \log \lambda(X_j) - \Lambda(X_m)$$
#
# consistent under clustering. The usual $r$-largest likelihood has $w_j = 1$.

# %%
import sympy as sp

from toptwo_sym import symbolic, verify
from toptwo_sym.model.compound_poisson import rank_survival
from toptwo_sym.model.symbols import v
from toptwo_sym.report.steps import compare_routes, equations, require_equal
from toptwo_sym.symbolic.gev_bias import finite_block_excess

# %% [markdown]
# ## 1. The law of each rank
#
# On the scale $v = \Lambda(x)$, clusters of exceedances arrive at rate 1, and have the size $i$
# with chance $\pi_i$. Their count $N(v)$ is compound Poisson. The level $T_j = \Lambda(X_j)$ has
# the survival function $S_j(v) = P(N(v) < j)$, and the density $f_j = -S_j'$.

# %%
densities = [-rank_survival(rank).diff(v) for rank in (1, 2, 3)]
equations(
    {
        f"e^v f_{rank}": sp.collect(sp.expand(it * sp.exp(v)), v, sp.factor)
        for rank, it in enumerate(densities, 1)
    }
)

# %% [markdown]
# ## 2. The weights
#
# A parameter that moves $\Lambda$ by $h(v)$ has the score $\sum_j w_j h'(T_j) - h(T_m)$, with mean
#
# $$\int_0^\infty h'(v) \left(\sum_j w_j f_j(v) - S_m(v)\right) dv.$$
#
# That vanishes for every $h$ just if the bracket does. Each $e^v f_j$ has the degree $j - 1$, so
# matching the powers of $v$ is a triangular system. For $m = 3$:

# %%
w = sp.symbols("w1:4")
bracket = sum(a * b for a, b in zip(w, densities, strict=True)) - rank_survival(3)
solved = sp.solve(sp.Poly(sp.expand(bracket * sp.exp(v)), v).coeffs(), w)
require_equal(sp.Matrix([solved[it] for it in w]), sp.Matrix(symbolic.cluster_weights(3)))
equations({f"w_{rank}": solved[it] for rank, it in enumerate(w, 1)})

# %% [markdown]
# For each $m$ up to 10 the solution is $w_j = u_{m-j}$, where $u_0 = 1$ and
# $u_n = \sum_i \pi_i u_{n-i}$: the renewal sequence. Quadrature finds the weights from the mean
# scores for $h = v, \ldots, v^m$ instead.

# %%
compare_routes("cluster-weights", top=5, cluster_sizes="0.3,0.1,0.6", digits=10)

# %% [markdown]
# ## 3. The cluster sizes from pairs of blocks
#
# Just $n$ values of one block exceed the maximum of another with the chance
# $p_n = \int_0^\infty P(N(v) = n) e^{-v} dv$. That is linear in $\pi_n$. Solving in turn gives
# $\pi_n = 4 p_n - 2 \sum_{0<k<n} \pi_{n-k} p_k$, which for $n = 1$ is (4.11).

# %%
equations(
    {f"p_{n}": symbolic.pair_share(n) for n in (1, 2, 3)}
    | {rf"\pi_{n}": symbolic.size_from_shares(n) for n in (1, 2, 3)}
)

# %% [markdown]
# ## 4. Without the weights
#
# A Fréchet candidate is $\Lambda = c v^w$, with $w$ times the true shape. With all weights 1, the
# best $c$ is $m / E T_m^w$, and the shape solves
#
# $$\frac1w + \frac1m \sum_j E \log T_j = \frac{E T_m^w \log T_m}{E T_m^w}.$$
#
# For $m = 2$ this is (3.6), and $w = \varpi$. Here are $w$ and the scale $c^{1/(\alpha w)}$ for
# ARMAX(0.5), $m = 5$ and $\alpha = 1$. A consistent fit would have 1 for both.

# %%
compare_routes("unweighted-limit", top=5, cluster_sizes="armax:0.5", digits=10)

# %% [markdown]
# ## 5. The bias for independent data
#
# In a block of $r$ values the bracket of step 2 does not quite vanish. The binomial law of the
# count adds $1/r$ times the following, which is $-v S_{m-1}(v)$.

# %%
equations({f"m = {top}: \\; b": sp.factor(finite_block_excess(top)) for top in (1, 2, 3)})

# %% [markdown]
# Under the second-order condition the true level is $v + A(r) g(v)$, which adds $A(r) g' S_m$. The
# bias is the inverse of the information $\int h' h'^{\top} S_m dv$ times the mean score of these
# two terms. `toptwo amse --family gev` draws the result.
#
# ## 6. Our claim

# %%
verify.verify("ours/cluster-weights/10")
