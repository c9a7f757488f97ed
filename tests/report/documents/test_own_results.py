from pathlib import Path

import numpy as np
import pytest

from toptwo_sym.report.documents.own_results import gev
from toptwo_sym.report.documents.own_results.estimated_rho0 import shape_biases
from toptwo_sym.report.own_results import sections
from toptwo_sym.verify.paper_claims import find_claim

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.slow
def test_the_sections_hold_the_numbers_that_the_docs_publish(monkeypatch):
    assert all(find_claim(f"ours/{name}") for name in gev.CLAIMS)
    monkeypatch.setattr(gev, "TOPS", (1,))
    monkeypatch.setattr(gev, "CLAIMS", ("mean-score",))
    found = {section.name: section for section in sections()}
    assert all(section.table and section.text for section in found.values())
    assert len(found["constants"].formulas) == 15
    assert found["constants"].table[-1]["Σ22"].startswith("0.748356")
    assert [row["verdict"] for row in found["gev"].verdicts] == ["proved"]
    assert found["gev"].table[0]["unweighted s"] == "1.000"
    rows = [row for row in found["best-combination"].table if row["mix"] == "best"]
    rows += found["limits"].table
    assert len(rows) == 12
    page = (DOCS / "validation-estimators.md").read_text("utf-8")
    for row in rows:
        assert " | ".join(list(row.values())[2:]) in page


def test_the_docs_hold_the_biases_with_rho0_estimated():
    page = (DOCS / "formulas.md").read_text("utf-8")
    grid = np.array([0.2, 0.4, 0.8])
    for rho0, *biases in zip(grid, *shape_biases(grid).values(), strict=True):
        assert f"| {rho0} | {' | '.join(f'{it:.3f}' for it in biases)} |" in page
