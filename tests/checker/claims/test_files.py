import json
import re
from pathlib import Path

import pytest

from toptwo_sym import InputError
from toptwo_sym.verify import load_claims, verify

STORED = Path(__file__).parent / "format-1.toml"
REVISED = 'format = 1\n\n[[claim]]\nid = "lem-E.2/s44"\nprinted = "(4*log(2) − 2)/α^2"\n'


def test_a_file_of_format_1_opens_whole():
    result = verify(claims=STORED)
    assert [(v.claim.id, v.verdict) for v in result.verdicts] == [
        ("lem-E.2/s44", "proved"),
        ("own/variance", "refuted"),
        ("own/decimal", "confirmed"),
        ("own/bound", "proved"),
        ("own/crossing", "confirmed"),
        ("own/ranking", "confirmed"),
    ]
    erratum = result.verdicts[1].erratum
    assert (erratum.verdict, erratum.severity) == ("proved", "result")
    assert [(it.printed, it.corrected) for it in erratum.changes] == [("4.0", "2.0")]
    json.dumps(result.as_dict())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, line_end):
    path = tmp_path / "claims.toml"
    path.write_bytes(REVISED.replace("\n", line_end).encode(encoding))
    [claim] = load_claims(path)
    assert (claim.printed, claim.label) == ("(4*log(2) − 2)/α^2", "lem:cov_sl")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (REVISED.replace("format = 1", ""), "no format line"),
        (REVISED.replace("format = 1", "format = 2"), "reads format = 1"),
        ("format = 1", "1 to 2000"),
        (REVISED + REVISED[10:], "lem-E.2/s44.*appears twice"),
        (REVISED.replace("printed", "prnted"), "lem-E.2/s44.*did you mean 'printed'"),
        (REVISED.replace("α", "alfa"), "lem-E.2/s44.*did you mean 'alpha'"),
        (REVISED.replace("s44", "s444"), "subject is missing"),
        (REVISED + "kind = 'inequality'", "has no subject"),
        (REVISED + "line = 'x'", "whole number"),
        (REVISED + "where = { alpha = -1 }", "positive"),
        (REVISED + "where = { rho = 'kink:7' }", "kink:C needs"),
        (REVISED + "where = { alpha = { from = 3, to = 1 } }", "upwards"),
        (REVISED + "where = { x = 'y', y = 'x' }", "listed before"),
        (REVISED + "where = { alpha = 1979-05-27 }", "lem-E.2/s44"),
        (REVISED + "erratum = { correction = '9**9**9', severity = 'typo' }", "correction"),
        (REVISED + "x = " + "[" * 5000, "nested too deeply"),
        (REVISED + "#" * 1_000_000, "larger than"),
        ("not toml", "not valid TOML"),
    ],
    ids=lambda value: value[-25:],
)
def test_errors_name_the_file_and_the_claim(tmp_path, content, message):
    path = tmp_path / "revised.toml"
    path.write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=re.escape(str(path)) + ".*" + message):
        verify(claims=path)


def test_definitions_cannot_blow_up(tmp_path):
    lines = ['"F0(t)" = "exp(t) + t"'] + [
        f'"F{n}(t)" = "F{n - 1}(F{n - 1}(t))"' for n in range(1, 30)
    ]
    path = tmp_path / "deep.toml"
    claim = '[[claim]]\nid = "a"\nsubject = "alpha"\nprinted = "F29(alpha)"'
    path.write_text("\n".join(["format = 1", "[let]", *lines, claim]))
    with pytest.raises(InputError, match=r"tower|expands"):
        verify(claims=path)
