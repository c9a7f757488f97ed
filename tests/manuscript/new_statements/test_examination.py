from functools import partial

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.running.runner import judge_claims
from toptwo_sym.manuscript.inventory.units import units_of
from toptwo_sym.manuscript.new_statements.examination import examine
from toptwo_sym.manuscript.source.document import read_manuscript

JUDGE = partial(judge_claims, simulate=False)
HEAD = r"\documentclass{article}\newcommand{\indi}{{\perp\hspace{-.2cm}\perp}}\begin{document}"


@pytest.fixture
def examined(tmp_path):
    def run(text, judge=JUDGE):
        path = tmp_path / "draft.tex"
        path.write_text(f"{HEAD}\n{text}\n\\end{{document}}\n", "utf-8")
        units = units_of(read_manuscript(path))
        return [
            examine(formula, index, units, judge)
            for index, unit in enumerate(units)
            for formula in unit.formulas
        ]

    return run


def verdicts(examinations):
    return " ".join(verdict.verdict for found in examinations for verdict, _ in found.verdicts)


def lemma(text):
    return rf"\begin{{lemma}}{text}\end{{lemma}}"


CASES = [
    (
        lemma(
            r"For every $\rho\in\mathcal C$, \[ \Upsilon_{\rho_0}(x) = \Gamma(x+2). \] In "
            r"particular, the estimator is always consistent: \[ \varpi_{\rho_0} = 1. \]"
        ),
        "refuted refuted",
    ),
    (r"For every $\rho$, $\varpi = 1$.", "refuted"),
    (r"We always have $\varpi = 1$.", "refuted"),
    (
        lemma(
            r"\begin{enumerate}\item Let $\rho_0=1$. Then $\Upsilon_{\rho_0}(1)=2$. "
            r"\item We have $\Upsilon_{\rho_0}(2)=6$.\end{enumerate}"
        ),
        "proved",
    ),
    (r"Under independence, $\varpi = 1$.", "proved"),
    (r"If the data are i.i.d., then $\varpi = 2$.", "refuted"),
    (r"\[ \varpi = 1 \quad \text{if } \rho = \rho_{\indi}. \]", "proved"),
    (r"\[ \Upsilon(x) = \Gamma(x+1) \qquad (\rho_0 = 0) \]", "proved"),
    (r"If $\rho_0 = 0$, then $\Upsilon(x) = \Gamma(x+2)$.", "refuted"),
    (lemma(r"[Consistency] Let $\rho = \rho_\indi$. Then $\varpi = 1$."), "proved"),
    ("\\section{An iid sample}\n\nWe have $\\varpi = 1$.", "proved"),
    ("\\section{An iid sample}\n\nFor all $\\rho$ we have $\\varpi = 1$.", "refuted"),
    ("Assume independence.\n\nWe have $\\varpi = 1$.", ""),
    (r"\[ \Gamma'(2) = 1 - \gamma \]", "proved"),
    (r"\[ \Gamma'(2) = 1 + \gamma \]", "refuted"),
    (r"\[ \Upsilon_{\rho_0}(x) = \Gamma(x+1)(1 + \rho_0 x) \]", "proved"),
    (r"\[ s_{44} = \frac{4\log 2 - 1}{\alpha^2} \]", "refuted"),
    (r"\[ \varpi_{\rho_0} = 2 + \rho_0 \]", "refuted"),
    (r"Pleasingly, $\Gamma(3) = 3 = 1 + 1 < 4$.", "refuted proved proved"),
    (r"Note that $\log 2 \approx 0.693$ and $\log 3 \approx 1.2$.", "confirmed refuted"),
    (r"For $\alpha > 1$ we have $\alpha^2 > \alpha$.", "proved"),
    (r"For $\alpha \ge 1$ we have $\alpha^2 > \alpha$.", "refuted"),
    (r"For all $x \in (0, 1)$, $x^2 < x$.", "proved"),
    (r"For all $x \in (0, 1]$, $x^2 < x$.", "refuted"),
    (r"For all $x > 0$, $\log x < 10$.", "refuted"),
    (r"For all $x \in \mathbb R$, $|x| = x$.", "refuted"),
    (r"\[ \forall x > 0: \Gamma(x+1) = x\Gamma(x) \]", "proved"),
    (r"For $\rho_0 = 1$, $\varpi \in (0, 1)$.", "proved refuted"),
    (r"For every smooth $\rho$, $\Upsilon(0) = 1$.", "proved"),
    (r"As in the iid case, $\varpi = 1$.", ""),
    (r"This is known for iid data. We have $\varpi = 1$.", ""),
    (r"Under \eqref{model} we have $\varpi = 2$.", ""),
    (r"In this case, $\varpi = 2$.", ""),
    (r"Consider the ARMAX model. For $\rho_0 = 0$, $\varpi = 1$.", "proved"),
    (r"Under independence $\varpi = 1$. For every $\rho$, $\varpi = 1$.", "proved refuted"),
    (r"For all $n \ge 1$, $\sin(\pi n) = 0$.", ""),
    (r"For $\alpha = 2$, $\alpha_0^2 = 4$.", ""),
    (r"For all $\alpha > 0$, $\alpha^2 s_{44} = 4\log 2 - 2$.", "proved"),
    (r"For all $\alpha \in (0, 1)$, $s_{44} = 4\log 2 - 2$.", "refuted"),
    (r"We have $\Upsilon(t) = \Gamma(t+1)(1 + \rho_0 t)$.", "proved"),
    (
        r"In the iid case, $\Sigma^{(\mathrm{db})}_{\mathrm{TopTwo}} \approx \begin{pmatrix}"
        r"0.358\alpha^2 & 0.331 \\ -0.331 & 0.805/\alpha^2 \end{pmatrix}$.",
        "confirmed refuted confirmed confirmed",
    ),
    (r"Suppose that $k$ is large. Then $s_{44} = 4\log 2 - 2$.", "refuted"),
    (r"Consider a Pareto law with $\alpha = 1$. Then $s_{44} = 4\log 2 - 2$.", ""),
    (r"In the ARMAX model, $\varpi = 0.9$.", ""),
    (r"Consider the ARMAX model. Then $\varpi = 0.9$.", ""),
    (r"For every $\rho$ with $\rho(1/2) = 1/2$, $\varpi = 1$.", ""),
    (r"We have $\Upsilon(x) = 1$. Here $x = 0$.", ""),
    (r"For $\rho_0 = 0$, $\Upsilon(1) = 1$. We have $\Upsilon(2) = 2$.", "proved"),
    (r"For $\rho_0 = 0$, $\Upsilon(1) = 1$. Hence $\Upsilon(2) = 2$.", "proved proved"),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_a_statement_is_judged_as_stated(examined, text, expected):
    assert verdicts(examined(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        r"If $\varpi = 1$, we are done.",
        r"Suppose that $x > 0$ and $\varpi = 2$.",
        r"Let $\Upsilon(x) := x$.",
        r"It is not true that $\varpi = 1$ for every $\rho$.",
        r"There exists $\rho$ with $\varpi = 1$.",
        r"We have $\varpi = 1$ if and only if $\rho_0 \in \{0, 1\}$.",
        r"\[ \varpi = 1 \iff \rho_0 = 1 \]",
        r"\[ Q_n = \sum_i w_i \]",
        r"We have $u + v = 1$, $x^2 < y$, $\gamma = 1/2$ and $\alpha$.",
    ],
)
def test_what_is_not_asserted_starts_no_judge(examined, text):
    found = examined(text, judge=None)
    assert found
    assert all(not examination.verdicts and examination.unread for examination in found)


def test_without_a_quantifier_a_special_case_is_named(examined):
    [found] = examined(r"We have $\varpi = 1$.")
    assert found == ([], "it holds under independence, but not for every ρ")


def test_only_a_formula_that_is_read_whole_has_nothing_unread(examined):
    whole, part = examined(r"We have $\Gamma(3) = 2$ and $Q = \Gamma(3) = 2$.")
    assert (verdicts([whole]), whole.unread) == ("proved", "")
    assert (verdicts([part]), part.unread) == ("proved", "Q is not understood")


WORDINGS = [
    "For {condition}, ${formula}$.",
    "For all {condition} we have \\[ {formula}. \\]",
    "If {condition}, then ${formula}$.",
    "We obtain \\[ {formula} \\] whenever {condition}.",
    "A short calculation shows that ${formula}$ holds for any {condition}.",
    "Suppose that {condition}. Then \\[ {formula}. \\]",
    "\\begin{{lemma}} Let {condition}. It follows that ${formula}$. \\end{{lemma}}",
    "\\[ {formula} \\qquad \\text{{for all }} {bare}. \\]",
    "\\[ {formula}, \\quad {bare}. \\]",
    "\\[ {formula} \\quad ({bare}) \\]",
]
generated = settings(
    max_examples=60,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def worded(wording, formula, condition):
    return wording.format(formula=formula, condition=f"${condition}$", bare=condition)


@generated
@given(
    st.sampled_from(WORDINGS),
    st.integers(-3, 3),
    st.sampled_from([1, 2, 50, None]),
    st.tuples(st.booleans(), st.booleans(), st.booleans()),
    st.sampled_from([-3, -1, 0, 1, 2, 3, 4, 40, 1000]),
)
def test_a_stated_range_is_the_domain(examined, wording, low, width, closed, bound):
    has_low, has_high, is_weak = closed
    opening, closing = "[" if has_low else "(", "]" if has_high and width else ")"
    high = low + width if width else r"\infty"
    relation = r"\le" if is_weak else "<"
    formula = f"2x + 1 {relation} {2 * bound + 1}"
    holds = bool(width) and (high < bound or (high == bound and (is_weak or not has_high)))
    text = worded(wording, formula, rf"x \in {opening}{low}, {high}{closing}")
    assert verdicts(examined(text)) == ("proved" if holds else "refuted")


EVERY, IID, ZERO = r"\rho \in \mathcal C", r"\rho = \rho_\indi", r"\rho_0 = 0"
TRUE_FOR = {  # by Υ(x) = Γ(x + 1)(1 + ρ₀x), and since ϖ = 1 only at ρ₀ = 0 and 1
    r"\Upsilon(x) = \Gamma(x+1)(1 + \rho_0 x)": {EVERY, IID, ZERO},
    r"\Upsilon(x) = \Gamma(x+2)": {IID},
    r"\Upsilon(1) = 1": {ZERO},
    r"\Upsilon(1) < 2": {ZERO},
    r"\varpi = 1": {IID, ZERO},
    r"\Upsilon(2) = 7": set(),
}


@generated
@given(st.sampled_from(WORDINGS), st.sampled_from([*TRUE_FOR]), st.sampled_from([EVERY, IID, ZERO]))
def test_a_stated_rho_decides(examined, wording, formula, condition):
    expected = "proved" if condition in TRUE_FOR[formula] else "refuted"
    assert verdicts(examined(worded(wording, formula, condition))) == expected


def outcome(examinations):
    """What the audit makes of the last formula that has a verdict: `judged` is a plain pass."""
    found = [examination for examination in examinations if examination.verdicts][-1:]
    if "refuted" in verdicts(found):
        return "refuted"
    return "judged" if found and not found[0].unread else "unreviewed"


BOUND = [
    (r"For all $\gamma\in\mathbb R$, we have $1+\gamma>0$.", "refuted"),
    (r"For all $\gamma > 1$, we have $\gamma^2 > \gamma$.", "judged"),
    (r"We have $1+\gamma>0$.", "judged"),
    (r"We have $\Gamma'(1) = -\gamma$, where $\gamma$ is Euler's constant.", "judged"),
    (r"We have $\Gamma'(1) = -\gamma$, where $\gamma = 0.5772$.", "unreviewed"),
    (r"For every real $\gamma$, $1+\gamma>0$.", "unreviewed"),
    (r"For all $|\gamma| < 2$, $1+\gamma>0$.", "unreviewed"),
    (r"We have $1+\gamma>0$. Here $\gamma$ denotes the index.", "unreviewed"),
    ("Throughout, $\\gamma := -2$.\n\n\\section{Next}\n\nWe have $1+\\gamma>0$.", "unreviewed"),
    (lemma(r"Let $\gamma = -2$.") + "\n\nWe have $1+\\gamma>0$.", "judged"),
    (r"For all $\alpha>0$, we have $\alpha_1\le\alpha$.", "unreviewed"),
    (r"For all $\alpha_0>0$, we have $\alpha_1 = \varpi\alpha_0$.", "judged"),
    (r"We have $2\alpha_0 = 2\alpha$.", "unreviewed"),
    (r"Let $\alpha_0 = 2$. Then $\alpha^2 = 4$.", "unreviewed"),
    (r"For all $r > 1$, $2r = 2r_n$.", "unreviewed"),
    (r"We have $\int_0^1 \alpha_1 \,\mathrm{d}\alpha = \varpi/2$.", "unreviewed"),
    (r"We have $\sum_{\Gamma=1}^2 \Gamma(1) = 2$.", "unreviewed"),
    (r"Let $\Gamma(x) := x$. Then $\Gamma(3) = 2$.", "unreviewed"),
    (r"Let $\Upsilon(x) := x$. Then $\Upsilon(0) = 1$.", "unreviewed"),
    (r"Let $\rho(\eta) = \eta$. Then $\rho(1) = 0$.", "unreviewed"),
    (r"For every function $u$, $u(x+y) = u(x) + u(y)$.", "unreviewed"),
    (r"Let $x, y$ be matrices. Then $xy = yx$.", "unreviewed"),
    (r"\[ \varpi^2 < 4, \quad \varpi \in \mathbb R. \]", "unreviewed"),
    (r"For all $\alpha < 1$, $\alpha + 1 > 0$.", "unreviewed"),
    (r"For all $\rho_0 > 0$, $\rho_0^2 \le 1$.", "unreviewed"),
    (r"For all $x > 0$, $\lfloor x/30 \rfloor = 0$.", "refuted"),
    (r"We have $\lfloor x/30 \rfloor = 0$.", "unreviewed"),
    (r"We have $\exp(\log(x^2)/2) = x$.", "unreviewed"),
    (r"We have $s_{44} < 100000$.", "refuted"),
    (r"We have $[3/2] = 1$.", "unreviewed"),
    (r"Assume \eqref{model}. Then $\Upsilon(1) = 3/2 + 7$.", "unreviewed"),
]


@pytest.mark.parametrize(("text", "expected"), BOUND)
def test_a_symbol_means_what_the_text_says(examined, text, expected):
    assert outcome(examined(text)) == expected


SYMBOLS = r"""\gamma \pi e \mathrm{e} \varpi \varpi_{\rho_0} \rho \rho_0 \rho_1 s_1 s_{44} \alpha
    \alpha_0 \alpha_1 \sigma \bar\tau \eta \zeta x y z u v t w c n r r_n T \tilde{x} M_{11}
    \Gamma \Upsilon H i"""
BINDERS = [
    r"For all ${range}$, we have ${formula}$.",
    r"For all real ${range}$, we have ${formula}$.",
    r"For all small ${range}$, we have ${formula}$.",
    r"Let ${range}$. Then ${formula}$.",
    "Fix ${range}$.\n\nWe have ${formula}$.",
    r"We have ${formula}$, where ${range}$.",
    r"We have ${formula}$. Here ${range}$.",
    r"\[ \forall {range}: {formula} \]",
    r"\[ {formula}, \qquad {range}. \]",
    r"\begin{{lemma}}Let ${range}$.\end{{lemma}}\begin{{proof}}We have ${formula}$.\end{{proof}}",
]
# Each is true or false of a real variable S. Most are the opposite with the paper's meaning.
OF_A_VARIABLE = [
    (r"S \in \mathbb R", "2S + 9 > 0", False),
    (r"S < 1", "2S + 9 > 0", False),
    (r"S > 0", "2S < 10^{7}", False),
    (r"S := -7", "2S + 9 > 0", False),
    (r"S \in (-9, -8)", "2S + 9 < 0", True),
    (r"S = 7", "2S = 14", True),
    (r"S > 5", "2S > 10", True),
]


@pytest.mark.parametrize("symbol", SYMBOLS.split())
@settings(generated, max_examples=8)
@given(binder=st.sampled_from(BINDERS), statement=st.sampled_from(OF_A_VARIABLE))
def test_a_bound_symbol_loses_the_papers_meaning(examined, symbol, binder, statement):
    condition, formula, is_true = statement
    text = binder.format(
        range=condition.replace("S", f"{symbol} "), formula=formula.replace("S", f"{symbol} ")
    )
    judged = [
        verdict
        for found in examined(text)
        for verdict, _ in found.verdicts
        if "statement on 2*" in verdict.claim.title
    ]
    assert all(verdict.holds == is_true for verdict in judged)
    if symbol in (r"\gamma", "x", "r", "T", "c") and binder == BINDERS[0] and is_true:
        assert judged


def proof(text, title=""):
    return f"\n\\begin{{proof}}{title}\n{text}\n\\end{{proof}}\n"


STEPS = r"\Upsilon(3) = \rho_0\Gamma(5) + (1-\rho_0)\Gamma(4) = 24\rho_0 + 6(1-\rho_0) = "
ZERO_LEMMA = lemma(r"\label{zero} Let $\rho_0 = 0$. Then $Q = 1$.")
IID_LEMMA = lemma(r"\label{iid} Let $\rho = \rho_\indi$. Then $Q = 1$.")
ONE = r"We have $\Upsilon(1) = 1$."  # only for ρ₀ = 0
ANY = lemma(r"Let $\rho\in\mathcal C$. Then $Q = 1$.")
PROOFS = [
    (ANY + proof(rf"We have \[ {STEPS} 6 + 12\rho_0. \]"), "proved proved refuted"),
    (ANY + proof(rf"We have \[ {STEPS} 6 + 18\rho_0. \]"), "proved proved proved"),
    (ANY + proof(r"We have \[ \Upsilon(0) = 1 + 1 = 2. \]"), "refuted proved"),
    (ZERO_LEMMA + proof(ONE), "proved"),
    (IID_LEMMA + proof(ONE), "refuted"),
    (IID_LEMMA + proof("This is easy.\n\n" + ONE), "refuted"),
    (ZERO_LEMMA + IID_LEMMA + proof(ONE, r"[Proof of Lemma~\ref{zero}]"), "proved"),
    (IID_LEMMA + ZERO_LEMMA + proof(ONE, r"[Proof of Lemma~\ref{iid}]"), "refuted"),
    (ZERO_LEMMA + proof(ONE, "[Proof of the theorem]"), ""),
    (ZERO_LEMMA + proof(ONE, r"[Proof of Lemma~\ref{elsewhere}]"), ""),
    (ZERO_LEMMA + proof(r"For every $\rho$, $\Upsilon(1) = 1$."), ""),
    (lemma(r"Let $\rho\in\mathcal C$ be degenerate. Then $Q = 1$.") + proof(ONE), ""),
    (lemma(r"Let $\rho\in\mathcal C$ and assume \eqref{a}. Then $Q = 1$.") + proof(ONE), ""),
    (lemma(r"Let $\rho\in\mathcal C$. Suppose the estimator is unbiased.") + proof(ONE), ""),
    (lemma(r"For $\rho_0 = 0$, $Q = 1$. Also $R = 1$.") + proof(ONE), ""),
    (lemma(r"For all $x > 1$, $Q = 1$.") + proof("We have $x^2 > x$."), "proved"),
    (lemma(r"For all $x > 0$, $Q = 1$.") + proof("We have $x^2 > x$."), "refuted"),
    (ANY + proof("Hence $2 < 1$. This is a contradiction."), ""),
]


@pytest.mark.parametrize(("text", "expected"), PROOFS)
def test_a_proof_has_the_hypotheses_of_its_lemma(examined, text, expected):
    assert verdicts(examined(text)) == expected


def test_the_papers_own_definitions_bind_nothing(shared, tmp_path):
    source = shared("paper/paper.tex").read_text("utf-8")
    heading = source.rindex("\\section{")
    added = ANY + proof(rf"We have \[ {STEPS} 6 + 12\rho_0. \]")
    path = tmp_path / "paper.tex"
    path.write_text(f"{source[:heading]}{added}\n{source[heading:]}", "utf-8")
    units = units_of(read_manuscript(path))
    line = source.count("\n", 0, heading) + 3
    [index] = [at for at, unit in enumerate(units) if unit.is_display and unit.origin.line == line]
    found = examine(units[index].formulas[0], index, units, JUDGE)
    assert verdicts([found]) == "proved proved refuted"
