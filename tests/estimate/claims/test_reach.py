import numpy as np
import pytest
from scipy import stats

from stochdom_core import Group, analyze
from tests.support import EXAM, SHAPES


def test_reach_runs_between_the_expected_extremes():
    reach, q = analyze(*EXAM).reach, stats.norm.ppf(120 / 121)
    assert (reach.low, reach.high) == pytest.approx((70 - 13 * q, 70 + 13 * q))
    assert analyze(*EXAM, lowest=50, highest=100).stretches[-1].high == 100


def test_zero_is_the_floor_until_the_user_says_otherwise():
    groups = SHAPES["one group"]
    assert (analyze(*groups).reach.low, analyze(*groups).reach.cut_at_zero) == (0, True)
    assert not analyze(*groups, lowest=0).reach.cut_at_zero
    assert analyze(*groups, can_be_negative=True).reach.low < 0
    assert analyze(Group(-1, 47, 155), groups[1]).reach.low < 0


@pytest.mark.parametrize(
    ("shape", "verdict", "reliable", "extrapolated"),
    [
        ("crossing", "crossing", True, False),
        ("one group", "one_group", True, False),
        ("whole reach", "one_group", True, True),
        ("two rays", "one_group", False, True),
        ("cannot tell", "cannot_tell", False, False),
        ("equal SDs", "one_group", False, False),
        ("identical", "cannot_tell", False, False),
    ],
)
def test_verdicts(shape, verdict, reliable, extrapolated):
    result = analyze(*SHAPES[shape])
    assert (result.verdict, result.reliable, result.extrapolated) == (
        verdict,
        reliable,
        extrapolated,
    )


def test_a_multiplied_skewed_outcome_is_seldom_said_to_cross():
    rng = np.random.default_rng(1)
    verdicts = [
        analyze(
            *(Group(x.mean(), x.std(ddof=1), 100) for x in (1.5 * a, b)), n_resamples=200
        ).verdict
        for a, b in rng.gamma(2, size=(300, 2, 100))
    ]
    assert verdicts.count("crossing") <= 9
