"""A damaged study is never read into a result, and running it again repairs it."""

import csv
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.errors import InputError
from toptwo_sym.study import Experiment, Setting, load_study, run, run_study

HERE = Path(__file__).parent
STORED = [Experiment("stored", (Setting("ar:0.5", 10, 200, 3),), 3, (100,), 1, 4)]
TWINS = [Experiment("twins", (Setting("pareto", 10, 200), Setting("frechet", 10, 200)), 4)]


def flip(data, bit):
    return data[: bit // 8] + bytes([data[bit // 8] ^ 1 << bit % 8]) + data[bit // 8 + 1 :]


DAMAGE = {
    "zeroed tail": lambda data: data[:-100] + bytes(100),
    "zeroed last byte": lambda data: data[:-1] + bytes(1),
    "zeroed middle": lambda data: data[:203] + bytes(16) + data[219:],
    "zeroed whole": lambda data: bytes(len(data)),
    "erased": lambda data: data[:200] + b"\xff" * 16 + data[216:],
    "empty": lambda data: b"",
    "cut in the header": lambda data: data[:60],
    "cut": lambda data: data[:-32],
    "longer": lambda data: data + bytes(8),
    "bit in the header": lambda data: flip(data, 8 * 10),
    "bit in a number": lambda data: flip(data, 8 * 128 + 40),
}


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def copy(number, folder):
    return shutil.copytree(HERE / f"format-{number}", Path(folder, "study"))


def mses(results):
    return [row.mse for row in results.rows()]


def assert_refused_and_repaired(directory, experiments, expected, notice="damaged"):
    with pytest.raises(InputError, match="damaged"):
        load_study(directory)
    with pytest.warns(UserWarning, match=notice):
        assert mses(run_study(experiments, directory, workers=1)) == pytest.approx(expected)
    assert mses(load_study(directory)) == pytest.approx(expected)


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_chunk_is_refused_and_then_recomputed(tmp_path, number, kind):
    directory = copy(number, tmp_path)
    expected = mses(load_study(directory))
    edit(directory / "chunks/0-0.npy", DAMAGE[kind])
    assert_refused_and_repaired(directory, STORED, expected, r"1 of 2 chunks \(0-0.npy\)")


@given(st.sampled_from(["study.json", "chunks/0-0.npy", "chunks/1-0.npy"]), st.data())
def test_any_flipped_bit_is_refused(name, data):
    with tempfile.TemporaryDirectory() as folder:
        path = copy(2, folder) / name
        bit = data.draw(st.integers(0, 8 * path.stat().st_size - 1))
        edit(path, lambda content: flip(content, bit))
        with pytest.raises(InputError):
            load_study(Path(folder, "study"))


def test_whole_chunks_in_the_wrong_place_are_damaged(tmp_path):
    ours, other = tmp_path / "ours", tmp_path / "other"
    expected = mses(run_study(TWINS, ours, workers=1))
    run_study(TWINS, other, seed=1, workers=1)
    for source in (ours / "chunks/1-0.npy", other / "chunks/0-0.npy"):
        shutil.copy(source, ours / "chunks/0-0.npy")
        assert_refused_and_repaired(ours, TWINS, expected)


@pytest.mark.parametrize(
    "change", [DAMAGE["zeroed tail"], lambda data: data.replace(b'"alpha": 3', b'"alpha": 2')]
)
def test_a_damaged_manifest_is_restored_only_for_its_own_study(tmp_path, change):
    expected = mses(run_study(STORED, tmp_path, workers=1))
    edit(tmp_path / "study.json", change)
    with pytest.raises(InputError, match="damaged; choose another"):
        run_study(STORED, tmp_path, seed=1)
    assert_refused_and_repaired(tmp_path, STORED, expected, "study.json was damaged")


def rounded(data):
    rows = csv.reader(data.decode().splitlines())
    return "\n".join(",".join(cell[:9] if "0.0" in cell else cell for cell in row) for row in rows)


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("change", [*DAMAGE.values(), lambda data: rounded(data).encode()])
def test_a_damaged_table_changes_nothing_and_is_written_again(tmp_path, number, change):
    directory = copy(number, tmp_path)
    expected = mses(load_study(directory))
    edit(directory / "results.csv", change)
    assert mses(load_study(directory)) == expected
    run_study(STORED, directory, notify=pytest.fail)
    with (directory / "results.csv").open() as table:
        assert [float(row["mse"]) for row in csv.DictReader(table)] == expected


def test_an_unfinished_study_of_format_1_resumes_in_its_format(tmp_path):
    directory = copy(1, tmp_path)
    for name in ("results.csv", "chunks/1-0.npy"):
        (directory / name).unlink()
    run_study(STORED, directory, notify=pytest.fail)
    assert json.loads((directory / "study.json").read_text())["format"] == 1
    resumed, stored = (np.load(each / "chunks/1-0.npy") for each in (directory, HERE / "format-1"))
    assert resumed == pytest.approx(stored)


def test_commands_refuse_a_damaged_study_and_simulate_says_what_it_repairs(toptwo, tmp_path):
    grid, study = tmp_path / "grid.toml", tmp_path / "study"
    grid.write_text('model = "pareto"\nblock_size = 10\nblocks = 20\nreplications = 5\n')
    before = toptwo("simulate", grid, "--out", study)
    edit(study / "chunks/0-0.npy", DAMAGE["zeroed tail"])
    for command in ("figures", "report"):
        run = toptwo(command, "--study", study, "--out", tmp_path / command)
        assert run.status == 2 and "0-0.npy is damaged" in run.err
    after = toptwo("simulate", grid, "--out", study)
    assert (after.status, after.out) == (0, before.out)
    assert after.err.startswith("warning: recomputing") and after.err.count("\n") == 1


def test_an_older_study_is_not_resumed_by_code_that_gives_other_numbers(tmp_path, monkeypatch):
    directory = copy(2, tmp_path)
    (directory / "chunks/1-0.npy").unlink()
    usual = run.simulate_chunk
    monkeypatch.setattr(run, "simulate_chunk", lambda *place: 1.001 * usual(*place))
    with pytest.raises(InputError, match=r"begun by release 0\.1\.0"):
        run_study(STORED, directory)
