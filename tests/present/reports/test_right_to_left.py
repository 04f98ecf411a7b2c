"""A right-to-left name that is left bare would reorder the numbers beside it."""

import re

import pytest

from stochdom_core.cli import main
from tests.support import markup_text

NAMES = "--treatment-name دواء --control-name علاج --outcome درجة --unit نقطة --better lower"
STUDIES = "study,mean_t,sd_t,n_t,mean_c,sd_c,n_c\n" + "".join(
    f"دراسة {2000 + i},{72 + i},8,120,70,13,120\n" for i in range(3)
)


@pytest.mark.parametrize(
    "command",
    [
        "analyze --treatment 72 8 120 --control 70 13 120 --cutoff 60",
        "analyze --treatment 11 12 50 --control 9 8 50",
        "batch studies.csv",
        "pool studies.csv --measure md",
    ],
)
def test_every_name_in_a_report_is_isolated(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "studies.csv").write_text(STUDIES, encoding="utf-8")
    assert main([*command.split(), *NAMES.split(), "--output", "report.html"]) == 0
    page = (tmp_path / "report.html").read_bytes()
    text = markup_text(re.sub(rb"(?s)<pre>.*?</pre>", b"", page))  # code must stay as typed
    assert "دواء" in text
    assert re.findall(".*[ء-ي].*", re.sub("\u2068.*?\u2069", "", text)) == []
