"""Time budgets, crashes and killed workers."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from toptwo_sym import InputError
from toptwo_sym.checker.running import jobs
from toptwo_sym.checker.running.pool import Pool
from toptwo_sym.checker.running.worker import OUT_OF_TIME, Crash, Job, Overdue
from toptwo_sym.verify import Claim, Verdict, Verification, check, load_claims

STUCK_IN_C = partial(pow, 3, 10**9)
FILE = "format = 1\n" + "".join(
    f'[[claim]]\nid = "{name}"\nsubject = "2*x"\nprinted = "x + x"\n' for name in "abc"
)


@pytest.fixture
def spoil(monkeypatch, tmp_path):
    """A file of three true claims, in which `work` stands in for one stage of the second."""

    def replace_stage(stage, work, seconds=60):
        usual = getattr(jobs, stage)

        def job(claim, *rest):
            return Job(work, seconds) if claim.id == "b" else usual(claim, *rest)

        monkeypatch.setattr(jobs, stage, job)
        (tmp_path / "claims.toml").write_text(FILE)
        return tmp_path / "claims.toml"

    return replace_stage


@pytest.mark.skipif(os.name != "posix", reason="needs Unix signals")
def test_a_pool_outlives_whatever_happens_to_a_job():
    works = [partial(signal.raise_signal, signal.SIGTERM), partial(math.sqrt, -1)]
    with Pool(keep=False) as pool:
        overdue = pool.one(Job(STUCK_IN_C, 0.2))
        killed, failed = (pool.one(Job(work, 60)) for work in works)
        assert pool.one(Job(partial(print, "noise", flush=True), 60)) is None
    assert isinstance(overdue, Overdue)
    assert isinstance(killed, Crash)
    assert "killed" in killed.cause
    assert "ValueError" in failed.cause


def test_loading_is_not_counted(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text(
        "import time\nfrom toptwo_sym.checker.running.worker import uncounted\n"
        "def spin():\n    end = time.process_time() + 0.4\n"
        "    while time.process_time() < end: pass\n"
        "def work():\n    with uncounted():\n        spin()\n    return 7\nspin()"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("toptwo_sym.checker.running.pool._kept", [])
    with Pool(keep=False) as pool:
        assert pool.one(Job(__import__("slow_to_load").work, 0.3, ("slow_to_load",))) == 7


def test_a_worker_is_kept_for_the_next_call():
    def worker_id():
        with Pool(keep=True) as pool:
            return pool.one(Job(os.getpid, 60))

    assert worker_id() == worker_id() != os.getpid()


@pytest.mark.parametrize("stage", ["validating", "judging"])
def test_an_overdue_claim_is_undecided_and_the_others_go_on(toptwo, spoil, stage, tmp_path):
    path = spoil(stage, STUCK_IN_C, 0.2)
    run = toptwo("report", "--claims", path, "--claims-only", "--out", tmp_path / "out")
    assert run.status == 3
    assert "2 proved" in run.out
    assert "budget of 0.2 s" in run.out
    assert "1 out of time; raise --budget: b" in run.out


def test_a_crash_exits_4_with_one_line_and_loses_no_other_verdict(toptwo, spoil):
    path = spoil("judging", partial(os._exit, 9))
    run = toptwo("verify", "--claims", path, "--format", "json")
    verdicts = [claim["verdict"] for claim in json.loads(run.out)["claims"]]
    assert verdicts == ["proved", "undecided", "proved"]
    assert (run.status, len(run.err.splitlines())) == (4, 1)


def test_a_crash_of_the_command_itself_exits_4_with_one_line(toptwo, monkeypatch):
    monkeypatch.setattr(jobs, "lanes", None)
    run = toptwo("verify", "lem-E.2/s44")
    assert (run.status, len(run.err.splitlines())) == (4, 1)
    assert "TypeError" in run.err


def test_the_option_reaches_a_single_check(toptwo):
    run = toptwo("check", "lem-E.2/s22", "1", "--budget", "1e-4")
    assert run.status == 3
    assert "budget of 0.0001 s" in run.out


@pytest.mark.parametrize("budget", [0, -1, math.nan, "5", True])
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match="positive number of seconds"):
        check("lem-E.2/s44", "1", budget=budget)


def test_the_summary_tells_when_the_fault_is_ours():
    ours = Verdict(Claim("a", "1", "1"), "undecided", reason="readers differ", fault="ours")
    theirs = Verdict(Claim("b", "1/0", "1"), "undecided", reason="1/0 is undefined")
    result = Verification((ours, theirs))
    assert result.cautions == ["1 undecided, and the fault is ours: a"]
    assert result.cautions[0] in result._repr_html_()


def test_two_lanes_share_out_every_claim_once():
    claims = load_claims()
    first, second = jobs.lanes(claims, 2)
    taken = [next(second) for _ in range(50)]
    assert not any(map(jobs.may_simulate, taken))
    assert sorted(it.id for it in (*taken, *first, *second)) == sorted(it.id for it in claims)


def test_a_script_needs_no_main_guard_and_never_imports_sympy(tmp_path):
    (tmp_path / "script.py").write_text(
        "import sys\nfrom toptwo_sym.verify import check\n"
        "print(check('lem-E.1/sigma44', 'pi^2/(6*alpha^2)').verdict, 'sympy' in sys.modules)"
    )
    command = [sys.executable, "-W", "error", tmp_path / "script.py"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("proved False\n", "")


@pytest.mark.skipif(not OUT_OF_TIME, reason="this system has no timer for CPU time")
def test_waiting_for_a_busy_machine_is_not_counted():
    with Pool(keep=True) as pool:
        assert pool.one(Job(partial(time.sleep, 0.6), 0.2)) is None


def test_a_refused_claim_does_not_stop_the_others(toptwo, tmp_path):
    (path := tmp_path / "claims.toml").write_text(FILE.replace('"x + x"', '"x +"', 1))
    run = toptwo("verify", "--claims", path, "--format", "json")
    verdicts = [claim["verdict"] for claim in json.loads(run.out)["claims"]]
    assert (run.status, verdicts) == (3, ["undecided", "proved", "proved"])
    assert "claim 'a' is refused: " in run.err
    assert toptwo("verify", "a", "--claims", path).status == 2
