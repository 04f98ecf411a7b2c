import re

import pytest

from stochdom_core import Group, analyze, analyze_studies, answer
from stochdom_core.present.charts.analysis.curves import curves_chart
from stochdom_core.present.charts.model import all_text
from stochdom_core.present.words import studies
from stochdom_core.present.words.analysis import gaps, sentences, tables
from tests.support import BASES, EXAM, on_basis

NAMES = {"treatment_name": "Tea", "control_name": "Coffee"}


@pytest.mark.parametrize(
    ("better", "words"),
    [
        (
            "higher",
            "Tea is better. About "
            "93 in 100 are above it with Tea, against 78 with Coffee: 15 in 100 more",
        ),
        (
            "lower",
            "Coffee is better. About "
            "78 in 100 are above it with Coffee, against 93 with Tea: 15 in 100 fewer",
        ),
        (
            None,
            "Tea is higher. About "
            "93 in 100 are above it with Tea, against 78 with Coffee: 15 in 100 more",
        ),
    ],
)
def test_a_chosen_cutoff_comes_first(better, words):
    text = sentences.headline(analyze(*EXAM, cutoff=60, better=better, **NAMES))[0]
    # Φ(12/8) = 0.9332 and Φ(10/13) = 0.7791, whose gap is 1/6.5.
    assert text.startswith(f"At the cut-off of 60, {words} (95% interval ")
    assert ("number needed to treat is about 7" in text) == bool(better)


def test_no_number_needed_to_treat_where_the_interval_holds_zero():
    text = gaps.at_cutoff(analyze(*EXAM, cutoff=75, better="higher")).text
    assert re.search(r"interval −\d+ to \d+,", text)
    assert "cannot tell" in text
    assert "needed to treat" not in text


@pytest.mark.parametrize("name", BASES)
def test_every_basis_gives_the_gap_with_its_interval(name):
    stretch = on_basis(name).stretches[0]
    result = on_basis(name, cutoff=(stretch.low + stretch.high) / 2)
    text = gaps.at_cutoff(result).text
    assert re.search(r"in 100 (more|fewer) \(95% interval", text)
    assert ("given the curves' shape" in text) == (result.request.observed is None)


@pytest.mark.parametrize(
    ("interval", "words"),
    [
        ((0.136, 0.262), "14 to 26"),
        ((0.002, 0.07), "under 1 to 7"),
        ((-0.002, 0.07), "−1 to 7"),
        ((-0.07, -0.002), "−7 to just under 0"),
        ((-0.001, 0.002), "under 1 either way"),
    ],
)
def test_an_intervals_ends_keep_their_side_of_zero(interval, words):
    assert gaps.gap_interval(interval, counted=False) == words


def test_what_is_left_open_is_the_interval_at_that_cutoff():
    newcastle = Group(52, 45, 34), Group(41, 34, 33)
    found = re.search(
        r"(\d+) more .* above (\d+), or (\d+) fewer", gaps.left_open(analyze(*newcastle))
    )
    more, cutoff, fewer = map(int, found.groups())
    low, high = analyze(*newcastle, cutoff=cutoff).at_cutoff.gap_interval
    assert (more, fewer) == pytest.approx((100 * high, -100 * low), abs=1.5)
    assert gaps.left_open(analyze(*EXAM)) == ""


def test_a_score_is_told_in_thresholds():
    groups = Group(8.2, 5.9, 250), Group(11.4, 6.3, 248)
    own, claim, *_ = sentences.headline(analyze(*groups, lowest=0, highest=27, step=1, cutoff=9))
    assert "About 58 in 100 are at 10 or more with Control, against 37 with Treatment" in own
    assert re.match(r"For cut-offs from “\d+ or more” to “\d+ or more”, Control is higher", claim)


def test_the_chart_a_row_and_a_lost_claim_name_a_scores_thresholds_too():
    score = {"lowest": 0, "highest": 27, "step": 1}
    groups = Group(8.2, 5.9, 250), Group(11.4, 6.3, 248)
    assert "cut-off, “10 or more”" in all_text(curves_chart(analyze(*groups, cutoff=9, **score)))
    (row,) = studies.with_own_columns(analyze_studies([("A", *groups)], **score))
    assert row["Details"] == "Control higher from “1 or more” to “24 or more”"
    lost = answer(analyze(Group(30, 27, 60), Group(23, 20, 52), step=1))
    assert re.search(r"would show Treatment higher from “\d+ or more” to “\d+ or more”", lost)


def test_very_skewed_means_give_no_share():
    result = analyze(Group(2, 9, 500), Group(4, 13, 500), lowest=0, cutoff=3, better="lower")
    assert "cannot be told from means and SDs" in answer(result)
    assert not re.search("in 100|needed to treat", answer(result))
    assert tables.shares(result).rows == []


def test_the_risk_ratio_says_which_side_it_counts():
    row = tables.effect_sizes(analyze(*EXAM, cutoff=60, better="higher")).rows[0]
    assert row[1].startswith("0.30 (95% interval")  # 0.0668 / 0.2209
    assert "at or below 60" in row[2]
