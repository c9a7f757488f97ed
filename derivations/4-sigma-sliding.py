# %% [markdown]
# # The covariance Σ for sliding blocks
#
# Two sliding blocks overlap when their starts are less than a block apart. Let $(X, Y)$ and
# $(\tilde{X}, \tilde{Y})$ be the top two of blocks that are $\zeta$ block lengths apart. Summing
# the covariances over all shifts, in both directions, gives (Theorem 4.9 and Lemma E.2)
#
# $$\sigma_{ij} = 2 s_{ij}, \quad
# s_{ij} = \int_0^1 \mathrm{Cov}(f_i(X, Y), f_j(\tilde{X}, \tilde{Y})) d\zeta.$$
#
# The notation $U = X^{-\alpha}$, $V = Y^{-\alpha}$ and the gamma rule are those of the derivation
# of the moments.

# %%
from itertools import combinations_with_replacement, product

import sympy as sp

from toptwo_sym import symbolic, theory, verify
from toptwo_sym.checker.prover.monomials import separate
from toptwo_sym.model.laws import window_survival
from toptwo_sym.model.symbols import alpha, rho, rho0, u, v, varpi, z, zeta
from toptwo_sym.report.steps import compare_routes, equations, formula_table, require_equal
from toptwo_sym.symbolic.covariance import DEFICIT, FLAT, against_rho, sliding_side
from toptwo_sym.symbolic.moments import p, q
from toptwo_sym.symbolic.rules import gamma_integral

# %% [markdown]
# ## 1. The definition
#
# The blocks share a stretch of length $1 - \zeta$, and each has one of length $\zeta$ to itself. In
# the limit the three are independent, and the top two of a stretch of length $\ell$ follow the
# Fréchet-Welsch law at the levels $\ell u$ and $\ell v$. The event $U \ge u$ allows no exceedance
# of the level in the block, and $V \ge v$ allows one. Summing over where the exceedances fall gives
# the four laws of Lemma B.6, for $u \le v$:

# %%
names = {1: "U", 2: "V"}
equations(
    {
        rf"P({names[m]} \ge u, \tilde{{{names[n]}}} \ge v)": window_survival(m, n)
        for m, n in product((1, 2), repeat=2)
    }
)

# %% [markdown]
# At $\zeta = 1$ the blocks are independent, and each law is the product of its margins.
#
# ## 2. Hoeffding's formula
#
# Let $A$ be $U$ or $V$, and let $B$ be $\tilde{U}$ or $\tilde{V}$. Write $P_\zeta(a, b)$ for
# $P(A \ge a, B \ge b)$. Then
#
# $$\frac{\mathrm{Cov}(A^p, B^q)}{pq} = \int_0^\infty \int_0^\infty a^{p-1} b^{q-1}
# (P_\zeta(a, b) - P_1(a, b)) \, da \, db.$$
#
# On the side $a < b$, put $b = v$ and $a = zv$, and integrate over the shift as well:
#
# $$G_{AB}(p, q) = \int_0^1 \int_0^1 \int_0^\infty z^{p-1} v^{p+q-1}
# (P_\zeta(zv, v) - P_1(zv, v)) \, dv \, d\zeta \, dz.$$
#
# The laws do not change when the blocks trade places, so the other side is $G_{BA}(q, p)$.
# As $p \to 0$, $(A^p - 1)/p$ tends to $\log A$, so $p = 0$ gives
# the covariance of a logarithm.
#
# ## 3. One entry in full
#
# Since $f_4 = -\log(U)/\alpha$, we have $s_{44} = 2 G_{UU}(0, 0)/\alpha^2$. The integrand $I$ is
# free of $\rho$. Its two terms each diverge at $v = 0$, and their poles cancel.

# %%
law = window_survival(1, 1).subs(u, z * v)
integrand = (law - law.subs(zeta, 1)) / (z * v)
over_v = sp.factor(gamma_integral(integrand, v))
antiderivative = sp.integrate(z * over_v, zeta)
require_equal(antiderivative.diff(zeta), z * over_v)
over_shift = sp.factor((antiderivative.subs(zeta, 1) - antiderivative.subs(zeta, 0)) / z)
equations({"I": integrand, r"\int I \, dv": over_v, r"\int_0^1 \int I \, dv \, d\zeta": over_shift})

# %% [markdown]
# The last integral, over $z$, is done by parts. Both logarithms bring a factor $1/\alpha$.

# %%
side = sp.expand(symbolic.reduce_constants(sliding_side((1, 1), sp.S.Zero, sp.S.Zero)))
assert abs(sp.Integral(over_shift, (z, 0, 1)).evalf(15) - side) < 1e-12
s44 = 2 * side / alpha**2
require_equal(2 * s44, symbolic.reduce_constants(symbolic.covariance(4, 4, "sliding")))
equations({"G_{UU}(0, 0)": (sp.Integral(over_shift, (z, 0, 1)), side), "s_{44}": s44})

