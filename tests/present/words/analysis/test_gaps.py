import re

import pytest

from stochdom_core import Group, analyze
from stochdom_core.present.words.analysis import gaps
from tests.support import BASES, EXAM, on_basis

NAMES = {"treatment_name": "Tea", "control_name": "Coffee"}


@pytest.mark.parametrize(
    ("better", "verdict", "needed"),
    [
        ("higher", "Tea is better there", "with Tea in place of Coffee"),
        ("lower", "Coffee is better there", "with Coffee in place of Tea"),
        (None, "Tea is higher there", ""),
    ],
)
def test_a_chosen_cutoff(better, verdict, needed):
    text = gaps.at_cutoff(analyze(*EXAM, cutoff=60, better=better, **NAMES))
    # Φ(12/8) = 0.9332 and Φ(10/13) = 0.7791, whose gap is 1/6.5.
    assert "93.3% are above it with Tea and 77.9% with Coffee: a gap of 15.4" in text
    assert verdict in text
    assert needed in text
    assert ("number needed to treat is 6.5" in text) == bool(better)


def test_no_number_needed_to_treat_where_the_interval_holds_zero():
    text = gaps.at_cutoff(analyze(*EXAM, cutoff=75, better="higher"))
    assert re.search(r"interval −[\d.]+ to [\d.]+\)", text)
    assert "cannot tell" in text
    assert "needed to treat" not in text


@pytest.mark.parametrize("name", BASES)
def test_every_basis_gives_the_gap_with_its_interval(name):
    cutoff = on_basis(name).stretches[0].high
    assert "percentage points (95% interval" in gaps.at_cutoff(on_basis(name, cutoff=cutoff))


def test_what_is_left_open_is_the_interval_at_that_cutoff():
    newcastle = Group(52, 45, 34), Group(41, 34, 33)
    text = gaps.left_open(analyze(*newcastle))
    cutoff, more, fewer = map(
        int, re.search(r"At (\d+).* (\d+) in 100 more.* (\d+) in 100 fewer", text).groups()
    )
    low, high = analyze(*newcastle, cutoff=cutoff).at_cutoff.gap_interval
    assert (more, fewer) == pytest.approx((100 * high, -100 * low), abs=1.5)
    assert gaps.left_open(analyze(*EXAM)) == ""
