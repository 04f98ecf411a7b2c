import pytest

from stochdom_core.read.typed.links import LINK_VERSION
from tests.pages.test_app import click, opened, said, typed


@pytest.mark.parametrize(
    ("link", "has_seed"),
    [
        ({"lesson": "1"}, False),
        ({"lesson": "4"}, True),
        ({"lesson": "6"}, True),
        ({"lesson": "6", "pairing": "reversed"}, False),
    ],
)
def test_a_seed_only_where_something_is_random(link, has_seed):
    app = opened("learn", **link, seed="3", v="1")
    assert [field.label for field in app.text_input] == ["Seed"] * has_seed
    assert ("seed=3" in app.code[0].value) == has_seed


def test_a_bad_seed_stops_only_the_lessons_that_use_it():
    app = typed(opened("learn", lesson="6", v="2"), "learn", seed="x")
    assert "problem" in said(app)
    assert not app.code
    assert click(app, "Previous").code[0].value.endswith(f"?lesson=7&v={LINK_VERSION}")


def test_what_95_percent_means_opens_on_close_sds_only_from_its_own_old_link():
    assert opened("learn", lesson="5", v="2").session_state["learn_close"] == "0.9"
    assert opened("learn", lesson="3", v="2").session_state["learn_close"] == "0.5"
