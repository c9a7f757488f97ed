from dataclasses import replace

import pytest

from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.locating.agreement import agreement
from toptwo_sym.verify.paper_claims import Claim


@pytest.mark.parametrize(
    ("printed", "how"),
    [
        ("(alpha + 1)^2", "trees"),
        ("(1 + alpha)^2", "expressions"),
        ("alpha^2 + 2*alpha + 1", "values"),
    ],
)
def test_equal_formulas_agree(printed, how):
    claim = Claim("square", "(alpha + 1)^2", "alpha")
    assert agreement(replace(claim, printed=printed), claim) == how


@pytest.mark.parametrize("second_reader", [False, True])
@pytest.mark.parametrize("printed", ["0.50*alpha", "0.5*alpha + 1/10^12", "0.5/alpha"])
def test_another_value_or_rounding_does_not_agree(printed, second_reader):
    claim = Claim("half", "0.5*alpha", "alpha/2", kind="decimal")
    with pytest.raises(InputError, match="read "):
        agreement(replace(claim, printed=printed), claim, second_reader)
