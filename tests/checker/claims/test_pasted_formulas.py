"""Pasted formulas in checks and claim files."""

import re
from dataclasses import replace

import pytest

from toptwo_sym.checker.claims.pasted_formulas import respelled
from toptwo_sym.checker.judges.dispatch import readable
from toptwo_sym.errors import InputError
from toptwo_sym.verify import check, find_claim, load_claims, verify

S44 = replace(find_claim("lem-E.2/s44"), erratum=None)


def test_every_claim_of_the_paper_keeps_its_text():
    assert [it.id for it in load_claims() if respelled(it) != it] == []


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        (r"\frac{4\log 2-2}{\alpha^2}", "LaTeX"),
        (r"$s_{44} = \frac{4\log(2) − 2}{α_0^2}$,", "LaTeX"),
        (r"\[ s_{44} &= \frac{4\log(2)-2}{\alpha^2}, \\ \]", "LaTeX"),
        ("\\begin{align*} % a\n &\\frac{4\\log 2-2}{\\alpha^2}. \\label{a}\\end{align*}", "LaTeX"),
        (r"(4 Log[2] - 2)/\[Alpha]^2", "Mathematica"),
        ("s44 = [4 log(2) − 2]/α²,", "PDF text"),
        ("sigma_sliding(4, 4)/2 = (4*log(2) - 2)/alpha^2", "plain"),
    ],
)
def test_each_spelling_gives_the_same_formula(text, spelling):
    claim = readable(replace(S44, printed=text))
    assert claim.printed == "(4*log(2) - 2)/alpha^2"
    assert (claim.pasted, claim.spelling) == (text, spelling)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s_{34} = 1", "the left side here is s_{44}"),
        (r"2 s_{44} = 1", "the left side here is s_{44}"),
        ("s_{44} = 1 = 2", "chain"),
        ("1/2x", "(1/2)*x or 1/(2*x)"),
        (r"\log 2(x+1)", "log(2)*(x + 1)"),
        ("α2", "alpha^2 or alpha*2"),
        ("x(y+1)", "x*(y + 1) or x(y + 1)"),
        (r"\alpha % 2", "comment"),
        ("Log[q]", "read as log(q)"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        readable(replace(S44, printed=text))


def test_check_says_how_it_read_the_input():
    right, wrong = (check(S44.id, rf"(4 Log[2] - 2)/\[Alpha]^{k}").as_dict() for k in (2, 3))
    assert (right["verdict"], wrong["verdict"]) == ("proved", "refuted")
    assert (right["read_as"], right["spelling"]) == ("(4*log(2) - 2)/alpha^2", "Mathematica")
    assert right["input"].startswith("(4 Log[2]") and right["left"] == "s_{44}"


def test_every_field_of_a_file_may_be_pasted(tmp_path):
    (path := tmp_path / "mine.toml").write_text(
        r"""format = 1
        [let]
        xi = '2μ'
        "g(w)" = 'g(w) = \frac{\xi w}{2}'
        unused = '\nonsense{'
        [[claim]]
        id = "mine"
        where = { mu = { from = 1, to = '2\pi' }, b = [1, 'Log[3]'], a = '3μ' }
        subject = 'Gamma[1 + a] b/Gamma[a]'
        printed = '2 g(b)'
        erratum = { correction = '3\,g(b)', severity = "typo" }
        [[claim]]
        id = "order"
        kind = "inequality"
        printed = '$0 < \frac{x}{2} \le x$'
        """,
        encoding="utf-8",
    )
    mine, order = verify(claims=path).verdicts
    assert (mine.verdict, mine.claim.printed) == ("refuted", "2*g(b)")
    assert mine.erratum.verdict in ("proved", "confirmed") and order.holds


@pytest.mark.parametrize("formula", [r"\alpha", r"2*\beta", r"\frac{1}{2}", r"\rho_0", r"\upsilon"])
def test_a_backslash_in_double_quotes_is_explained(tmp_path, formula):
    path = tmp_path / "mine.toml"
    path.write_text(f'format = 1\n[[claim]]\nid = "{S44.id}"\nprinted = "{formula}"\n')
    with pytest.raises(InputError, match="single quotes"):
        load_claims(path)
