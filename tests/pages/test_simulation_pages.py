import pytest

from tests.pages.test_app import click, opened, said, typed

GUESSES = {"mean_t": "10", "sd_t": "4", "mean_c": "10", "sd_c": "7"}


def test_false_claims_are_counted_for_each_way_of_reporting():
    text = said(opened("simulation", part="claims", studies="100", v="2"))
    assert "every claim is false. Of 100 simulated studies" in text
    assert "The 95% level aims at 5% or less" in text
    assert "Medians and quartiles" in text


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"population": "score"}, "must lie between 0 and 10"),
        ({"population": "counts", "sd_c": "1"}, "at least 3.16"),
        ({"n_t": "1e6"}, "500,000 people in all"),
        ({"studies": "5"}, "from 100 to 2,000"),
        ({"highest": "5"}, "cannot be below"),
        ({"sd_t": "x"}, "SD"),
    ],
)
def test_a_design_that_cannot_run_says_why(link, words):
    text = said(opened("simulation", part="claims", v="2", **link))
    assert words in text
    assert "The run starts when" in text


def test_an_old_plan_offers_the_check_against_skew(monkeypatch):
    monkeypatch.setattr("stochdom_core.estimate.simulation.planning.SIZES", (200,))
    app = opened("planning", v="1", **GUESSES)
    assert "no check against skew" in said(app)
    assert "holds for skewed curves too" in said(click(app, "Guard against skew"))


def test_a_skewed_plan_needs_a_limit():
    app = opened("planning", v="2", shape="skewed", negative="yes", **GUESSES)
    assert "needs a limit" in said(app)
    assert "three times" in said(typed(app, "planning", lowest="9"))
