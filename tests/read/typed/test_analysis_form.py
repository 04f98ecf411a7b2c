import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from stochdom_core.estimate.analysis import run
from stochdom_core.inputs.request import Request
from stochdom_core.read.typed.after_edit import following_from
from stochdom_core.read.typed.analysis_form import (
    BLANK,
    CHOICES,
    UNLINKED,
    read_entries,
    read_options,
    to_entries,
)
from stochdom_core.read.typed.examples import EXAMPLES
from tests.support import any_groups

EXAM, MEDIANS = EXAMPLES[0].entries, EXAMPLES[5].entries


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
    assert following_from({**BLANK, "mean_t": pasted}, BLANK) == {"mean_t": "27.3", "sd_t": "7.1"}


@pytest.mark.parametrize(
    "changes", [{"mean_t": "27 (22–35)"}, {"mean_t": "median 27"}, {"sd_t": "22 to 35"}]
)
def test_a_median_is_not_taken_for_a_mean(changes):
    entries = {**EXAM, **changes}
    (message,) = read_entries(entries | following_from(entries, EXAM)).problems.values()
    assert "quartiles" in message


def with_median(pasted):
    entries = {**MEDIANS, "mean_t": pasted}
    return read_entries(entries | following_from(entries, MEDIANS))


@pytest.mark.parametrize(
    ("pasted", "values"),
    [
        *((text, (3, 5, 9)) for text in ("5 (3–9)", "5 [3, 9]", "5 (3 to 9)", "5 (IQR 3-9)")),
        ("−2 (−5 to 1)", (-5, -2, 1)),
        ("−2 (−5–−1)", (-5, -2, -1)),
    ],
)
def test_quartiles_as_papers_print_them(pasted, values):
    assert with_median(pasted).request.treatment.quartiles.values == values


@pytest.mark.parametrize(
    ("pasted", "reason"),
    [("5 (range 1–30)", "most extreme"), ("5 (IQR 4)", "one width"), ("5 (6–8)", "between")],
)
def test_what_cannot_stand_for_quartiles_gets_its_reason(pasted, reason):
    (message,) = with_median(pasted).problems.values()
    assert reason in message


def test_a_standard_error_is_not_taken_for_an_sd():
    assert "marked SE" in read_entries({**EXAM, "mean_t": "27.3 (SE 1.2)"}).problems["mean_t"]


def test_the_examples_show_what_their_titles_say():
    results = [run(read_entries(example.entries).request) for example in EXAMPLES]
    assert [result.verdict for result in results] == [
        *("crossing", "crossing", "one_group", "cannot_tell"),
        *("cannot_tell", "one_group", "cannot_tell", "one_group", "crossing"),
    ]
    assert results[4].unchecked_stretches
    assert results[6].estimate is None


@given(any_groups, any_groups)
def test_entries_read_back_as_the_same_groups(treatment, control):
    back = read_entries(to_entries(Request(treatment, control))).request
    for found, given_group in ((back.treatment, treatment), (back.control, control)):
        assert (found.mean, found.sd, found.n) == (given_group.mean, given_group.sd, given_group.n)


@given(
    st.dictionaries(
        st.sampled_from(sorted(BLANK.keys() - {*CHOICES, *UNLINKED})),
        st.text("0159.,-e (±)x", max_size=8),
        max_size=3,
    ),
    st.fixed_dictionaries({key: st.sampled_from(options) for key, options in CHOICES.items()}),
)
def test_any_entries_give_a_request_or_a_message(typed, chosen):
    reading = read_entries({**EXAM, **typed, **chosen})
    assert bool(reading.problems) == (reading.request is None)


@pytest.mark.parametrize(
    ("typed", "step", "cutoff"),
    [("10 or more", "1", 9), ("≥ 10", "5", 5), ("10+", "4", 8), (">=0,3", "0.1", 0.2)],
)
def test_a_threshold_that_includes_its_value_is_the_step_below(typed, step, cutoff):
    problems = {}
    assert read_options({**BLANK, "cutoff": typed, "step": step}, problems).cutoff == cutoff
    read_options({**BLANK, "cutoff": typed}, problems)
    assert "a score or a count" in problems["cutoff"]
