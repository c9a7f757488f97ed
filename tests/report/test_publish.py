"""The report as its readers meet it: on disk, in a browser and through pdflatex."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.report.programs import program
from toptwo_sym.checker.claims.verdicts import Correction, CrossCheckResult
from toptwo_sym.report import publish
from toptwo_sym.report.documents import formats, own_results
from toptwo_sym.report.documents.findings import Findings
from toptwo_sym.report.documents.latex import latex_formula, latex_text
from toptwo_sym.report.documents.mathml import mathml
from toptwo_sym.report.documents.provenance import provenance
from toptwo_sym.report.plots.figures import catalogue
from toptwo_sym.report.plots.style import new_figure
from toptwo_sym.verify import Verdict, Verification, load_claims

SAMPLE = Path(__file__).with_name("sample.toml")
ERRATA_PAGE = Path(__file__).parents[2] / "docs" / "errata.md"
LONG = "lem-X.1/long"
QUICK = ("--claims", SAMPLE, "--claims-only")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The sample claims, with one of the paper's figures and a small result of our own."""
    plot = new_figure()[0]
    own = own_results.Section("own", "A <title>", "One.\n\nTwo.", ["a = b"], [{"x": "<1>"}], plot)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(catalogue, "drawable_figures", lambda study: ["2.1"])
        patch.setattr(own_results, "sections", lambda: [own])
        return publish.write_report(tmp_path_factory.mktemp("report"), claims=SAMPLE)


@pytest.fixture(scope="module")
def transcribed():
    """All the paper's claims, dressed as verdicts without being judged."""

    def dressed(claim):
        if not (it := claim.erratum):
            return Verdict(claim, "confirmed")
        correction = Correction(it.correction, "confirmed", it.severity, it.note, it.depends, ())
        return Verdict(claim, "refuted", erratum=correction)

    return Findings.of(Verification(tuple(map(dressed, load_claims()))))


# The files


def test_json_holds_the_verdicts_and_what_produced_them(report):
    content = json.loads(report.json.read_text())
    claims = {claim["id"]: claim for claim in content["claims"]}
    assert content["format"] == 1
    assert content["counts"] == {"proved": 1, "confirmed": 0, "refuted": 5, "undecided": 1}
    assert claims["rounded"]["latex"]["corrected"] == r"\pi \approx 3.14"
    assert claims["holds/square"]["latex"]["corrected"] == ""
    assert claims["domain"]["erratum"]["where"] == {"x": {"from": 0.1, "to": 0.9}}
    assert "sympy" in content["versions"] and content["seeds"] and content["precision"]
    exhibits = content["figures"] + content["own_results"]
    paths = [report.json.parent / it[kind] for it in exhibits for kind in ("image", "numbers")]
    folder = report.json.parent / "figures"
    assert sorted([*paths, folder / "amse.html"]) == sorted(folder.iterdir())
    assert len(paths) == 4


def test_the_command_ends_with_the_summary(toptwo, tmp_path):
    run = toptwo("report", "rounded", *QUICK, "--out", tmp_path)
    assert run.status == 0
    assert "rounded: for 3.15 read 3.14" in run.out
    assert run.out.splitlines()[-1].startswith(
        "1 printed statement: 0 proved, 0 confirmed, 1 refuted"
    )
    assert "Verifying: 1 of 1" in run.err
    assert {it.name for it in tmp_path.iterdir()} == {"report.html", "errata.tex", "report.json"}


def test_an_undecided_claim_exits_3_with_a_report(toptwo, tmp_path):
    run = toptwo("report", "undecided", *QUICK, "--out", tmp_path, "--format", "json")
    assert run.status == 3
    assert json.loads(run.out) == json.loads((tmp_path / "report.json").read_text())


