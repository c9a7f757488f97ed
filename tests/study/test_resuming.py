"""A study goes on under any code that gives its numbers, and never mixes those of two."""

import shutil

import numpy as np
import pytest

from toptwo_sym.checker.numerics.arrays import ArrayEvaluator
from toptwo_sym.errors import InputError
from toptwo_sym.study import Experiment, Setting, plan, run, run_study

MODELS = ("pareto", "frechet")
STUDY = [Experiment("two parts", tuple(Setting(model, 10, 200) for model in MODELS), 2)]
USUAL = run.simulate_chunk


@pytest.fixture
def resume(tmp_path, monkeypatch):
    """Remove chunks and run as the named code, which may alter one model. Counts the chunks."""

    def as_code(name, *removed, altered=None):
        computed = []

        def simulate(part, chunk, seed):
            computed.append(chunk)
            return USUAL(part, chunk, seed) * (1.001 if part.settings[0].model == altered else 1)

        monkeypatch.setattr(run, "fingerprint", lambda: name)
        monkeypatch.setattr(run, "simulate_chunk", simulate)
        for chunk in removed:
            (tmp_path / "chunks" / f"{chunk}.npy").unlink()
        run_study(STUDY, tmp_path, workers=1)
        return len(computed)

    monkeypatch.setattr(plan, "CHUNK_COST", 1)
    assert as_code("first") == 4
    return as_code


def chunks(directory):
    return {path.name: path.read_bytes() for path in directory.glob("chunks/*")}


def test_other_code_with_the_same_numbers_is_checked_once(resume, tmp_path):
    before = chunks(tmp_path)
    assert resume("first", "0-1") == 1
    assert resume("a new comment", "0-1") == 1 + len(MODELS)
    assert resume("a new comment", "0-1") == 1
    assert chunks(tmp_path) == before


@pytest.mark.parametrize("model", MODELS)
def test_code_with_other_numbers_is_refused_each_time(resume, tmp_path, model):
    (tmp_path / "chunks/0-0.npy").unlink()
    before = chunks(tmp_path)
    for _ in range(2):
        with pytest.raises(InputError, match=r"begun by release .* last run by first"):
            resume("second", altered=model)
    assert chunks(tmp_path) == before


@pytest.mark.parametrize("removed", [("1-0", "1-1"), ("0-0", "0-1", "1-0", "1-1")])
@pytest.mark.parametrize("is_record_lost", [False, True])
def test_the_first_code_is_held_to_what_another_added(resume, tmp_path, removed, is_record_lost):
    resume("second", *removed, altered="frechet")  # nothing stored disagrees
    if is_record_lost:
        (tmp_path / "fingerprint.txt").unlink()
    with pytest.raises(InputError, match="other numbers"):
        resume("first", "1-1")


def test_other_estimators_are_refused_even_with_no_chunk(resume, tmp_path, monkeypatch):
    shutil.rmtree(tmp_path / "chunks")
    monkeypatch.setattr(plan, "ESTIMATORS", plan.ESTIMATORS[::-1])
    with pytest.raises(InputError, match="begun by release"):
        resume("second")


def test_other_code_restores_a_damaged_manifest(resume, tmp_path):
    (tmp_path / "study.json").write_text("")
    with pytest.warns(UserWarning, match="written again"):
        assert resume("second") == 0


def test_a_change_in_the_evaluator_behind_moris_draws_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "CHUNK_COST", 1)
    study = [Experiment("mori", (Setting("mori:(1 - eta^2)/3", 10, 200),), 2)]
    run_study(study, tmp_path, workers=1)
    (tmp_path / "chunks/0-1.npy").unlink()
    usual = ArrayEvaluator.__call__
    monkeypatch.setattr(ArrayEvaluator, "__call__", lambda *given: np.float32(usual(*given)))
    monkeypatch.setattr(run, "fingerprint", lambda: "second")
    with pytest.raises(InputError, match="other numbers"):
        run_study(study, tmp_path, workers=1)
