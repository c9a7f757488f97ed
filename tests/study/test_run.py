"""Studies: their numbers, their table and their stored form."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.errors import InputError
from toptwo_sym.estimate import fit
from toptwo_sym.study import (
    ESTIMATORS,
    EXPERIMENTS,
    Estimates,
    Experiment,
    Setting,
    load_study,
    paper_experiments,
    replicate,
    run_study,
)
from toptwo_sym.study.plan import plan

STORED = Path(__file__).parent / "format-1"
SMALL = Experiment("small", (Setting("pareto", 10, 200), Setting("pareto", 20, 500)), 5)


def read_table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_replication_holds_the_public_estimators():
    setting = Setting("armax:0.4", 20, 1000, alpha=2)
    estimates = replicate(setting, 3, seed=7)
    series = setting.process.sample(1000, np.random.SeedSequence(7, spawn_key=(2, 0)))
    expected = {
        "all-block-maxima": fit(series, 20, "all-block-maxima", extremal_index=0.6),
        "botw": fit(series, 20, "botw"),
    }
    for blocks in ("disjoint", "sliding"):
        expected[f"max-{blocks}"] = fit(series, 20, "max", blocks)
        for suffix, rho0 in [("", None), ("-oracle", 0.6), ("-uncorrected", 1)]:
            expected[f"top-two-{blocks}{suffix}"] = fit(series, 20, "top-two", blocks, rho0)
    for name in ESTIMATORS:
        assert estimates.values(name)[2] == pytest.approx(expected[name].shape)
        assert estimates.values(name, 50)[2] == pytest.approx(expected[name].return_level(50))


def test_a_setting_does_not_depend_on_the_rest_of_its_study(tmp_path):
    stored = run_study([SMALL], tmp_path, seed=3).estimates("small")[0]
    alone = replicate(SMALL.settings[0], 8, seed=3)
    assert np.array_equal(stored.shape["botw"], alone.shape["botw"][:5])
    assert not np.array_equal(alone.shape["botw"], replicate(alone.setting, 8).shape["botw"])


def test_the_paired_standard_error_is_the_spread_of_the_relative_mse():
    random = np.random.default_rng(0)
    common, own = random.standard_normal((2, 2000, 400))
    shapes = [{"a": 1 + 0.8 * c + 0.2 * o, "b": 1 + c} for c, o in zip(common, own, strict=True)]
    studies = [Estimates(SMALL.settings[0], shape, shape) for shape in shapes]
    ratios, errors = np.transpose([study.relative_mse("a", against="b") for study in studies])
    assert ratios.mean() == pytest.approx(0.8**2 + 0.2**2, rel=0.01)
    assert errors.mean() == pytest.approx(ratios.std(), rel=5 / np.sqrt(2 * 2000))


@pytest.mark.slow
def test_the_asymptotic_columns_describe_the_simulated_ones(tmp_path):
    """Within 5 standard errors, and the next order: 10/k and 10/r of the leading term."""
    r, k = 200, 200
    settings = tuple(Setting(model, r, r * k, alpha=3) for model in ("pareto", "mori:linear:0.5"))
    rows = run_study([Experiment("check", settings, 800, (100,))], tmp_path, workers=1).rows()
    with_true_rho0 = [
        row for row in rows if row.estimator.startswith("max") or "oracle" in row.estimator
    ]
    assert len(with_true_rho0) == 2 * 3 * 4
    for row in with_true_rho0:
        allowance = 10 * (1 / k + 1 / r) * row.asymptotic_variance
        assert abs(row.variance - row.asymptotic_variance) < 5 * row.variance_se + allowance, row
        assert row.mse == pytest.approx(row.bias**2 + row.variance * 799 / 800)
        assert row.asymptotic_mse == pytest.approx(row.asymptotic_bias**2 + row.asymptotic_variance)
    for row in rows:
        inconsistent = row.estimator.endswith(("uncorrected", "maxima")) and row.model != "pareto"
        assert (row.asymptotic_variance is None) == inconsistent


@pytest.mark.slow
def test_the_asymptotic_bias_describes_the_simulated_one(tmp_path):
    """Small blocks in long series, so that the bias stands far above the noise."""
    r, k = 50, 20_000
    settings = tuple(Setting(model, r, r * k, alpha=0.5) for model in ("pareto", "mori:linear:0.5"))
    rows = run_study([Experiment("check", settings, 30, (100,))], tmp_path, workers=1).rows()
    for row in rows:
        if row.estimator in ("max-sliding", "top-two-sliding-oracle"):
            allowance = 10 / r * abs(row.asymptotic_bias)
            assert abs(row.bias - row.asymptotic_bias) < 5 * row.bias_se + allowance, row


def test_bootstrap_errors_spread_like_the_estimator(tmp_path):
    results = run_study(paper_experiments("fig-6.3", 100), tmp_path, workers=1)
    [estimates] = results.estimates("fig-6.3")
    for estimator, target in [("top-two-sliding", "shape"), ("botw", 100)]:
        resampled = results.bootstrap_errors("fig-6.3", estimator, target)
        assert resampled.shape == (1, 10, 500)
        assert resampled.std() == pytest.approx(estimates.errors(estimator, target).std(), rel=0.3)


def test_every_simulated_figure_has_an_experiment_and_shares_its_settings():
    figures = ["6.1", "6.2", "6.3", "G.1", "G.2", *(f"G.{number}" for number in range(5, 17))]
    assert list(EXPERIMENTS) == [f"fig-{figure}" for figure in figures]
    experiments = paper_experiments("all")
    planned = [s for part in plan(experiments) if not part.resamples for s in part.settings]
    assert len(planned) == len(set(planned))
    assert set(planned) == {setting for each in experiments for setting in each.settings}


@given(st.integers(2, 3000), st.integers(10, 10**7))
def test_chunks_cover_each_replication_once(replications, length):
    [part] = plan([Experiment("any", (Setting("pareto", 2, length),), replications)])
    assert [run for chunk in part.chunks for run in chunk] == list(range(replications))


@pytest.mark.parametrize(
    ("other", "seed", "cause"),
    [
        (SMALL, 1, "seed 0, not 1"),
        (Experiment("small", SMALL.settings, 6), 0, "5 replications, not 6"),
        (Experiment("small", SMALL.settings[:1], 5), 0, "other settings"),
        (Experiment("large", SMALL.settings, 5), 0, "other experiments"),
    ],
)
def test_stored_results_of_other_settings_are_refused(tmp_path, other, seed, cause):
    before = run_study([SMALL], tmp_path).rows()
    with pytest.raises(InputError, match=cause):
        run_study([other], tmp_path, seed=seed)
    assert load_study(tmp_path).rows() == before


def test_a_directory_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(InputError, match="not empty"):
        run_study([SMALL], tmp_path)
    assert (tmp_path / "results.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format": 3}, "later release"), ({"parts": 3}, "damaged"), ({"parts": []}, "damaged")],
)
def test_a_manifest_that_cannot_be_used_says_why(tmp_path, change, cause):
    manifest = shutil.copytree(STORED, tmp_path / "study") / "study.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    with pytest.raises(InputError, match=cause):
        load_study(manifest.parent).rows()


@pytest.mark.parametrize("directory", [STORED, STORED.with_name("format-2")], ids=["1", "2"])
def test_a_study_of_each_format_still_opens(directory):
    """Never regenerate these fixtures: they stand for the files that users have."""
    results = load_study(directory)
    for row, stored in zip(results.rows(), read_table(directory / "results.csv"), strict=True):
        assert (row.model, row.estimator) == (stored["model"], stored["estimator"])
        assert (row.bias, row.mse) == pytest.approx((float(stored["bias"]), float(stored["mse"])))
    assert results.bootstrap_errors("stored", "botw", 100).shape == (1, 1, 4)


def test_a_name_stays_text_in_the_table(tmp_path):
    name = '=SUM(1,2) "é" 👨\u200d🔬'
    run_study([Experiment(name, SMALL.settings, 2)], tmp_path)
    assert {row["experiment"] for row in read_table(tmp_path / "results.csv")} == {f"'{name}"}
