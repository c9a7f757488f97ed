import csv

import numpy as np
import pytest
from scipy.optimize import brentq

from toptwo_sym.theory import floats
from toptwo_sym.verify import notebook_tables
from toptwo_sym.verify.notebook_tables import notebook_variances, short_of_varpi

FAMILIES = ("linear", "power", "kink")
TARGETS = ("shape", "scale")
# The disjoint tables are good to float64; the sliding ones scatter, most for the kink family.
AGREEMENT = {"disjoint": 1e-14, "sliding": 1e-3}


@pytest.fixture(scope="module")
def table(shared):
    with shared("data/xtremes-notebook-variances.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def columns(*key):
        chosen = [it for it in rows if (it["blocks"], it["family"], it["target"]) == key]
        assert len(chosen) >= 8
        return np.array([(it["rho0"], it["variance"]) for it in chosen], dtype=float).T

    return columns


def derived(blocks, family, rho0, entry):
    return floats("covariance", family, rho0=rho0, alpha=1, blocks=blocks)[..., entry, entry]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("blocks", AGREEMENT)
def test_the_omissions_reproduce_every_table(table, blocks, family):
    for entry, target in enumerate(TARGETS):
        rho0, theirs = table(blocks, family, target)
        rebuilt = notebook_variances(blocks, family, rho0)[:, entry]
        assert rebuilt == pytest.approx(theirs, rel=0, abs=AGREEMENT[blocks])


@pytest.mark.parametrize("family", FAMILIES)
def test_only_the_disjoint_scale_is_ours_as_it_stands(table, family):
    rho0, theirs = table("disjoint", family, "scale")
    assert derived("disjoint", family, rho0, 1) == pytest.approx(theirs, rel=0, abs=1e-14)
    for blocks, entry in (("disjoint", 0), ("sliding", 0), ("sliding", 1)):
        rho0, theirs = table(blocks, family, TARGETS[entry])
        assert max(derived(blocks, family, rho0, entry) - theirs) > 0.03


@pytest.mark.parametrize("restored", range(4))
def test_each_of_the_four_omissions_is_needed(table, monkeypatch, restored):
    def three_of_four(sigma, varpi):
        short = short_of_varpi(sigma, varpi)
        short[..., 0, restored] = short[..., restored, 0] = sigma[..., 0, restored]
        return short

    monkeypatch.setattr(notebook_tables, "short_of_varpi", three_of_four)
    rho0, theirs = table("sliding", "linear", "scale")
    gaps = notebook_variances("sliding", "linear", rho0)[:, 1] - theirs
    assert max(abs(gaps)) > AGREEMENT["sliding"]


@pytest.mark.parametrize(
    ("family", "neighbours", "interpolated", "exact"),
    [("linear", (0.21, 0.31), 0.275, 0.280), ("kink", (0.81, 0.86), 0.826, 0.827)],
)
def test_the_omission_gives_the_ends_printed_in_remark_4_11(
    family, neighbours, interpolated, exact
):
    level = floats("covariance", estimator="max", blocks="sliding", alpha=1)[1, 1]

    def shortfall(rho0):
        return level - notebook_variances("sliding", family, rho0)[..., 1]

    assert np.interp(0, shortfall(neighbours), neighbours) == pytest.approx(interpolated, abs=5e-4)
    assert brentq(shortfall, *neighbours, xtol=1e-6) == pytest.approx(exact, abs=5e-4)


def test_the_uncorrected_shape_variance_is_up_to_a_tenth_too_low():
    rho0 = np.linspace(0, 1, 21)
    share = notebook_variances("disjoint", "linear", rho0)[:, 0]
    share /= derived("disjoint", "linear", rho0, 0)
    assert share == pytest.approx(floats("varpi", "linear", rho0=rho0) ** 2, rel=1e-12)
    assert 1 - share.min() == pytest.approx(0.103, abs=5e-4)
