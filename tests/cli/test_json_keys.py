"""docs/json.md names every key that the commands print."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
# Objects whose own keys are data, such as the names of estimators or of parameters.
KEYED_BY_NAME = {"routes", "least", "finite_least", "optima", "best", "estimators", "fits"}
FREE_FORM = {"where", "domain", "parameters", "exact", "quantities", "experiments"}
FREE_FORM |= {"own_experiments", "versions", "seeds", "precision", "sha256", "levels_by_top"}


def keys_in(value, parent=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item, parent)}
    if not isinstance(value, dict) or parent in FREE_FORM:
        return set()
    own = set() if parent in KEYED_BY_NAME else set(value)
    return own.union(*(keys_in(item, key) for key, item in value.items()))


def documented(section):
    page = (ROOT / "docs/json.md").read_text("utf-8")
    texts = [text for text in page.split("\n## ") if text.startswith(section)]
    return {"format", *re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", " ".join(texts))))}


@pytest.mark.parametrize(
    ("section", "command"),
    [
        ("verify", "show ex-2.4/kink-range"),
        (("report", "verify"), "report ex-2.4/kink-range --claims-only"),
        ("eval", "eval optimum-mori --n 1000"),
        ("eval", "eval varpi --exact --rho general"),
        ("eval", "eval s1 --alpha 1,2"),
        ("amse", "amse --n 200 --finite --rho0-block-size r/2"),
        ("amse", "amse --n 200 --r 10 --tau-bar 1,2"),
        ("amse", "amse --n 200 --family gev --top 1 --distribution gpd:0.1"),
        ("derive", "derive log-spacing.toml --exact --no-simulate"),
        ("fit", "fit series.txt --block-size 50 --trend --period 10,100 --bootstrap 50"),
        ("figures", "figures --list"),
        ("simulate", "simulate"),
        ("simulate", "simulate grid.toml --workers 1"),
    ],
)
def test_every_key_is_documented(section, command, toptwo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = ROOT / "examples/estimators/log-spacing.toml"
    Path(example.name).write_bytes(example.read_bytes())
    Path("grid.toml").write_text('model = "pareto"\nblock_size = 10\nblocks = 10\nreplications = 9')
    np.savetxt("series.txt", 1 + np.random.default_rng(0).pareto(3, 2000))
    run = toptwo(*shlex.split(command), "--format", "json")
    assert run.status == 0, run.err
    assert keys_in(json.loads(run.out)) - documented(section) == set()
