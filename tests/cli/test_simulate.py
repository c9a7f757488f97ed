"""`toptwo simulate` and its grid files."""

import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.errors import InputError
from toptwo_sym.study import Setting, read_grid

GRID = """\
name = "Zürich"
model = ["pareto", "armax:0.5"]
block_size = [10, 20]
length = 1e3
periods = 50
replications = 4
"""


@pytest.fixture
def grid(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(GRID, encoding="utf-8")
    return path


def test_a_grid_crosses_its_lists(grid):
    experiment = read_grid(grid, replications=9)
    assert (experiment.name, experiment.replications, experiment.periods) == ("Zürich", 9, (50,))
    expected = [Setting(model, r, 1000) for model in ("pareto", "armax:0.50") for r in (10, 20)]
    assert list(experiment.settings) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_grid_saved_on_windows_reads_the_same(grid, encoding):
    expected = read_grid(grid)
    grid.write_bytes(GRID.replace("\n", "\r\n").encode(encoding))
    assert read_grid(grid) == expected


def test_json_stands_alone_and_matches_the_table(toptwo, grid, tmp_path):
    run = toptwo("simulate", grid, "--out", tmp_path / "out", "--workers", 1, "--format", "json")
    output = json.loads(run.out)
    header, *lines = (tmp_path / "out" / "results.csv").read_text("utf-8").splitlines()
    assert (run.status, output["format"], len(output["rows"])) == (0, 1, len(lines))
    assert header.split(",") == ["format", *output["rows"][0]]


def test_a_named_experiment_runs_into_its_own_directory(toptwo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "fig-G.2" in toptwo("simulate").out
    run = toptwo("simulate", "fig-G.2", "--replications", 3)
    assert run.status == 0 and "top-two-sliding" in run.out
    assert (tmp_path / "study-fig-G.2" / "results.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["fig6.1"], "did you mean 'fig-6.1'"),
        (["absent.toml"], "cannot read"),
        (["all", "--replications", 1], "replications must be from 2"),
        (["all", "--replications", 100_000], "over the limit"),
        (["fig-6.1", "--seed", -1], "seed must be"),
        (["fig-6.1", "--workers", 0], "workers must be"),
        (["fig-6.1", "--workers", 2, "--scheduler", "never used"], "not both"),
    ],
)
def test_bad_arguments_exit_2_and_write_nothing(toptwo, tmp_path, arguments, cause):
    run = toptwo("simulate", *arguments, "--out", tmp_path / "out")
    assert run.status == 2 and cause in run.err and run.err.count("\n") == 1
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("block_size", "blocksize", "did you mean 'block_size'"),
        ("length = 1e3", "", "either blocks"),
        ("1e3", "1e12", "series length must be"),
        ("1e3", "60", "under 5 blocks"),
        ("[10, 20]", "[]", "empty list"),
        ("[10, 20]", "2.5", "whole number"),
        ("[10, 20]", str(list(range(2, 2000))), "at most 2,000 settings"),
        ("1e3", '"1000"', "not the text '1000'"),
        ("Zürich", "two\\nlines", "one line"),
        ("armax:0.5", "armax:1", "below 1"),
        ("periods = 50", "format = 2", "format = 1"),
    ],
)
def test_a_bad_grid_is_named_with_its_cause(grid, old, new, cause):
    grid.write_text(GRID.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=rf"mine\.toml: .*{cause}"):
        read_grid(grid)


KEYS = "name model alpha block_size blocks length rho0_block_size periods replications resamples"
VALUES = [
    "0",
    "-1",
    "7",
    "0.5",
    "1e400",
    "nan",
    "true",
    '"ar"',
    '""',
    "[[1]]",
    "{a=1}",
    "2024-01-01",
]


@given(st.dictionaries(st.sampled_from(KEYS.split()), st.sampled_from(VALUES), max_size=2))
def test_any_values_give_an_experiment_or_an_input_error(tmp_path_factory, changes):
    entries = {"model": '"pareto"', "block_size": "10", "blocks": "10"} | changes
    path = tmp_path_factory.mktemp("grid") / "any.toml"
    path.write_text("".join(f"{key} = {value}\n" for key, value in entries.items()))
    with contextlib.suppress(InputError):
        assert read_grid(path).settings[0].blocks >= 5
