import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from stochdom_core.estimate.analysis import run
from stochdom_core.read.typed.after_edit import following_from
from stochdom_core.read.typed.analysis_form import BLANK, CHOICES, read_entries, to_entries
from stochdom_core.read.typed.examples import EXAMPLES
from stochdom_core.request import Request
from tests.support import any_groups

EXAM = EXAMPLES[0].entries


def test_every_bad_field_gets_its_own_message():
    reading = read_entries({**EXAM, "mean_t": "", "sd_t": "-1", "n_c": "x", "seed": "1.5"})
    assert reading.request is None
    assert set(reading.problems) == {"mean_t", "sd_t", "n_c", "seed"}


@pytest.mark.parametrize(
    ("spread", "text", "sd"),
    [
        ("se", "0.73", 0.73 * math.sqrt(120)),
        ("variance", "64", 8),
        ("ci", "70.6 to 73.4", 1.4 * math.sqrt(120) / stats.t.ppf(0.975, 119)),
        ("ci", "(70.6–73.4)", 1.4 * math.sqrt(120) / stats.t.ppf(0.975, 119)),
    ],
)
def test_spreads_as_reported(spread, text, sd):
    reading = read_entries({**EXAM, "spread": spread, "sd_t": text})
    assert reading.groups["treatment"].sd == pytest.approx(sd)


@pytest.mark.parametrize("pasted", ["27.3 (7.1)", "27.3 ± 7.1", "27.3+/-7.1", "27.3 (SD 7.1)"])
def test_a_pasted_pair_fills_both_fields(pasted):
    assert following_from({**EXAM, "mean_t": pasted}, EXAM) == {"mean_t": "27.3", "sd_t": "7.1"}


@pytest.mark.parametrize(
    "changes",
    [
        {"mean_t": "27 (22–35)"},
        {"mean_t": "27 [IQR 13]"},
        {"mean_t": "median 27"},
        {"sd_t": "22 to 35"},
        {"spread": "quartiles"},
    ],
)
def test_a_median_with_quartiles_is_refused_with_the_reason(changes):
    entries = {**EXAM, **changes}
    (message,) = read_entries(entries | following_from(entries, EXAM)).problems.values()
    assert "too narrow" in message


def test_a_standard_error_is_not_taken_for_an_sd():
    assert "marked SE" in read_entries({**EXAM, "mean_t": "27.3 (SE 1.2)"}).problems["mean_t"]


def test_an_examples_limits_do_not_outlive_its_numbers():
    dropped = {"lowest": "", "highest": ""}
    assert following_from({**EXAM, "mean_t": "75"}, EXAM) == {}
    assert following_from({**EXAM, "mean_t": "119"}, EXAM) == dropped
    assert following_from({**EXAM, "mean_t": "55", "mean_c": "75"}, EXAM) == dropped
    own = {**EXAM, "outcome": "My scale"}
    assert following_from({**own, "mean_t": "55", "mean_c": "75"}, own) == {}


def test_the_examples_show_what_their_titles_say():
    results = [run(read_entries(example.entries).request) for example in EXAMPLES]
    verdicts = ["crossing", "crossing", "one_group", "cannot_tell", "cannot_tell", "one_group"]
    assert [result.verdict for result in results] == verdicts
    assert results[4].estimate is None


@given(any_groups, any_groups)
def test_entries_read_back_as_the_same_groups(treatment, control):
    back = read_entries(to_entries(Request(treatment, control))).request
    for found, given_group in ((back.treatment, treatment), (back.control, control)):
        assert (found.mean, found.sd, found.n) == (given_group.mean, given_group.sd, given_group.n)


@given(
    st.dictionaries(
        st.sampled_from(sorted(BLANK.keys() - CHOICES.keys())),
        st.text("0159.,-e (±)x", max_size=8),
        max_size=3,
    ),
    st.fixed_dictionaries({key: st.sampled_from(options) for key, options in CHOICES.items()}),
)
def test_any_entries_give_a_request_or_a_message(typed, chosen):
    reading = read_entries({**EXAM, **typed, **chosen})
    assert bool(reading.problems) == (reading.request is None)
