"""Small files with the traps of real ones, through the command line.

Their numbers are made up, and `expected.json` is model-labelled. `rows` are the comparisons to
analyse; `may_ask` allows a question; `or_names` allows more rows if this code is named as suspect.
"""

import csv
import io
import json
from pathlib import Path

import pytest

from stochdom_core.cli import main

CASES = Path(__file__).with_name("cases")
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
ASKED = {
    "r_dose_score.csv": "two things measured in the same people",
    "r_id_score.csv": "No column names two groups",
    "r_pre_post.csv": "needs two independent groups",
    "r_two_variables.csv": "two things measured in the same people",
    "s_sd_under_a_combined_header.csv": "--sd-t E --sd-c G",
}
SIX = ("mean_t", "sd_t", "n_t", "mean_c", "sd_c", "n_c")


def run(name, capsys, *flags):
    command = ["batch"] if name.startswith("s_") else ["analyze", "--output", "out.csv", "--raw"]
    code = main([*command, str(CASES / name), *EXPECTED[name].get("flags", ()), *flags])
    out, err = capsys.readouterr()
    if code == 0 and name.startswith("r_"):
        out = Path("out.csv").read_text(encoding="utf-8-sig")
    return code, [row for row in csv.DictReader(io.StringIO(out)) if not row.get("problem")], err


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected = EXPECTED[name]
    code, rows, said = run(name, capsys)
    if name in ASKED:
        assert (code, expected["may_ask"]) == (2, True)
        assert ASKED[name] in said
        return
    if "or_names" in expected:
        assert expected["or_names"] in next(x for x in said.splitlines() if "missing value" in x)
        code, rows, said = run(name, capsys, "--missing", "-99,999")
    assert code == 0
    assert [[float(row[key]) for key in SIX] for row in rows] == [
        pytest.approx(row, abs=1e-4) for row in expected["rows"]
    ]
    if "better" in expected:
        assert {row["better"] for row in rows} == {expected["better"]}
