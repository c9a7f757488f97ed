# %% [markdown]
# # The covariance Σ for disjoint blocks
#
# Disjoint blocks are independent in the limit. So the sample means of $f_1, \ldots, f_4$ have the
# covariance of a single block, $\sigma_{ij} = \mathrm{Cov}(f_i(X, Y), f_j(X, Y))$. This derivation
# finds all ten entries for a general $\rho$ (Lemma E.1). It uses $\Upsilon(p) = E[V^p]$ and the
# gamma rule from the derivation of the moments.

# %%
from itertools import combinations_with_replacement

import sympy as sp

from toptwo_sym import symbolic, theory, verify
from toptwo_sym.model import laws, parse_rho
from toptwo_sym.model.likelihood import MOMENT_FUNCTIONS
from toptwo_sym.model.symbols import alpha, rho, rho0, rho1, u, v, varpi, z, zeta
from toptwo_sym.report.steps import (
    compare_routes,
    equations,
    formula_table,
    in_upsilon,
    require_equal,
)
from toptwo_sym.symbolic.covariance import DEFICIT, against_rho, product_moment
from toptwo_sym.symbolic.moments import p, q
from toptwo_sym.symbolic.rules import gamma_integral

# %% [markdown]
# ## 1. The definition
#
# On the scale $U = X^{-\alpha} \le V = Y^{-\alpha}$, the law (2.5) is, for $u \le v$:

# %%
equations({r"P(U \ge u, V \ge v)": laws.joint_survival(u, v)})

# %% [markdown]
# Each function of (3.16) is a power of $U$ or $V$, or the derivative of one in its exponent:
#
# $$f_1 = -\frac{1}{\alpha} \left[\partial_p V^p\right]_{p = \varpi}, \quad f_2 = V^\varpi, \quad
# f_3 = -\frac{1}{\alpha} \left[\partial_p V^p\right]_{p = 0}, \quad
# f_4 = -\frac{1}{\alpha} \left[\partial_q U^q\right]_{q = 0}.$$
#
# So three product moments generate the whole matrix. Two are moments of one variable:
# $E[V^p V^q] = \Upsilon(p + q)$ and $E[U^p U^q] = \Gamma(p + q + 1)$. The third is mixed.
#
# ## 2. The mixed moment
#
# Write $V^p = \int_0^V p b^{p-1} db$, do the same for $U^q$, and take expectations:
#
# $$E[V^p U^q] = pq \int_0^\infty \int_0^\infty b^{p-1} a^{q-1} P(V \ge b, U \ge a)
# \, da \, db.$$
#
# Split the quadrant at the diagonal. On each side call the higher level $v$ and the lower one $zv$,
# with $0 < z < 1$ and Jacobian $v$. Where $b$ is the lower level, $U \ge a$ implies $V \ge b$, so
# $\rho$ plays no part. The two integrands are:

# %%
integrands = [
    sp.powsimp(p * q * z ** (lower - 1) * v ** (p + q - 1))
    * laws.window_survival(*ranks).subs({zeta: 0, u: z * v})
    for ranks, lower in (((2, 1), p), ((1, 2), q))
]
equations({r"I_{b < a}": integrands[0], r"I_{a < b}": integrands[1]})

# %% [markdown]
# The gamma rule integrates over $v$.

# %%
over_v = [gamma_integral(integrand, v) for integrand in integrands]
equations({r"\int I_{b < a} dv": over_v[0], r"\int I_{a < b} dv": over_v[1]})

# %% [markdown]
# Now write $\rho(z) = \rho_0 - (\rho_0 - \rho(z))$. The constant leaves powers of $z$, with
# $\int_0^1 z^{q-1} dz = 1/q$. The deficit $\rho_0 - \rho(z)$ is at most $z$, so its integral stays
# finite as $q \to 0$.

# %%
flat = sum(
    side.subs({rho(z): rho0, z: 1}) / lower for side, lower in zip(over_v, (p, q), strict=True)
)
weight = sp.expand(over_v[1]).coeff(rho(z))
require_equal(flat - DEFICIT * weight, product_moment(2, 1))
mixed = sp.Add(*map(sp.factor_terms, against_rho(product_moment(2, 1)).args))
equations({"E[V^p U^q]": mixed})

# %% [markdown]
# ## 3. One entry in full
#
# For $\sigma_{24}$, differentiate once in $q$ at $q = 0$, and set $p = \varpi$. The integral has
# the factor $q$, so all that is left of it is one number, $\rho_1$.


# %%
def by_rho1(expression):
    return sp.collect(sp.expand(expression), rho1, sp.factor)


slope = product_moment(2, 1).diff(q).subs({q: 0, p: varpi})
product = -against_rho(slope) / alpha
of_means = symbolic.moment(MOMENT_FUNCTIONS[2]) * symbolic.moment(MOMENT_FUNCTIONS[4])
require_equal(product - of_means, symbolic.covariance(2, 4, "disjoint"))
equations(
    {
        r"\rho_1": symbolic.RHO1,
        "E[f_2 f_4]": by_rho1(product),
        "E[f_2] E[f_4]": of_means,
        r"\sigma_{24}": by_rho1(product - of_means),
    }
)

# %% [markdown]
# ## 4. The result
#
# The other entries take the same steps, with one more derivative in $p$ for each of $f_1$ and
# $f_3$. As before, $\psi^{(0)} = \Gamma'/\Gamma$, and $\psi^{(1)}$ is its derivative.

# %%
entries = {}
for i, j in combinations_with_replacement((1, 2, 3, 4), 2):
    scale = alpha ** (MOMENT_FUNCTIONS[i].logs + MOMENT_FUNCTIONS[j].logs)
    entry = sp.expand(scale * symbolic.covariance(i, j, "disjoint"))
    if j == 4 and i < 3:
        gamma, psi = sp.gamma(varpi + 1), [sp.polygamma(k, varpi + 1) for k in (0, 1)]
        short = gamma * sp.collect(sp.expand(entry / gamma), psi)
    else:
        short = sp.expand(in_upsilon(entry, varpi, 2 * varpi))
    entries[sp.latex(scale * sp.Symbol(f"sigma{i}{j}"))] = short
equations(entries)

# %% [markdown]
# Thus $\rho$ acts through $\rho_0$ and $\rho_1$ alone. Here is $\rho_1$ for a member of each family
# of Example 2.4, all with the same $\rho_0$:

# %%
formula_table(
    (r"\rho", r"\rho_0", r"\rho_1"),
    [
        (name, parse_rho(name).rho0, sp.expand(theory.exact("rho1", name)))
        for name in ("linear:0.5", "power:2", "kink:0.5")
    ],
)

# %% [markdown]
# Under independence, $\rho_0 = \rho_1 = \varpi = 1$:

# %%
independent = theory.exact("sigma", blocks="disjoint", alpha="alpha")
equations({r"\Sigma^{(\mathrm{db})}": independent})

# %% [markdown]
# ## 5. Numerical check
#
# The quadrature route evaluates Hoeffding's double integral for each covariance on a grid.

# %%
compare_routes("sigma", "kink:0.6", digits=12, alpha="1.7", blocks="disjoint")

# %% [markdown]
# ## 6. The paper's printed forms

# %%
verify.verify("lem-E.1/sigma?4")