# %% [markdown]
# ## 4. The four generating functions
#
# Put $\rho(z) = \rho_0 - \Delta$, with the deficit $\Delta = \rho_0 - \rho(z)$. Each law of step 1
# is then a sum of terms $c \zeta^m z^j v^k e^{-v(1 + \zeta z)}$, some with a factor $\Delta$. The
# gamma rule turns such a term into
#
# $$c \Gamma(s) z^{p+j-1} \zeta^m (1 + \zeta z)^{-s}, \quad s = p + q + k.$$
#
# Three functions name what is left. A term of $P_\zeta$ gives $\mathcal{D}$, or $\mathcal{F}$ if it
# has the factor $\Delta$. A term of $P_1$ gives $\mathcal{B}$.
#
# $$\mathcal{F}(z, m, s) = \int_0^1 \zeta^m (1 + \zeta z)^{-s} d\zeta$$
#
# $$\mathcal{D}(p, m, s) = \int_0^1 z^{p-1} \mathcal{F}(z, m, s) dz$$
#
# $$\mathcal{B}(p, s) = \int_0^1 z^{p-1} (1 + z)^{-s} dz$$
#
# $\mathcal{F}$ is elementary, and the other two are hypergeometric. The terms with $\Delta$ are
# still to be integrated over $z$ from 0 to 1.

# %%
Delta = sp.Symbol("Delta")


def grouped(expression):
    """By powers of ρ₀ and Δ, with common factors drawn out."""
    parts = separate(expression.xreplace({FLAT: rho0, DEFICIT: Delta}), rho0, Delta)
    return sp.Add(*(monomial * sp.factor_terms(part) for monomial, part in parts.items()))


equations(
    {
        f"G_{{{names[m]}{names[n]}}}(p, q)": grouped(sliding_side((m, n), p, q))
        for m, n in product((1, 2), repeat=2)
    }
)

# %% [markdown]
# ## 5. The result
#
# With $W_{AB}(p, q) = G_{AB}(p, q) + G_{BA}(q, p)$, every entry is a value or a derivative of one
# $W$. Apply the operation of $f_i$ in $p$, and that of $f_j$ in $q$:
#
# | function | variable | operation on $W$ |
# |---|---|---|
# | $f_1$ | $V$ | $-\alpha^{-1} \partial_p (pW)$ at $p = \varpi$ |
# | $f_2$ | $V$ | $pW$ at $p = \varpi$ |
# | $f_3$ | $V$ | $-\alpha^{-1} W$ at $p = 0$ |
# | $f_4$ | $U$ | $-\alpha^{-1} W$ at $p = 0$ |
#
# For example $s_{22} = 2\varpi^2 G_{VV}(\varpi, \varpi)$. For $s_{34}$, the values of
# $\mathcal{B}$ and $\mathcal{D}$ reduce to constants. Every entry is a closed form in $\rho_0$ and
# $\varpi$, plus at most one integral against the deficit.

# %%
s22 = 2 * varpi**2 * sliding_side((2, 2), varpi, varpi)
derived = symbolic.covariance(2, 2, "sliding") / 2
require_equal(against_rho(s22).xreplace({FLAT: rho0}), derived)

s34 = symbolic.reduce_constants(symbolic.covariance(3, 4, "sliding") / 2)
(integral,) = s34.atoms(sp.Integral)
kernel = sp.factor(integral.function / (rho0 - rho(z)))
closed = sp.collect(sp.expand(alpha**2 * s34.subs(integral, 0)), rho0)
equations({r"\alpha^2 s_{34}": closed - sp.Integral(-kernel * (rho0 - rho(z)), (z, 0, 1))})

# %% [markdown]
# Under independence, $\rho(z) = 1 - z$ and $\varpi = 1$. All arguments are whole numbers, and
# repeated integration by parts leaves $\pi$, $\log 2$, $\gamma$ and Apéry's constant $\zeta(3)$.

# %%
independent = theory.exact("sigma", alpha="alpha") / 2
rows = []
for i, j in combinations_with_replacement(range(4), 2):
    value, power = independent[i, j].as_independent(alpha, as_Add=False)
    rows.append((sp.Symbol(f"s{i + 1}{j + 1}") / power, sp.expand(value), float(value)))
formula_table((r"\text{entry}", r"\text{closed form}", r"\text{value}"), rows)

# %% [markdown]
# ## 6. Numerical check
#
# The quadrature route evaluates the triple integral over both levels and the shift on a grid. The
# entries are $\sigma_{ij} = 2 s_{ij}$.

# %%
compare_routes("sigma", "kink:0.6", digits=10, alpha="1.7", blocks="sliding")

# %% [markdown]
# ## 7. The paper's printed forms

# %%
verify.verify("lem-E.2/s[34]4")
