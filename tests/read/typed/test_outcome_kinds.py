import pytest

from stochdom_core.read.typed.analysis_form import BLANK
from stochdom_core.read.typed.outcome_kinds import kind_of, scale_of


@pytest.mark.parametrize(
    ("scale", "kind"),
    [
        ({}, ""),
        ({"negative": "yes"}, "any"),
        ({"lowest": "0"}, "positive"),
        ({"lowest": "0", "step": "1"}, "count"),
        ({"lowest": "1", "highest": "5", "step": "1"}, "score"),
        ({"lowest": "0", "highest": "100"}, "range"),
        ({"highest": "100"}, "other"),
        ({"lowest": "0", "step": "0.5"}, "other"),
    ],
)
def test_a_links_limits_name_their_kind(scale, kind):
    assert kind_of(BLANK | scale) == kind


@pytest.mark.parametrize("kind", ["", "any", "positive", "count", "score", "range"])
@pytest.mark.parametrize("before", [{}, {"lowest": "1", "highest": "5", "step": "1"}])
def test_a_chosen_kind_stays_chosen(kind, before):
    assert kind_of(BLANK | before | scale_of(kind), kind) == kind


def test_limits_typed_under_options_stay_there():
    assert kind_of(BLANK | {"lowest": "0", "highest": "2"}, "positive") == "other"