def test_a_second_run_keeps_other_files(toptwo, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for pattern in ("rounded", "holds"):
        assert toptwo("report", pattern, *QUICK, "--out", tmp_path).status == 0
    assert "no errata" in (tmp_path / "errata.tex").read_text()
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["no-such-claim"], "unknown claim"),
        (["--claims", "absent.toml"], "cannot read"),
        (["--study", "absent"], "absent"),
        (["--study", "absent", "--claims-only"], "only for figures"),
        (["--out", "earlier/errata.tex/below"], "is a file"),
        (["--out", "mine"], "not from toptwo"),
        (["no-such-claim", "--out", "new/folder"], "unknown claim"),
    ],
)
def test_bad_input_changes_nothing(toptwo, report, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(report.html.parent, "earlier")
    Path("mine").mkdir()
    Path("mine/errata.tex").write_text("My own note")
    before = contents(tmp_path)
    run = toptwo("report", "--out", "earlier", *arguments)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert cause in run.err
    assert contents(tmp_path) == before


def test_a_late_failure_leaves_the_earlier_report(report, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    shutil.copytree(report.html.parent, tmp_path, dirs_exist_ok=True)
    before = contents(tmp_path)
    monkeypatch.setattr(publish, "as_json", interrupt)
    with pytest.raises(KeyboardInterrupt):
        publish.write_report(tmp_path, "rounded", SAMPLE, claims_only=True)
    assert contents(tmp_path) == before


def test_routes_that_disagree_are_announced(report, tmp_path):
    checks = (CrossCheckResult("sigma", False, 0.01),)
    findings = Findings.of(Verification(report.verification.verdicts, checks))
    page = formats.as_html(findings, formats.Exhibits(), provenance(), tmp_path)
    for text in (page, formats.as_latex(findings, provenance())):
        assert "Our own routes disagree on sigma" in text


def test_markdown_keeps_text_as_text(report):
    page = formats.as_markdown(Findings.of(report.verification))
    assert r"\<b\>bold\</b\>" in page
    assert r"Affects: \[Everything\] later." in page


def test_markdown_names_each_claim_that_does_not_hold_once(report):
    page = formats.as_markdown(Findings.of(report.verification))
    for verdict in report.verification.verdicts:
        assert page.count(f"`{verdict.claim.id}`") == (not verdict.holds), verdict.claim.id
    assert re.search(r"read 3.14.\n.*: 3.15 against 3.14159.* Correction confirmed", page)
    assert re.search(r"`wrong-correction`: .* Correction refuted", page)


def test_the_errata_page_lists_exactly_the_claims_with_an_erratum():
    listed = re.findall(r"`(\S+/\S+)`[,:]", ERRATA_PAGE.read_text(encoding="utf-8"))
    expected = [claim.id for claim in load_claims() if claim.erratum]
    assert sorted(listed) == sorted(expected), "regenerate it as its first lines say"


# Formulas


@pytest.mark.slow
def test_every_formula_of_the_paper_becomes_mathml(transcribed):
    for entry in transcribed.entries:
        for latex in filter(None, (entry.printed, entry.corrected, *entry.definitions)):
            assert "\\" not in mathml(latex), entry.claim.id


# pdflatex


def compiled(source, folder):
    """The text of the PDF, after a run with no lost glyph and nothing in the margin."""
    (folder / "note.tex").write_text(source, encoding="ascii")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", "note.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "note.log").read_text(errors="replace")
    assert not re.findall(r"^(?:!|Overfull|Missing character|LaTeX Font Warning).*", log, re.M)
    assert run.returncode == 0
    text = subprocess.check_output([program("pdftotext"), "note.pdf", "-"], cwd=folder)
    return " ".join(text.decode().split())


def test_the_note_shows_a_users_text_literally(report, tmp_path):
    text = compiled(report.latex.read_text(), tmp_path)
    for literal in (r"\end{document}", r"\input{secret}", "$x$ & 5% #1", "<< 7*7 >>", "--x"):
        assert literal.replace(" ", "") in text.replace(" ", "")
    assert "[U+4E2D]" in text and "[Everything] later." in text
    assert "Never shown" not in text
    assert text.index(LONG) < text.index("Claim domain") < text.index("Claim rounded")


def test_the_papers_errata_compile_with_every_glyph(transcribed, tmp_path):
    text = compiled(formats.as_latex(transcribed, provenance()), tmp_path)
    assert "U+" not in text
    assert text.count("The correction is") == sum(bool(it.erratum) for it in load_claims())


def test_any_text_and_any_width_compile(report, tmp_path):
    blocks = (range(0x530), range(0x1D00, 0x2300), range(0x1D400, 0x1D560), range(0xFB00, 0xFB07))
    letters = [chr(code) for block in blocks for code in block]
    texts = [" ".join(letters[k : k + 500]) for k in range(0, len(letters), 500)]
    texts += ["".join(letters[:900]), "%" * 100_000, "é̃̂ x̃ α̂₁² \\\u0301 ₁\u0302 中" * 9, "中" * 39]
    texts += ["W" * 40, "—" * 40]
    formulas = [rf"\sqrt{{{' + '.join('x' * count)}}}" for count in (60, 2000)]
    body = "\n\n".join([*map(latex_text, texts), *map(latex_formula, formulas), "The end"])
    preamble = report.latex.read_text().partition(r"\begin{document}")[0]
    document = rf"\begin{{document}}\begin{{facts}}\item {body}\end{{facts}}\end{{document}}"
    assert "The end" in compiled(preamble + document, tmp_path)


# Chromium


@pytest.fixture
def page(browser, report):
    """The open report, which must raise no error and load no other file."""
    context = browser.new_context(offline=True, permissions=["clipboard-read", "clipboard-write"])
    page, faults, address = context.new_page(), [], report.html.as_uri()
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda it: it.url.startswith((address, "data:")) or faults.append(it.url))
    page.goto(address)
    yield page
    context.close()
    assert not faults


