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
