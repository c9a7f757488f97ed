# %% [markdown]
# # The bias in the Mori model
#
# Example 4.12 builds, for any $\rho$, a 1-dependent series whose top two tend to the Fréchet-Welsch
# law. Its blocks have an exact law, so the bias of order $1/r$ can be computed. This derivation
# finds $B'(f_i) = \lim r (E_r f_i - E f_i)$ of Section B.3, and the bias of the estimators.

# %%
import sympy as sp

from toptwo_sym import symbolic, theory, verify
from toptwo_sym.model.laws import mori_survival, survival
from toptwo_sym.model.symbols import alpha, rho0, v, varpi
from toptwo_sym.model.symbols import block_size as r
from toptwo_sym.report.steps import compare_routes, equations, formula_table, require_equal
from toptwo_sym.symbolic.bias import mori_first_order
from toptwo_sym.symbolic.moments import p
from toptwo_sym.symbolic.rules import factor_out_gamma, gamma_integral

# %% [markdown]
# ## 1. The definition
#
# Let $Z_t$ be iid standard Pareto, and let $\zeta_t$ be iid with distribution function $-\rho'$, so
# that $E\zeta_t = 1 - \rho_0$. The series is
#
# $$\xi_t = \max(Z_{t-1}, \zeta_t Z_t)^{1/\alpha}.$$
#
# Fix a level $x \ge 1$ and put $w = x^{-\alpha}$. Each $Z_t$ independently does one of three
# things:
#
# | $Z_t$ lifts above $x$ | probability |
# |---|---|
# | nothing | $1 - w$ |
# | $\xi_{t+1}$ only | $\rho_0 w$ |
# | $\xi_t$ and $\xi_{t+1}$ | $(1 - \rho_0) w$ |
#
# A block $\xi_1, \ldots, \xi_r$ depends on $Z_0, \ldots, Z_r$. Of these, $Z_0$ can lift only
# $\xi_1$. The last, $Z_r$, can lift only $\xi_r$, which $Z_{r-1}$ may have lifted already. Adding
# up the layouts with no exceedance, and with at most one, gives the exact laws of the largest value
# $M_r$ and the second largest $S_r$:

# %%
w = sp.Symbol("w", positive=True)
common = (1 - w) ** (r - 1)
powers = {(1 - w) ** (r - k): (1 - w) ** (1 - k) for k in (2, 3)}
rest = {
    rank: sp.collect(sp.cancel(mori_survival(rank, w).xreplace(powers)), w, sp.factor)
    for rank in (1, 2)
}
equations({r"P(M_r \le x)": common * rest[1], r"P(S_r \le x)": common * rest[2]})

# %% [markdown]
# ## 2. Expansion in the block size
#
# The scale is $r^{1/\alpha}$, so put $U = r M_r^{-\alpha}$, $V = r S_r^{-\alpha}$ and $w = v/r$.
# Expand the common power through its logarithm:
#
# $$(1 - v/r)^{r-1} = e^{-v} \left(1 + \frac{v - v^2/2}{r} + O(r^{-2})\right).$$
#
# Multiply out. The leading terms are the Fréchet-Welsch margins, and $g_U$ and $g_V$ are the
# coefficients of $1/r$.

# %%
g = {rank: sp.factor(mori_first_order(rank)) for rank in (1, 2)}
for rank in (1, 2):
    expanded = sp.expand(sp.exp(-v) * (1 + (v - v**2 / 2) / r) * rest[rank].subs(w, v / r))
    require_equal(expanded.coeff(r, 0), survival(rank, v))
    require_equal(expanded.coeff(r, -1), g[rank])
equations(
    {
        r"\lim P(U \ge v)": survival(1, v),
        r"\lim P(V \ge v)": survival(2, v),
        "g_U(v)": g[1],
        "g_V(v)": g[2],
    }
)

# %% [markdown]
# ## 3. From the law to the means
#
# Since $E[V^p] = p \int_0^\infty v^{p-1} P(V \ge v) dv$, the coefficient of $1/r$ in $E[V^p]$ is
# $pR_V(p)$, with $R_V(p) = \int_0^\infty v^{p-1} g_V(v) dv$. Apply the gamma rule to each term, and
# draw out $\Gamma(p + 1)$.

# %%
by_rule = {rank: gamma_integral(v ** (p - 1) * g[rank], v) for rank in (1, 2)}
R = {rank: factor_out_gamma(by_rule[rank], p + 1) for rank in (1, 2)}
equations({"R_U(p)": (by_rule[1], R[1]), "R_V(p)": (by_rule[2], R[2])})

# %% [markdown]
# ## 4. The result
#
# We have $f_2 = V^\varpi$, and $f_1$ is $-1/\alpha$ times its derivative in the exponent. Likewise
# $f_6 = U$ and $f_5$. The logarithms $f_3$ and $f_4$ belong to $p = 0$. With the polynomial
# $Q(p) = p R_V(p)/\Gamma(p + 1)$ and the digamma function $\psi^{(0)}$:

# %%
Q = sp.collect(sp.expand(p * R[2] / sp.gamma(p + 1)), p)
named = sp.Function("Q")(p)
of_second = sp.gamma(p + 1) * named
bias = {
    1: -(p * R[2]).diff(p).subs(p, varpi) / alpha,
    2: (p * R[2]).subs(p, varpi),
    3: -R[2].subs(p, 0) / alpha,
    4: -R[1].subs(p, 0) / alpha,
    5: -(p * R[1]).diff(p).subs(p, 1) / alpha,
    6: R[1].subs(p, 1),
}
for i, value in bias.items():
    require_equal(value, symbolic.mori_bias(i))

names = {named.diff(p): sp.Symbol(r"Q'(\varpi)"), named: sp.Symbol(r"Q(\varpi)"), p: varpi}
short = {1: (-of_second.diff(p) / alpha).xreplace(names), 2: of_second.xreplace(names)}
equations(
    {"Q(p)": Q, "Q'(p)": sp.collect(Q.diff(p), p)}
    | {f"B'(f_{i})": sp.factor(value) for i, value in (bias | short).items()}
)

# %% [markdown]
# The bias depends on $\rho$ through $\rho_0$ alone. The estimators' bias, of the shape and of the
# relative scale, is $M^{\mathrm{bc}} B'/r$. For the max-only estimator it is short:

# %%
of_max = symbolic.sensitivity(1) * sp.Matrix([bias[5], bias[6], bias[4]])
equations({r"M^{\max} B'": of_max.applyfunc(lambda it: sp.collect(sp.expand(it), rho0, sp.factor))})

# %% [markdown]
# ## 5. Numerical check
#
# The mean in a finite block is a beta integral, so the limit can be watched. Here
# $\rho_0 = 0.6$ and $\alpha = 1$.

# %%
point = {rho0: sp.Rational(3, 5), alpha: 1, varpi: theory.evaluate("varpi", "kink:0.6")}
excess = r * (symbolic.mori_moment(2, varpi, 1) + symbolic.power_moment(2, varpi, 1) / alpha)
rows = [(10**k, float(excess.evalf(20, subs=point | {r: 10**k}))) for k in (1, 2, 3, 4)]
rows.append((sp.oo, float(bias[1].subs(point))))
formula_table(("r", "r (E_r f_1 - E f_1)"), rows)

# %% [markdown]
# The quadrature route integrates a difference quotient of the exact laws of step 1.

# %%
compare_routes("mori-bias", "kink:0.6", alpha="1.7")

# %% [markdown]
# ## 6. The paper's printed forms

# %%
verify.verify("sec-B.3/bias-f[123]")

# %%
verify.verify("eq-4.15/*")
