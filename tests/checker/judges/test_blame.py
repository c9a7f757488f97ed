"""An undecided claim says whose limit it is: "undefined" only where that is shown."""

import math

import pytest

from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.verify import Claim, check_function

SERIES = "Sum(sin(k^2)/k^(3/4), (k, 1, oo))"
INTEGRAL = "integrate(sin(t^3)*cos(t), (t, 0, oo))"
OURS = "a limit of our checker: we cannot "


def crossing(subject, printed, **where):
    where |= {"x": {"from": 0, "to": 5}}
    return Claim("c", printed, subject, "crossing", over="x", where=where)


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        (Claim("c", "1", f"2 + {INTEGRAL}"), f"the integral '{INTEGRAL}'"),
        (Claim("c", f"exp({SERIES})", "1"), f"the infinite sum '{SERIES}'"),
        (Claim("c", f"{SERIES} < 5", kind="inequality"), f"the infinite sum '{SERIES}'"),
        (crossing(f"x - {SERIES}", "1"), f"the infinite sum '{SERIES}'"),
        (crossing("x - 1", SERIES), f"the infinite sum '{SERIES}'"),
        (Claim("c", "1", "S + 1", let={"S": SERIES}), f"the infinite sum '{SERIES}'"),
        (Claim("c", "1", "Product(1 + sin(k^2)/k, (k, 1, oo))"), "the infinite product"),
        (Claim("c", "0", "minimum(t*sin(1/t), t, 0, 1)"), "the minimum"),
        (Claim("c", "0", "limit(besselj(x, x)/x, x, oo)"), "no expansion of 'besselj(x, x)'"),
        (Claim("c", "O(1, x, oo)", "1 + besselj(x, x)"), "no expansion of 'besselj(x, x)'"),
        (Claim("c", "oo", "limit(x*(2 + tan(x)^2), x, oo)"), "'cos(x)' is nonzero as x → ∞"),
        (Claim("c", "1", "zeta(exp(exp(exp(x))))", where={"x": 9}), "function 'exp(exp(exp(x)))'"),
        (
            Claim("c", "1", f"Piecewise((log(-x), x < 0), ({SERIES}, True))", where={"x": 2}),
            "the infinite sum",
        ),
    ],
)
def test_our_limit_names_the_construct(claim, named):
    verdict = judge(claim)
    assert verdict.verdict == "undecided"
    assert verdict.reason.startswith(OURS) and named in verdict.reason
    assert "undefined" not in verdict.reason


@pytest.mark.parametrize(
    ("claim", "part"),
    [
        (Claim("c", "1", "1 + integrate(sqrt(t - 2), (t, 0, 1))"), "sqrt(t - 2)"),
        (Claim("c", "0", "diff(Abs(x), x)", where={"x": 0}), "diff(Abs(x), x)"),
        (Claim("c", "1", "root(t^2 + 2, t, -3, 3)"), "root(t^2 + 2, t, -3, 3)"),
        (Claim("c", "1", "Piecewise((1, x < 1))", where={"x": 2}), "Piecewise((1, x < 1))"),
        (Claim("c", "0", "limit(sqrt(-x), x, oo)"), "limit(sqrt(-x), x, oo)"),
        (crossing("log(x - 2)", "3"), "log(x - 2)"),
        (crossing("x - 1", "log(a)", a=-1), "log(a)"),
    ],
)
def test_what_is_undefined_is_called_so(claim, part):
    reason = judge(claim).reason
    assert " is undefined" in reason and f"in '{part}'" in reason
    assert OURS not in reason


def test_a_function_is_not_blamed_for_our_limit():
    assert check_function(lambda x: x, f"x*{SERIES}", ["x"]).reason.startswith(OURS)
    reason = check_function(lambda x: math.nan, "x", ["x"]).reason
    assert reason.startswith("the function gives no finite number")
