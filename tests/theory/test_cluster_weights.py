"""The weights and the unweighted limit, by three routes."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from toptwo_sym import InputError, quadrature, symbolic, theory
from toptwo_sym.estimate.gev import cluster_weights, fit_gev
from toptwo_sym.model import laws
from toptwo_sym.model.compound_poisson import SIZES, rank_survival
from toptwo_sym.model.symbols import rho0, v
from toptwo_sym.montecarlo import cluster_fits
from toptwo_sym.processes import parse_process
from toptwo_sym.symbolic.cluster_weights import SHARES

TEXT = "0.3,0.1,0.4,0,0.05,0.15"
UNEVEN = (0.3, 0.1, 0.4, 0.0, 0.05, 0.15, 0.0, 0.0, 0.0)
AT = dict(zip(SIZES, UNEVEN, strict=True))


def test_the_law_extends_the_papers():
    for rank in (1, 2):
        assert sp.expand(rank_survival(rank).subs(SIZES[0], rho0) - laws.survival(rank, v)) == 0


def test_the_solved_weights_are_the_renewal_sequence_for_every_m():
    u = symbolic.cluster_weights(10)[::-1]
    assert u[0] == 1
    for n in range(1, 10):
        assert symbolic.cluster_weights(n)[::-1] == u[:n]
        assert sp.expand(u[n] - sum(SIZES[i - 1] * u[n - i] for i in range(1, n + 1))) == 0


def test_the_solved_sizes_follow_the_recursion_in_the_shares():
    size, p = symbolic.size_from_shares, (None, *SHARES)
    for n in range(1, 10):
        assert sp.expand(4 * p[n] - 2 * sum(size(n - k) * p[k] for k in range(1, n))) == size(n)


@settings(max_examples=6)
@given(st.lists(st.integers(0, 9), min_size=1, max_size=6), st.integers(1, 6))
def test_the_estimator_and_both_routes_have_the_same_weights(counts, top):
    counts = [1, *counts]
    setting = {"top": top, "cluster_sizes": ",".join(f"{it}/{sum(counts)}" for it in counts)}
    derived = theory.evaluate("cluster-weights", digits=8, **setting)
    used = cluster_weights(np.array(counts) / sum(counts), top)[::-1]
    np.testing.assert_allclose(np.array(derived, float), used, rtol=1e-7)
    sizes = tuple(mp.mpf(it) / sum(counts) for it in counts)
    solved = [float(quadrature.cluster_weight(top, j + 1, sizes, 8)) for j in range(top)]
    np.testing.assert_allclose(solved, used, rtol=1e-7)


@pytest.mark.parametrize("xi", [-0.3, 0.4])
def test_the_mean_gev_score_vanishes_by_quadrature_only_with_the_weights(xi):
    def scores(weights):  # for h = v^(1+ξ), v and v log v
        def mean(rank, power, logs):
            return float(quadrature.rank_moment(rank, mp.mpf(power), logs, UNEVEN, 12))

        slopes = [[(1 + xi) * mean(j, xi, 0), 1, 1 + mean(j, 0, 1)] for j in range(1, 11)]
        return weights @ np.array(slopes) - [mean(10, 1 + xi, 0), mean(10, 1, 0), mean(10, 1, 1)]

    assert abs(scores(cluster_weights(UNEVEN, 10)[::-1])).max() < 1e-11
    assert abs(scores(np.ones(10))).min() > 1


def test_shares_and_weights_by_all_routes():
    shares = [float(symbolic.pair_share(n).subs(AT)) for n in range(10)]
    assert float(quadrature.pair_share(7, UNEVEN, 12)) == pytest.approx(shares[7], rel=1e-11)
    assert cluster_fits.pair_shares(UNEVEN)[1:].agrees(shares[1:])
    weights = [float(it.subs(AT)) for it in symbolic.cluster_weights(10)[::-1]]
    assert cluster_fits.estimated_weights(UNEVEN).agrees(weights)
    assert not cluster_fits.estimated_weights(UNEVEN).agrees(np.roll(weights, 1))


@pytest.mark.parametrize(("top", "xi"), [(2, 0.2), (5, -0.2), (10, 0.0)])
def test_the_estimator_is_consistent_only_with_the_weights(top, xi):
    assert cluster_fits.gev_limit(top, xi, UNEVEN, True).agrees([0, 1, xi])
    assert not cluster_fits.gev_limit(top, xi, UNEVEN, False)[0].agrees(0)


def test_so_it_is_on_sliding_blocks_of_an_armax_series():
    series = np.log(parse_process("armax:0.5").sample(2_000_000, seed=1))
    weighted, usual = (fit_gev(series, 1000, 5, cluster_sizes=it) for it in (None, [1]))
    assert weighted.location == pytest.approx(np.log(500), abs=0.1)  # 4 standard errors
    assert usual.location > np.log(500) + 0.5


@pytest.mark.parametrize("top", [1, 4, 10])
def test_the_unweighted_limit_by_three_routes(top):
    setting = {"top": top, "cluster_sizes": TEXT, "alpha": "1.7", "digits": 10}
    derived = theory.evaluate("unweighted-limit", **setting)
    assert theory.evaluate("unweighted-limit", route="quadrature", **setting) == derived
    assert cluster_fits.unweighted_limit(top, 1.7, UNEVEN).agrees(np.array(derived, float))


@pytest.mark.parametrize("rho", ["kink:0.6", "linear:0", "power:3"])
def test_it_is_varpi_and_s1_for_the_top_two(rho):
    papers = [theory.evaluate(name, rho, alpha=3, digits=40) for name in ("varpi", "s1")]
    assert theory.evaluate("unweighted-limit", rho, alpha=3, digits=40) == papers


def test_independence_needs_no_weights():
    assert theory.evaluate("cluster-weights", top=7) == [1] * 7
    assert theory.evaluate("unweighted-limit", top=7) == [1, 1]


@pytest.mark.parametrize(
    ("name", "rho", "setting", "message"),
    [
        ("cluster-weights", "kink:0.5", {"top": 3}, "need `cluster_sizes`"),
        ("cluster-weights", "kink:0.5", {"cluster_sizes": "0.6,0.4"}, "differ"),
        ("cluster-weights", "iid", {"top": 11}, "from 1 to 10"),
        ("cluster-weights", "iid", {"top": 4, "cluster_sizes": "0.5,0.2"}, "sum to 1"),
        ("cluster-weights", "iid", {"cluster_sizes": "0,1", "route": "quadrature"}, "not unique"),
        ("unweighted-limit", "iid", {"cluster_sizes": "0.7,0.7"}, "over 1"),
        ("unweighted-limit", "iid", {"cluster_sizes": "armax:1"}, "below 1"),
        ("unweighted-limit", "iid", {"cluster_sizes": "ar:0.5"}, "armax:BETA"),
        ("varpi", "iid", {"cluster_sizes": "1"}, "takes no cluster sizes"),
    ],
)
def test_refusals(name, rho, setting, message):
    with pytest.raises(InputError, match=message):
        theory.evaluate(name, rho, **setting)
