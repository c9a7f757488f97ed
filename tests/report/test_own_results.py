from pathlib import Path

from toptwo_sym.report.beyond import sections

PAGE = (Path(__file__).parents[2] / "docs" / "beyond.md").read_text("utf-8")


def test_the_sections_hold_the_numbers_that_the_docs_publish():
    found = {section.name: section for section in sections()}
    assert all(section.table and section.text for section in found.values())
    assert len(found["constants"].formulas) == 15
    assert found["constants"].table[-1]["Σ22"].startswith("0.748356")
    rows = [row for row in found["best-combination"].table if row["mix"] == "best"]
    rows += found["limits"].table
    assert len(rows) == 12
    for row in rows:
        assert " | ".join(list(row.values())[2:]) in PAGE
