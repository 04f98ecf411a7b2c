from functools import cache

import numpy as np
import pytest
from scipy import stats

from stochdom_core import Group
from stochdom_core.estimate.claims.claiming import claims_for, verdict
from stochdom_core.estimate.fits.fitting import Limit
from stochdom_core.estimate.simulation.planning import gamma_summaries, power_analysis
from stochdom_core.inputs.request import Options, Request
from stochdom_core.present.words.simulation.planning import answer, assumptions


@pytest.fixture(autouse=True)
def few_sizes(monkeypatch):
    monkeypatch.setattr("stochdom_core.estimate.simulation.planning.SIZES", (50, 100, 200))


@pytest.fixture
def few_studies(monkeypatch):
    """Where no power is read off."""
    monkeypatch.setattr("stochdom_core.estimate.simulation.planning.STUDIES", 64)


planned = cache(power_analysis)


def normal(rng, group, n):
    return rng.normal(group.mean, group.sd, n)


def gamma_below_100(rng, group, n):
    distance = 100 - group.mean
    return 100 - rng.gamma((distance / group.sd) ** 2, group.sd**2 / distance, n)


@pytest.mark.parametrize(
    ("groups", "options", "draw"),
    [
        ((Group(10, 4, 2), Group(10, 7, 2)), {}, normal),
        ((Group(90, 6, 2), Group(90, 10, 2)), {"shape": "skewed", "highest": 100}, gamma_below_100),
    ],
)
def test_the_size_for_80_percent_gives_about_80_percent(groups, options, draw):
    options, rng = Options(**options), np.random.default_rng(2)
    sizes = planned(Request(*groups, options)).sizes_needed
    n = sizes[0.8]

    def study():
        samples = (draw(rng, group, n) for group in groups)
        return Request(*(Group(x.mean(), x.std(ddof=1), n) for x in samples), options)

    shown = [verdict(each.stretches) for each in claims_for([study() for _ in range(2000)])]
    assert shown.count("crossing") / 2000 == pytest.approx(0.8, abs=0.04)
    assert n < sizes[0.9]


def test_the_check_against_skew_takes_more_people():
    groups = Group(10, 4, 2), Group(10, 7, 2)
    checked, unchecked = (
        planned(Request(*groups, Options(shape=s))) for s in ("unknown", "normal")
    )
    assert checked.sizes_needed[0.8] > 1.1 * unchecked.sizes_needed[0.8]
    assert "hold for skewed curves too" in assumptions(checked)
    assert "on trust" in assumptions(unchecked)


@pytest.mark.usefixtures("few_studies")
def test_logs_are_planned_for_as_normal_and_answered_in_the_original_units():
    groups = Group(1, 0.4, 2), Group(1.2, 0.9, 2)
    logs = power_analysis(Request(*groups, Options(log_scale=True)))
    assert (
        logs.sizes_needed
        == power_analysis(Request(*groups, Options(can_be_negative=True))).sizes_needed
    )
    assert logs.sizes_needed[0.8]
    assert logs.crossing == pytest.approx(np.exp((1 * 0.9 - 1.2 * 0.4) / (0.9 - 0.4)))


@pytest.mark.parametrize("n", [12, 800])
def test_gamma_summaries_are_distributed_as_those_of_real_samples(n):
    rng = np.random.default_rng(1)
    means, sds = gamma_summaries(Group(7, 6, 2), n, rng.random((2, 8000)), Limit(2), seed=0)
    samples = 2 + rng.gamma(25 / 36, 36 / 5, (8000, n))
    for ours, real in ((means, samples.mean(axis=1)), (sds, samples.std(axis=1, ddof=1))):
        assert stats.ks_2samp(ours, real).statistic < 0.06


def test_studies_too_skewed_to_fit_show_nothing():
    far_apart = Group(1, 3, 2), Group(1000, 100, 2)
    at_100 = power_analysis(Request(*far_apart, Options(shape="skewed"))).by_size[1]
    assert 0.4 < at_100.shows_any_stretch < 0.75


@pytest.mark.parametrize(
    ("treatment", "control", "words"),
    [
        ((72, 10), (70, 10), "never cross"),
        ((10, 5), (20, 7), "off the scale"),
        ((-72, 10), (-60, 11), "in a tail"),
        ((10, 7), (10.5, 12), "within one SD of a limit"),
        ((-48, 7), (-50, 10), "more than"),
    ],
)
@pytest.mark.usefixtures("few_studies")
def test_when_no_size_will_do(treatment, control, words):
    result = power_analysis(Request(Group(*treatment, 2), Group(*control, 2)))
    assert words in answer(result)[0]
    assert set(result.sizes_needed.values()) == {None}


def test_a_crossing_in_a_tail_is_planned_for_only_as_normal():
    """An independent simulation of 500 runs gave 20% with the check and 71% without, at 150."""
    result = power_analysis(Request(Group(47, 7, 2), Group(50, 10, 2)))
    assert [each.shows_crossing for each in result.by_size] == pytest.approx([0.2] * 3, abs=0.06)
    size = result.if_normal.sizes_needed[0.8]
    assert 150 < size <= 200
    assert answer(result)[0].startswith("No study size")
    assert f"If you assume normal data, you need about {size} people" in answer(result)[1]


def test_a_crossing_in_a_tail_of_the_logs_is_not_confirmed_either():
    result = power_analysis(Request(Group(1, 0.4, 2), Group(2, 0.9, 2), Options(log_scale=True)))
    assert max(each.shows_crossing for each in result.by_size) < 0.02
    assert result.if_normal.by_size[-1].shows_crossing > 0.5
