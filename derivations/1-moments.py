# %% [markdown]
# # Moments of the Fréchet-Welsch law
#
# The top-two estimator is a function of a few sample means. This derivation finds their limits,
# Lemmas D.2 and D.3 of Bücher and Haufs. Every formula below a code cell is computed by that cell.

# %%
import sympy as sp

from toptwo_sym import symbolic, verify
from toptwo_sym.model import laws
from toptwo_sym.model.likelihood import MOMENT_FUNCTIONS
from toptwo_sym.model.symbols import rho0, sigma, u, v, varpi, x, y
from toptwo_sym.report.steps import (
    compare_routes,
    equations,
    formula_table,
    in_upsilon,
    require_equal,
)
from toptwo_sym.symbolic.moments import p
from toptwo_sym.symbolic.rules import gamma_integral

# %% [markdown]
# ## 1. The definition
#
# Let $X \ge Y$ be the limits of the largest and the second largest value of a block, with shape
# $\alpha$ and scale 1. Their law (2.5) depends on a concave, nonincreasing function $\rho$ on
# $[0, 1]$ with $0 \le \rho(\eta) \le 1 - \eta$. Independent data have $\rho(\eta) = 1 - \eta$. Put
# $U = X^{-\alpha}$ and $V = Y^{-\alpha}$, so that $U \le V$ and $\alpha$ drops out. For $y \le x$,
# that is $u \le v$:

# %%
equations(
    {
        r"P(X \le x, Y \le y)": laws.distribution_below_diagonal().subs(sigma, 1),
        r"P(U \ge u, V \ge v)": laws.joint_survival(u, v),
    }
)

# %% [markdown]
# ## 2. The margins
#
# Setting $u = v$ gives the law of $U$, since $\rho(1) = 0$. Setting $u = 0$ gives that of $V$,
# which sees only $\rho_0 = \rho(0)$. Their densities $g_U$ and $g_V$ follow by differentiation.

# %%
density = {rank: sp.factor(-laws.survival(rank, v).diff(v)) for rank in (1, 2)}
equations(
    {
        r"P(U \ge v)": laws.survival(1, v),
        r"P(V \ge v)": laws.survival(2, v),
        "g_U(v)": density[1],
        "g_V(v)": density[2],
    }
)

# %% [markdown]
# ## 3. Powers
#
# One rule does every integral over a level, here and in the later derivations:
#
# $$\int_0^\infty v^{s-1} e^{-cv} dv = \Gamma(s) c^{-s}.$$
#
# Apply it term by term, for $p > -1$, and use $\Gamma(p + 2) = (p + 1)\Gamma(p + 1)$. The moment of
# $V$ is the function $\Upsilon$ of (3.7).

# %%
steps = {}
for rank, name in ((1, "E[U^p]"), (2, r"\Upsilon(p) = E[V^p]")):
    integrand = sp.powsimp(sp.expand(v**p * density[rank]))
    by_rule, result = gamma_integral(integrand, v), symbolic.power_moment(rank, p)
    require_equal(by_rule, result)
    steps[name] = tuple(dict.fromkeys((sp.Integral(integrand, (v, 0, sp.oo)), by_rule, result)))
equations(steps)

# %% [markdown]
# ## 4. Logarithms
#
# A derivative in $p$ brings down $\log V = -\alpha \log Y$. Hence
#
# $$E[Y^{-\alpha p} \log^n Y] = (-1/\alpha)^n \Upsilon^{(n)}(p),$$
#
# and likewise for $X$. With the digamma function $\psi^{(0)} = \Gamma'/\Gamma$ and its derivative
# $\psi^{(1)}$, the first two derivatives are:

# %%
equations({r"\Upsilon" + "'" * n + "(p)": symbolic.power_moment(2, p, n) for n in (1, 2)})

# %% [markdown]
# ## 5. The result
#
# The top-two estimator uses the means of $f_1, \ldots, f_4$ of (3.16), and the max-only estimator
# those of $f_5, f_6, f_4$. The number $\varpi$ is close to 1, and the next derivation determines
# it. It equals 1 under independence, where $\rho_0 = 1$. Euler's constant is
# $\gamma = -\Gamma'(1)$.

# %%
rows = []
for i, f in MOMENT_FUNCTIONS.items():
    mean = symbolic.moment(f)
    independent = sp.factor(mean.subs({rho0: 1, varpi: 1}))
    rows.append((i, f.of((x, y)[f.rank - 1]), in_upsilon(mean, varpi), independent))
formula_table(("i", "f_i(x, y)", "E f_i(X, Y)", r"\text{under independence}"), rows)

# %% [markdown]
# ## 6. Numerical check
#
# The quadrature route integrates each $f_i$ against the density numerically, and uses none of the
# formulas of steps 3 to 5.

# %%
compare_routes("moments", "kink:0.6", alpha="1.7", estimator="both")

# %% [markdown]
# ## 7. The paper's printed forms

# %%
verify.verify("lem-D.3/[abcd]")
