"""Files and links that version 1.0 wrote open with the numbers and claims that they had."""

import json
from pathlib import Path
from urllib.parse import parse_qs

import pytest

from stochdom_core.estimate.analysis import run
from stochdom_core.present.exports.records import to_json
from stochdom_core.read.typed import analysis_form
from stochdom_core.read.typed.saved_analysis import read_saved
from tests.released import surface

FOLDER = Path(__file__).with_name("version_1")
LINKS = dict(line.split() for line in (FOLDER / "links.txt").read_text().splitlines())
WORDS = ("format_version", "software_version", "answer", "methods", "message")


def check_holds(found, saved):
    if isinstance(saved, dict):
        for key in saved.keys() - set(WORDS):
            check_holds(found[key], saved[key])
    elif isinstance(saved, list):
        for pair in zip(found, saved, strict=True):
            check_holds(*pair)
    else:
        assert found == (pytest.approx(saved, rel=1e-6) if isinstance(saved, float) else saved)


@pytest.mark.parametrize("name", LINKS)
def test_a_file(name):
    path = FOLDER / f"{name}.json"
    saved = json.loads(path.read_bytes())
    check_holds(json.loads(to_json(run(read_saved(path.read_bytes())))), saved)
    check_holds(json.loads(surface.printed("analyze", "--from", str(path), "--json")), saved)


@pytest.mark.parametrize("name", LINKS)
def test_a_link(name):
    entries, faults = analysis_form.LINK.read(parse_qs(LINKS[name]))
    saved = json.loads((FOLDER / f"{name}.json").read_bytes())
    del saved["inputs"]  # a link gives the SD's step by its digits
    assert faults == []
    check_holds(json.loads(to_json(run(analysis_form.read_entries(entries).request))), saved)
