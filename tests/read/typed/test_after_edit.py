import pytest

from stochdom_core.read.typed.after_edit import following_from, words_to_restore
from stochdom_core.read.typed.analysis_form import BLANK, swapped, to_entries
from stochdom_core.read.typed.examples import EXAMPLES, NUMBERS
from tests.support import on_basis

EXAM = EXAMPLES[0].entries


def after(loaded, **typed):
    edited = {**loaded, **typed}
    return edited | following_from(edited, loaded)


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_an_examples_words_go_with_its_numbers_and_come_back(example, swap):
    loaded = example.entries | (swapped(example.entries) if swap else {})
    entries = after(loaded, n_c="18")
    assert {key for key in BLANK if entries[key] != BLANK[key]} <= set(NUMBERS)
    assert entries | words_to_restore(entries, loaded) == loaded | {"n_c": "18"}


def test_what_the_user_typed_stays():
    entries = after(EXAM, unit="days", better="lower", mean_t="66")
    assert (entries["unit"], entries["better"], entries["outcome"]) == ("days", "lower", "")
    assert words_to_restore(entries, EXAM) == {}


def test_the_words_of_ones_own_saved_analysis_stay():
    assert following_from({**EXAM, "mean_t": "55"}, {**EXAM, "mean_t": "54"}) == {}


def test_what_raw_values_showed_goes_when_their_summaries_change():
    loaded = to_entries(on_basis("free", shape="distribution_free").request)
    assert after(loaded, unit="days")["observed"]
    assert [after(loaded, n_t="99")[key] for key in ("observed", "shape")] == ["", "unknown"]
