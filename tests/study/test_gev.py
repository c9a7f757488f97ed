"""Studies of the GEV fits, from the grid file to the stored table."""

import json

import numpy as np
import pytest

from toptwo_sym import fit_gev
from toptwo_sym.errors import InputError
from toptwo_sym.study import (
    Experiment,
    GevEstimates,
    GevSetting,
    Setting,
    find_experiments,
    load_study,
    read_grid,
    replicate,
    run_study,
)
from toptwo_sym.study.gev import summarize_gev

GRID = """\
model = "armax:0.5"
xi = [0, -0.25]
season = 0.5
block_size = 50
blocks = 40
periods = 20
replications = 4
"""


def test_a_grid_runs_reopens_and_repairs_itself(toptwo, tmp_path):
    (grid := tmp_path / "grid.toml").write_text(GRID)
    command = "simulate", grid, "--out", tmp_path / "out", "--workers", 1
    assert "MSE of the 20-block level" in toptwo(*command).out
    rows = load_study(tmp_path / "out").rows()
    assert {(row.xi, row.season) for row in rows} == {(0, 0.5), (-0.25, 0.5)}
    assert {row.target for row in rows} == {"location", "scale", "shape", "return-level"}
    (tmp_path / "out/chunks/0-0.npy").write_bytes(b"")
    again = json.loads(toptwo(*command, "--format", "json").out)["rows"]
    assert again == [row._asdict() for row in rows]


def test_the_stored_numbers_are_those_of_fit_gev():
    setting = GevSetting("ar:0.2", 100, 5000, xi=0.1, season=0.3)
    estimates = replicate(setting, 2, seed=7, workers=1)
    pareto = setting.process.sample(5000, np.random.SeedSequence(7, spawn_key=(1, 0)))
    fit = fit_gev(setting.margin.apply(pareto, 100), 100, join_ends=False)
    assert estimates.top["gev-auto-sliding"][1] == fit.top
    found = [
        estimates.values("gev-auto-sliding", it)[1] for it in ("location", "scale", "shape", 30)
    ]
    assert found == pytest.approx([fit.location, fit.scale, fit.xi, fit.return_level(30)])


def test_the_weighted_fit_finds_the_truth_and_the_unweighted_one_does_not():
    estimates = replicate(GevSetting("armax:0.5", 200, 100_000, xi=-0.1), 8, workers=1)
    for target in ("location", "scale", "shape", 10):
        assert abs(estimates.errors("gev-top-5-sliding", target).mean()) < 0.04
    assert estimates.errors("gev-top-5-disjoint-unweighted", "location").mean() > 0.15


def test_failed_fits_are_counted_and_the_rest_compared_in_pairs():
    setting = GevSetting("pareto", 10, 100, xi=0)
    truth = setting.margin.gev(setting.process, 10)
    errors = np.array([[2, 1], [2, -1], [np.nan, 4], [9, np.nan], [-2, np.nan]])
    array = np.array([*truth, 1]) + errors[..., None]
    estimates = GevEstimates.of(setting, ["gev-max-disjoint", "other"], array)
    _, row, *_ = summarize_gev(Experiment("one", (setting,), 5), estimates)
    assert (row.failures, row.mse, row.relative_mse) == pytest.approx((2, 6, 0.25))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("xi = [0, -0.25]", "", "season needs xi"),
        ("season = 0.5", "alpha = 1", "takes no alpha"),
        ("season = 0.5", "bootstrap_runs = 1", "no bootstrap"),
        ("-0.25", '"light"', "xi must be a number"),
        ("armax:0.5", "mori:iid", "no season"),
        ("blocks = 40", "blocks = 6", "number of blocks"),
    ],
)
def test_a_bad_grid_is_named(tmp_path, old, new, cause):
    (grid := tmp_path / "grid.toml").write_text(GRID.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_grid(grid)


def test_the_two_families_stay_apart(tmp_path):
    [ours] = find_experiments("gev")
    assert len(ours.settings) == 60
    assert all(type(it) is Setting for each in find_experiments("all") for it in each.settings)
    with pytest.raises(InputError, match="run them apart"):
        run_study([ours, *find_experiments("fig-6.1")], tmp_path)
