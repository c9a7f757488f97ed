# %% [markdown]
# # The bias vectors Λ₁, Λ₂ and Λ₃ for independent data
#
# A finite block does not follow the limit law exactly. For iid data with distribution function $F$,
# there are three sources of error, and each moves the means of $f_1, \ldots, f_4$. This derivation
# finds the vectors of (5.9) in
#
# $$E_r f - E f \approx \frac{1}{r} \frac{\Lambda_1}{\alpha} + A(a_r) \frac{\Lambda_2}{\alpha^2}
# + \delta_r \frac{\Lambda_3}{\alpha}, \quad \delta_r = -r \log F(a_r) - 1.$$
#
# It computes the first-order terms. The bounds on the remainders are in the paper's Appendix C.

# %%
import sympy as sp

from toptwo_sym import symbolic, theory, verify
from toptwo_sym.display import mathml
from toptwo_sym.model.laws import iid_survival, survival
from toptwo_sym.model.symbols import alpha, block_size, rho0, tau_bar, v, varpi
from toptwo_sym.report.steps import compare_routes, equations, formula_table, require_equal
from toptwo_sym.symbolic.bias import iid_first_order, moment_response, stretch_change
from toptwo_sym.symbolic.moments import p
from toptwo_sym.symbolic.rules import gamma_integral

# %% [markdown]
# ## 1. The definition
#
# Divide the top two of $r$ values by $a_r$, and raise them to the power $-\alpha$ to get $U$
# and $V$. The number of values above $a_r y$ is binomial. The largest is below that level if the
# number is 0, and the second largest if it is at most 1. With $v = y^{-\alpha}$ and
# $L = -r \log F(a_r y)$, exactly:

# %%
L = sp.Symbol("L", positive=True)
equations({r"P(U \ge v)": iid_survival(1, L), r"P(V \ge v)": iid_survival(2, L)})

# %% [markdown]
# ## 2. Three small changes of the law
#
# In the limit, $L = v$ and $r = \infty$. Condition 5.1 has
# $h_\tau(y) = (y^\tau - 1)/\tau$, and $\tau = -\alpha\bar{\tau}$ makes $y^\tau = v^{\bar{\tau}}$.
# So, to first order,
#
# $$L \approx v \left(1 + \delta_r + A(a_r) \frac{1 - v^{\bar{\tau}}}{\alpha\bar{\tau}}\right).$$
#
# Thus $\delta_r$ and $A(a_r)$ both stretch the level by a small fraction, and the law responds by
# $v$ times its derivative. The block size acts through $r(e^{L/r} - 1) = L + L^2/(2r) + \ldots$.

# %%
changes = {
    "1/r": iid_first_order,
    "A": lambda rank: stretch_change(rank) * (1 - v**tau_bar) / (alpha * tau_bar),
    "delta": stretch_change,
}
exact = iid_survival(2, v).subs(block_size, 1 / p).series(p, 0, 2).removeO()
require_equal(exact, survival(2, v).subs(rho0, 1) + p * iid_first_order(2))
factors = mathml(r"1/r"), mathml("A(a_r)"), mathml(r"\delta_r")
formula_table(
    (r"\text{factor}", r"\text{change of } P(U \ge v)", r"\text{change of } P(V \ge v)"),
    [
        (factor, sp.factor(change(1)), sp.factor(change(2)))
        for factor, change in zip(factors, changes.values(), strict=True)
    ],
)

# %% [markdown]
# ## 3. From the law to the means
#
# Since $E[V^p] = p \int_0^\infty v^{p-1} P(V \ge v) dv$, a change $g(v)$ of the law moves
# $E[V^p]$ by $pR(p)$, where
#
# $$R(p) = \int_0^\infty v^{p-1} g(v) dv.$$
#
# The gamma rule $\int_0^\infty v^{s-1} e^{-v} dv = \Gamma(s)$ gives $R$ for each change:

# %%
R = {
    name: [sp.factor(gamma_integral(v ** (p - 1) * change(rank), v)) for rank in (1, 2)]
    for name, change in changes.items()
}
formula_table(
    (r"\text{factor}", r"R_U(p)", r"R_V(p)"),
    [(factor, *pair) for factor, pair in zip(factors, R.values(), strict=True)],
)

# %% [markdown]
# Under independence $f_2 = V$, and the other three functions are derivatives of a power. Their
# means move as follows, shown in full for the factor $1/r$.

# %%
of_largest, of_second = R["1/r"]
moves = {
    r"\text{for } f_1, \quad -\alpha^{-1} \partial_p (p R_V)(1)": -(p * of_second)
    .diff(p)
    .subs(p, 1)
    / alpha,
    r"\text{for } f_2, \quad R_V(1)": of_second.subs(p, 1),
    r"\text{for } f_3, \quad -\alpha^{-1} R_V(0)": -of_second.subs(p, 0) / alpha,
    r"\text{for } f_4, \quad -\alpha^{-1} R_U(0)": -of_largest.subs(p, 0) / alpha,
}
for i, move in enumerate(moves.values(), 1):
    require_equal(alpha * move, symbolic.block_size_bias(i))
equations(moves)

# %% [markdown]
# ## 4. The result
#
# Do the same for the other two changes, and multiply by $\alpha$, $\alpha^2$ and $\alpha$. Here
# $\psi^{(0)} = \Gamma'/\Gamma$.

# %%
Lambda1, Lambda2, Lambda3 = (
    sp.Matrix([alpha**power * moment_response(i, change).subs(varpi, 1) for i in (1, 2, 3, 4)])
    for change, power in zip(changes.values(), (1, 2, 1), strict=True)
)
for i in (1, 2, 3, 4):
    require_equal(Lambda2[i - 1], symbolic.second_order_bias(i).args[0].expr)
    require_equal(Lambda3[i - 1], symbolic.normalisation_bias(i))
equations(
    {
        r"\Lambda_1": Lambda1.expand(),
        r"\Lambda_2": Lambda2.applyfunc(sp.factor),
        r"\Lambda_3": Lambda3.expand(),
    }
)

# %% [markdown]
# At $\bar{\tau} = 0$, each entry of $\Lambda_2$ is $0/0$, and its limit is the derivative of the
# numerator. The matrix $M$ turns the vectors into the bias of the shape and of the relative scale.
# As it must, a change of $a_r$ leaves the shape alone.

# %%
M = theory.exact("M", alpha="alpha")
equations(
    {
        r"\Lambda_2(0)": theory.exact("lambda2", alpha="alpha", tau_bar=0),
        r"M \Lambda_1": (M * Lambda1).applyfunc(sp.factor),
        r"M \Lambda_3": (M * Lambda3).applyfunc(sp.factor),
    }
)

# %% [markdown]
# ## 5. Numerical check
#
# The quadrature route expands nothing. It integrates a difference quotient of the exact laws of
# step 1, with a tiny step and many digits.

# %%
compare_routes("lambda1", alpha="1.7")

# %%
compare_routes("lambda2", alpha="1.7", tau_bar="0.5")

# %%
compare_routes("lambda3", alpha="1.7")

# %% [markdown]
# ## 6. The paper's printed forms

# %%
verify.verify("eq-5.9/lambda?-f1")
