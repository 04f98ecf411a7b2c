"""Files and links that version 1.2 wrote open with the numbers and claims that they had."""

import json
from pathlib import Path
from urllib.parse import parse_qs

import pytest

from stochdom_core.read.typed import analysis_form
from tests.released import surface
from tests.released.test_version_1 import check_holds
from tests.released.test_version_2 import opened

FOLDER = Path(__file__).with_name("version_3")
LINKS = dict(line.split() for line in (FOLDER / "links.txt").read_text().splitlines())


def check_opens(entries, name):
    saved = json.loads((FOLDER / f"{name}.json").read_bytes())
    for arm in ("treatment", "control"):  # the app's fields give it by the SD's digits
        del saved["inputs"][arm]["sd_step"]
    now, note = opened(entries)
    check_holds(now, saved)
    assert not note


@pytest.mark.parametrize("name", [*LINKS, "outlier_values"])
def test_a_file(name):
    path = FOLDER / f"{name}.json"
    printed = surface.printed("analyze", "--from", str(path), "--json")
    check_holds(json.loads(printed), json.loads(path.read_bytes()))
    check_opens(analysis_form.saved_entries(path.read_bytes()), name)


@pytest.mark.parametrize("name", LINKS)
def test_a_link(name):
    entries, faults = analysis_form.LINK.read(parse_qs(LINKS[name]))
    assert faults == []
    check_opens(entries, name)
