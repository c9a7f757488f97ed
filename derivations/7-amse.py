# %% [markdown]
# # The asymptotic mean squared error, and the best block size
#
# Long blocks have a small bias but leave few blocks. This derivation puts the earlier results
# together into the AMSE of Remark 5.5 and Example 4.12, and minimises it. It follows the sliding
# top-two estimator of the shape, for $n$ independent values in blocks of size $r$.

# %%
import matplotlib.pyplot as plt
import sympy as sp

from toptwo_sym import theory, verify
from toptwo_sym.model.symbols import alpha, tau_bar
from toptwo_sym.model.symbols import block_size as r
from toptwo_sym.model.symbols import sample_size as n
from toptwo_sym.model.symbols import second_order as c
from toptwo_sym.report.amse import plot_amse
from toptwo_sym.report.steps import compare_routes, equations, formula_table, require_equal

# %% [markdown]
# ## 1. The definition
#
# To first order, the error of the shape is $m$ times the errors of the sample means of
# $f_1, \ldots, f_4$, where $m$ is the first row of $M^{\mathrm{bc}}$. Those errors have the
# covariance $\Sigma r/n$, and a mean $B_r$. The AMSE is the second moment of this linear term:
#
# $$\mathrm{AMSE}(r) = \frac{r}{n} m \Sigma m^\top + (m B_r)^2.$$

# %%
m = theory.exact("M-bc", alpha="alpha")[0, :]
equations({"m": m})

# %% [markdown]
# ## 2. The variance
#
# Take $\Sigma$ from the derivations for disjoint and for sliding blocks, and write
# $V = m \Sigma m^\top$. Euler's constant cancels.

# %%
variance = {
    blocks: sp.factor((m * theory.exact("sigma", alpha="alpha", blocks=blocks) * m.T)[0].expand())
    for blocks in ("disjoint", "sliding")
}
equations({rf"V_{{\mathrm{{{name}}}}}": (it, it.evalf(6)) for name, it in variance.items()})

# %% [markdown]
# ## 3. The bias
#
# Choose $a_r$ with $-r \log F(a_r) = 1$, which removes $\Lambda_3$. As in Remark 5.5, let
# $A(a_r) = c \alpha r^{-\bar{\tau}}$. For both kinds of blocks,
#
# $$m B_r = \frac{b_1}{r} + \frac{b_2}{r^{\bar{\tau}}}, \quad b_1 = \frac{m \Lambda_1}{\alpha},
# \quad b_2 = \frac{c m \Lambda_2}{\alpha}.$$
#
# For $\bar{\tau} = 1$ the two terms merge into $b/r$, with $b = b_1 + b_2$.

# %%
Lambda1 = theory.exact("lambda1", alpha="alpha")
Lambda2 = theory.exact("lambda2", alpha="alpha", tau_bar="tau_bar")
Lambda2 = Lambda2.applyfunc(lambda entry: sp.piecewise_fold(entry).args[0].expr)  # for τ̄ > 0
b1 = sp.factor((m * Lambda1)[0] / alpha)
b2 = sp.factor(c * (m * Lambda2)[0] / alpha)
b = sp.factor(b1 + b2.subs(tau_bar, 1))
require_equal(b / r, theory.exact("abias-iid", alpha="alpha", c="c", block_size="r")[0])
equations({"b_1": b1, "b_2": b2, "b": b})

# %% [markdown]
# ## 4. The best block size
#
# With the bias $b/r$, the AMSE is convex in $r$, and
# its derivative has one zero $r^*$, unless $b = 0$. Only $b^2$ enters, so take $b > 0$.

# %%
V, B = sp.symbols("V b", positive=True)
amse = V * r / n + (B / r) ** 2
(best,) = sp.solve(amse.diff(r), r)
least = amse.subs(r, best)
equations(
    {
        r"\mathrm{AMSE}(r)": amse,
        r"\mathrm{AMSE}'(r)": amse.diff(r),
        "r^*": best,
        r"\mathrm{AMSE}(r^*)": least,
    }
)

# %% [markdown]
# Pareto data have $c = -1/2$ and $\bar{\tau} = 1$. Both $V$ and $b^2$ are multiples of $\alpha^2$,
# so $r^*$ does not depend on $\alpha$. For other $\bar{\tau}$ the bias has two powers of $r$, and
# the package searches. Given numbers, it returns the best whole size from 2 to $n/2$.

# %%
pareto = {V: variance["sliding"], B: abs(b.subs(c, -sp.S.Half))}
result = sp.Matrix([best, least]).subs(pareto)
by_package = theory.evaluate("optimum-iid", alpha=5, sample_size=1000, digits=15)
point = {alpha: 5, n: 1000}
assert abs(float(result[0].subs(point)) - float(by_package[0])) < 1
at_whole = amse.subs(r, int(by_package[0])).subs(pareto).subs(point)
assert abs(float(at_whole) / float(by_package[1]) - 1) < 1e-13
constants = [it.as_independent(alpha, n, as_Add=False) for it in result]
size, error = (constant.evalf(5) * rest for constant, rest in constants)
equations({"r^*": size, r"\mathrm{AMSE}(r^*)": error})

# %%
curves = theory.amse_curves(theory.IidModel(alpha=5), n=1000)
plot_amse(curves, ax=plt.subplots(figsize=(7, 4.2))[1])
plt.show()

# %% [markdown]
# ## 5. Under dependence
#
# In the Mori model the bias is $b/r$ with $b = m B'$, so step 4 applies as it stands. Now $m$ and
# $\Sigma$ depend on $\rho$. For $\alpha = 1$ and $n = 1000$:

# %%
rows = []
for rho in ("linear:0.2", "linear:0.6", "kink:0.6", "iid"):
    model = theory.MoriModel(rho)
    slope, spread = float(model.bias(1)[0]), float(model.covariance()[0, 0])
    point = {V: spread, B: abs(slope), n: 1000}
    rows.append((rho, spread, slope, float(best.subs(point)), float(least.subs(point))))
formula_table((r"\rho", "V", "b", "r^*", r"\mathrm{AMSE}(r^*)"), rows)

# %% [markdown]
# ## 6. Numerical check
#
# The quadrature route computes $M^{\mathrm{bc}}$, $\Sigma$ and the bias from the definitions. The
# entries are the AMSE of the shape and of the relative scale.

# %%
compare_routes("amse-iid", digits=10, alpha="1.7", tau_bar="0.5", sample_size=1000, block_size=20)

# %%
compare_routes("amse-mori", "kink:0.6", digits=10, alpha="1.7", sample_size=1000, block_size=20)

# %% [markdown]
# ## 7. The paper's printed forms

# %%
verify.verify("rem-5.4/tt-?b-11")

# %%
verify.verify("rem-5.5/least-amse-ratio")
