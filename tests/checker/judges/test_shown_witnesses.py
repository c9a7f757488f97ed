"""A witness excludes the printed value as both are shown."""

from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.claims.statement import read_statement
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.judges.objections import OurLimit
from toptwo_sym.checker.judges.trials import make_witness
from toptwo_sym.verify import load_claims


def decimal_claim(folder, subject, printed):
    path = folder / "claims.toml"
    path.write_text(
        f'format = 1\n[[claim]]\nid = "c"\nkind = "decimal"\nsubject = "{subject}"\n'
        f'printed = "{printed}"\n'
    )
    return load_claims(path)[0]


@pytest.fixture(scope="module")
def setting(tmp_path_factory):
    statement = read_statement(decimal_claim(tmp_path_factory.mktemp("claim"), "1/3", "0.043"))
    return statement.domain.points(statement.formulas, 0)[0], statement.printed_side


def ends(shown):
    centre, _, radius = shown.partition("±")
    return (Fraction(centre) + side * Fraction(radius or 0) for side in (-1, 1))


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(-100, 100), st.sampled_from([1e-12, 1e-4, 0.003, 0.011, 0.04, 0.5]))
def test_a_shown_value_lies_outside_the_printed_range(setting, thousandths, radius):
    point, side = setting
    centre = thousandths / 1000 + 0.0001
    is_apart = centre + radius * 1.01 < 0.0425 or centre - radius * 1.01 > 0.044
    try:
        witness = make_witness(point, arb("0.043"), arb(centre, radius), side=side)
    except OurLimit:
        assert not is_apart
    else:
        low, high = ends(witness.true)
        assert high < Fraction("0.0425") or low >= Fraction("0.044")


def test_a_ball_around_zero_is_not_rounded_over_the_printed_value(setting):
    point, side = setting
    assert make_witness(point, arb("0.043"), arb(0, 0.03), side=side).true.startswith("0 ± 0.03")
    with pytest.raises(OurLimit):
        make_witness(point, arb("0.043"), arb(0, 0.1), side=side)


def test_a_value_just_below_the_range_is_not_rounded_into_it(tmp_path):
    verdict = judge(decimal_claim(tmp_path, "425/10000 - 10^-20", "0.043"), monte_carlo=False)
    assert verdict.verdict == "refuted"
    assert Fraction(verdict.witness.true) < Fraction("0.0425")
