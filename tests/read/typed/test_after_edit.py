import pytest

from stochdom_core.read.typed.after_edit import following_from, source_of
from stochdom_core.read.typed.analysis_form import BLANK, swapped, to_entries
from stochdom_core.read.typed.examples import EXAMPLES, NUMBERS
from tests.support import on_basis

EXAM = EXAMPLES[0].entries


def after(loaded, **typed):
    edited = {**loaded, **typed}
    return edited | following_from(edited, loaded)


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_an_examples_words_stay_for_two_changes_and_go_at_the_third(example, swap):
    loaded = example.entries | (swapped(example.entries) if swap else {})
    varied = after(loaded, n_c="18", n_t="19")
    assert varied == loaded | {"n_c": "18", "n_t": "19"}
    assert source_of(varied, loaded).startswith("A varied example")
    own = after(loaded, n_c="18", n_t="19", mean_t="6")
    assert {key for key in BLANK if own[key] != BLANK[key]} <= set(NUMBERS)


@pytest.mark.parametrize(
    "typed", [{"mean_t": "132"}, {"mean_c": "-1"}, {"sd_t": "60"}, {"mean_t": "132 (14)"}]
)
def test_a_number_beyond_the_examples_limits_ends_it(typed):
    entries = after(EXAM, **typed)
    assert (entries["highest"], entries["name_t"], entries["better"]) == ("", "", "")


def test_what_the_user_typed_stays():
    entries = after(
        EXAM, unit="days", better="lower", highest="27", mean_t="9", mean_c="8", n_t="7"
    )
    kept = [entries[key] for key in ("unit", "better", "lowest", "highest", "outcome")]
    assert kept == ["days", "lower", "0", "27", ""]


def test_an_examples_sds_are_not_read_as_another_spread():
    assert after(EXAM, spread="se") == BLANK | {"spread": "se"}
    own = EXAM | {"mean_t": "55"}
    assert after(own, spread="se") == own | {"spread": "se"}


def test_the_words_of_ones_own_saved_analysis_stay():
    assert following_from({**EXAM, "mean_t": "55"}, {**EXAM, "mean_t": "54"}) == {}


def test_what_raw_values_showed_goes_when_their_summaries_change():
    loaded = to_entries(on_basis("free", shape="distribution_free").request)
    assert after(loaded, unit="days")["observed"]
    assert [after(loaded, n_t="99")[key] for key in ("observed", "shape")] == ["", "unknown"]
