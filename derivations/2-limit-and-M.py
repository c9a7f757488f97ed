# %% [markdown]
# # The limit of the estimator, and the matrix M
#
# The estimator maximises a likelihood that is right for independent data only. This derivation
# finds where it converges under dependence (Lemma 3.2 and Theorem 3.4), and how it responds to the
# noise in its sample means (Theorems 3.8 and 3.10). It uses
# $\Upsilon(p) = E[Y^{-\alpha p}]$ from the derivation of the moments.

# %%
import sympy as sp

from toptwo_sym import symbolic, theory, verify
from toptwo_sym.model.likelihood import log_likelihood, working_density
from toptwo_sym.model.symbols import alpha, sigma, varpi, y
from toptwo_sym.report.steps import (
    compare_routes,
    equations,
    formula_table,
    in_upsilon,
    require_equal,
)
from toptwo_sym.symbolic import limit
from toptwo_sym.symbolic.limit import SCALE_POWER as t
from toptwo_sym.symbolic.limit import SHAPE as a

# %% [markdown]
# ## 1. The definition
#
# Take the Fréchet-Welsch law with $\rho(\eta) = 1 - \eta$, a candidate shape $a$ and a candidate
# scale $\sigma$. Its mixed derivative is the density $h$ of (2.10), for $x > y$. The estimator
# maximises the mean of $\log h$ over the blocks' top two values $(X_i, Y_i)$.

# %%
equations(
    {
        "h(x, y)": working_density(2).subs(alpha, a),
        r"\log h(x, y)": log_likelihood(2).subs(alpha, a),
    }
)

# %% [markdown]
# ## 2. The score equations
#
# Write $t = \sigma^a$. The data enter only through the means $\ell_1$ of $\log X_i$, $\ell_2$ of
# $\log Y_i$, and $m_n$ of $Y_i^{-a} \log^n Y_i$. The mean derivatives of $\log h$ in $a$ and in
# $\log \sigma$ are:

# %%
shape_score = limit.mean_derivative(2, alpha)
scale_score = sp.factor(sp.expand(t ** (1 / a) * limit.mean_derivative(2, sigma)))
equations({"S_a": shape_score, r"S_\sigma": scale_score})

# %% [markdown]
# The second is linear in $t$. Solve it, and put the solution into the first. The logarithms of $t$
# cancel, and one equation in $a$ remains.

# %%
best = limit.best_scale_power(2)
require_equal(scale_score.subs(t, best), 0)
profiled = sp.expand(shape_score.subs(t, best))
equations({"t": best, "S_a": profiled})

# %% [markdown]
# ## 3. The limit
#
# Let the data follow the Fréchet-Welsch law with shape $\alpha$, scale 1 and any $\rho$, and write
# the candidate as $a = y\alpha$. The means converge to:

# %%
means = limit.limit_means(2, y)
equations({sp.latex(sp.Symbol(m.name)): in_upsilon(means[m], y) for m in means if m != a})

# %% [markdown]
# So $\alpha S_a/2$ converges to the function $\Pi$ of (3.6), which is free of $\alpha$.

# %%
require_equal((alpha * profiled / 2).xreplace(means), symbolic.limit_score(y))
equations(
    {
        r"\Pi(y)": sp.expand(in_upsilon(symbolic.limit_score(y), y)),
        r"\Pi(1)": sp.factor(symbolic.limit_score(sp.S.One)),
    }
)

# %% [markdown]
# $\Pi$ decreases, because $\log \Upsilon$ is a cumulant generating function and thus convex. Call
# its zero $\varpi$. The shape estimate converges to $\alpha_1 = \varpi\alpha$. By the value of
# $\Pi(1)$, it is consistent for $\rho_0 = 0$ and $\rho_0 = 1$, and too small in between. The scale
# estimate converges to $s_1 = t^{1/a}$:

# %%
s1 = symbolic.limit_scale()
equations({"s_1": in_upsilon(s1.base, varpi) ** s1.exp})

