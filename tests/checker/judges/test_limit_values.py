import pytest

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim


@pytest.mark.parametrize(
    ("series", "value"), [("Sum((-1)^k, (k, 0, oo))", "1/2"), ("Sum((-2)^k, (k, 0, oo))", "1/3")]
)
def test_a_divergent_series_is_undefined(series, value):
    verdict = judge(Claim("series", value, series))
    assert verdict.verdict == "undecided"
    assert verdict.reason == "the subject is undefined: it diverges"