def ids(page, selector):
    return page.locator(selector).evaluate_all("nodes => nodes.map(node => node.id)")


def test_the_report_links_to_the_page_with_sliders(page, report):
    link = page.get_by_role("link", name="AMSE with sliders").get_attribute("href")
    assert 'type="range"' in (report.html.parent / link).read_text("utf-8")


def test_the_page_opens_on_the_gravest_findings(page):
    parts = "summary result uncorrected undecided typo rounding figures own claims method"
    assert ids(page, "section") == [f"part:{name}" for name in parts.split()]
    assert page.inner_text(".counts .refuted").split() == ["5", "refuted"]
    first = page.locator(".finding").first.inner_text()
    for words in ("Corrected (proved)", "the true value is", "symbolic", "9.0 becomes 8.0"):
        assert words in first
    domains = page.locator('[id="erratum:domain"] .differs').all_text_contents()
    assert domains == ["x in [2, 3]", "x in [0.1, 0.9]"]
    assert "should be smaller" in page.text_content('[id="erratum:domain"]')
    assert "Proposed (refuted)" in page.text_content('[id="erratum:wrong-correction"]')
    assert "toptwo simulate all" in page.inner_text('[id="part:figures"]')
    assert "ours, not the paper’s" in page.inner_text('[id="part:own"]')
    drawn = page.locator("figure img").evaluate_all("all => all.map(it => it.naturalWidth > 0)")
    assert drawn == [True, True]


def test_a_users_text_is_not_markup(page):
    [claim] = load_claims(SAMPLE, LONG)
    assert page.evaluate("window.injected") is None
    assert page.locator(".finding h3").first.text_content() == f"{claim.location}: {claim.title}"
    assert page.locator(".finding > p").first.text_content() == claim.erratum.note


def test_filter_anchor_and_copy(page, report):
    assert ids(page, ".claim:visible") == [claim.id for claim in load_claims(SAMPLE)]
    page.fill("input", "SQUARE s44")
    assert ids(page, ".claim:visible") == ["holds/square"]
    page.fill("input", "")
    page.select_option("select", "undecided")
    assert ids(page, ".claim:visible") == ["undecided"]
    page.goto(f"{report.html.as_uri()}#rounded")
    page.locator("#rounded .right button").click()
    page.wait_for_selector("text=Copied")
    assert page.evaluate("navigator.clipboard.readText()") == r"\pi \approx 3.14"
    broken = """[...document.querySelectorAll('a[href^="#"]')]
        .filter(link => !document.getElementById(link.hash.slice(1))).length"""
    assert page.evaluate(broken) == 0


@pytest.mark.parametrize("pixels", [1280, 360])
def test_nothing_runs_off_the_screen(page, pixels):
    page.set_viewport_size({"width": pixels, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach(it => it.open = true)")
    page.wait_for_function(
        """[document.documentElement, ...document.querySelectorAll('.formula')]
            .every(it => it.scrollWidth <= it.clientWidth)""",
        timeout=10_000,
    )
    printed, corrected = (it.bounding_box() for it in page.locator(".form").all()[:2])
    assert (printed["y"] == corrected["y"]) == (pixels > 1000)