# %%
formula_table(
    (r"\rho_0", r"\varpi", r"s_1 \text{ at } \alpha = 1"),
    [
        (c, *(theory.evaluate(name, f"linear:{c}", digits=8) for name in ("varpi", "s1")))
        for c in (0, 0.25, 0.5, 0.75, 1)
    ],
)

# %% [markdown]
# ## 4. Linearising the score equations
#
# At $a = \alpha_1$, the means $m_1, m_0, \ell_2, \ell_1$ are those of $f_1, f_2, f_3, f_4$ in
# (3.16). Let $H$ be the derivative of $(S_a, S_\sigma)$ in $(a, \log \sigma)$, and $C$ its
# derivative in those four means. Where $S_\sigma = 0$, that is $m_0 = 2/t$:

# %%
hessian, coefficients = (
    matrix.subs(limit.POWER_MEANS[0], 2 / t).expand() for matrix in limit.score_slopes(2)
)
equations({"H": hessian, "C": coefficients})

# %% [markdown]
# The scores stay at zero when the means move by $df$. By the implicit function theorem,
# $(a, \log \sigma)$ then moves by $-H^{-1} C df$. The matrix $M$ of (3.19) is that of
# $(a, \sigma)$, so its second row has the further factor $s_1$. Now put in the limits of step 3,
# with $\Upsilon$ and its derivatives taken at $\varpi$ from here on. All entries have one
# denominator, $D$.

# %%
response = limit.log_scale_sensitivity(2)
require_equal((hessian * response + coefficients).subs(t, best), sp.zeros(2, 4))
require_equal(
    (sp.diag(1, s1) * response).xreplace(limit.limit_means(2, varpi)), symbolic.sensitivity()
)

upsilon = sp.symbols(r"\Upsilon {\Upsilon'} {\Upsilon''}")
S1 = sp.Symbol("s1")
at_limit = {m: (-1 / alpha) ** n * upsilon[n] for n, m in enumerate(limit.POWER_MEANS)}
at_limit |= {a: varpi * alpha, sp.log(best): varpi * alpha * sp.log(S1)}
denominator = sp.denom(sp.factor(response[0, 0].xreplace(at_limit)))


def over_d(matrix):
    return (matrix.xreplace(at_limit) * denominator).applyfunc(sp.factor)


equations({"D": denominator, r"D M^\top": over_d(sp.diag(1, S1) * response).T})

# %% [markdown]
# ## 5. The bias correction
#
# The correction (3.20) undoes both limits. It maps $(a, \log \sigma)$ to
#
# $$\left(\frac{a}{\varpi}, \log \sigma - \frac{1}{a} \log \frac{2}{\Upsilon}\right).$$
#
# With its Jacobian $J$, the delta method gives $M^{\mathrm{bc}} = -J H^{-1} C$ of (3.22). The
# corrected scale tends to 1, so no factor $s_1$ appears.

# %%
jacobian = limit.correction_jacobian()
equations({"J": jacobian.xreplace(at_limit), r"D M^{\mathrm{bc}}": over_d(jacobian * response)})

# %% [markdown]
# Under independence $\varpi = 1$ and $\Upsilon = 2$, so the correction changes nothing. The same
# steps for the Fréchet likelihood of the maxima give the max-only matrix, over $f_5, f_6, f_4$.

# %%
independent = theory.exact("M", alpha="alpha")
require_equal(independent, theory.exact("M-bc", alpha="alpha"))
equations({"M": independent, r"M^{\max}": theory.exact("M", alpha="alpha", estimator="max")})

# %% [markdown]
# ## 6. Numerical check
#
# The quadrature route solves the expected score equations by Newton's method, and integrates the
# Hessian numerically.

# %%
compare_routes("varpi", "kink:0.6")

# %%
compare_routes("M-bc", "kink:0.6", alpha="1.7")

# %% [markdown]
# ## 7. The paper's printed forms

# %%
verify.verify("eq-A.4/beta1[12]")

# %%
verify.verify("eq-3.22/m2[12]")
