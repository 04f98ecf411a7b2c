import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from stochdom_core import Group, analyze, analyze_values
from stochdom_core.estimate.shares.gaps import newcombe
from tests.estimate.support import CLAIMS
from tests.support import EXAM, ordinary_groups


@pytest.mark.parametrize("case", CLAIMS["gaps"], ids=lambda case: str(case["cutoff"]))
def test_reference_cases(case):
    groups = Group(*case["treatment"]), Group(*case["control"])
    found = analyze(*groups, cutoff=case["cutoff"], shape="normal").at_cutoff
    assert found.gap == pytest.approx(case["gap"], abs=1e-5)
    assert found.gap_interval == pytest.approx(case["interval_95"], abs=1.5e-3)


@pytest.mark.parametrize(
    ("treatment", "control", "cutoff", "p_value"),
    [  # by 30-digit quadrature of G's Beta integral, in mpmath
        ((72, 8, 1200), (70, 13, 1200), 55, 2.65238884404e-53),
        ((72, 8, 120), (70, 13, 120), 45, 1.63971800839e-7),
        ((119, 29, 71), (64, 17, 20), 90, 1.48093535143e-13),
    ],
)
def test_a_tiny_p_value_keeps_its_digits_in_both_orders(treatment, control, cutoff, p_value):
    for groups in ((treatment, control), (control, treatment)):
        found = analyze(*(Group(*each) for each in groups), cutoff=cutoff, shape="normal")
        assert found.at_cutoff.p_value == pytest.approx(p_value, rel=1e-8, abs=0)


@settings(max_examples=20)
@given(ordinary_groups, ordinary_groups, st.floats(-3, 3))
def test_the_interval_excludes_zero_exactly_where_the_test_rejects(treatment, control, z):
    cutoff = control.mean + z * control.sd
    found = analyze(treatment, control, cutoff=cutoff, n_resamples=200).at_cutoff
    low, high = found.gap_interval
    assert (low > 0 or high < 0) == (found.p_value < 0.05)


def at_cutoff_by_shape(groups, **options):
    shapes = ("unknown", "normal", "skewed")
    return [analyze(*groups, shape=shape, **options).at_cutoff for shape in shapes]


def test_two_fits_give_the_larger_p_value_and_the_outer_ends():
    both, normal, skewed = at_cutoff_by_shape(EXAM, cutoff=69, highest=100)
    assert normal.p_value < 0.05 < skewed.p_value == both.p_value
    ends = (*normal.gap_interval, *skewed.gap_interval)
    assert (both.gap, both.gap_interval, both.higher) == (normal.gap, (min(ends), max(ends)), None)


def test_fits_that_favour_different_groups_give_no_evidence():
    both, normal, skewed = at_cutoff_by_shape(EXAM, cutoff=74.8, highest=100)
    assert normal.gap > 0 > skewed.gap
    assert both.p_value == 1


def test_the_number_needed_to_treat_needs_a_direction_and_a_difference():
    def needed(**options):
        return analyze(*EXAM, **options).at_cutoff.number_needed_to_treat

    assert needed(cutoff=60, better="higher") == pytest.approx(1 / 0.15407, rel=1e-4)
    assert needed(cutoff=60) is needed(cutoff=75, better="higher") is None


@pytest.mark.parametrize(
    ("counts", "sizes", "interval"),
    [  # Newcombe (1998), table II, method 10
        ((56, 48), (70, 80), (0.0524, 0.3339)),
        ((9, 3), (10, 10), (0.1705, 0.8090)),
        ((5, 0), (56, 29), (-0.0381, 0.1926)),
        ((0, 0), (10, 20), (-0.1611, 0.2775)),
        ((10, 0), (10, 10), (0.6075, 1.0)),
    ],
)
def test_newcombes_interval(counts, sizes, interval):
    assert newcombe(counts, sizes, 1.959964) == pytest.approx(interval, abs=1e-4)


def test_distribution_free_shares_are_the_observed_ones():
    values = np.repeat([0, 1], [14, 56]), np.repeat([0, 1], [32, 48])
    found = analyze_values(*values, cutoff=0).at_cutoff
    assert (found.treatment_share, found.control_share, found.higher) == (0.8, 0.6, "treatment")
    assert found.gap_interval == pytest.approx((0.0524, 0.3339), abs=1e-4)
    touching = analyze_values(*values, cutoff=0, confidence_level=1 - found.p_value).at_cutoff
    assert touching.gap_interval[0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("better", ["higher", "lower", None])
def test_the_risk_ratio_is_of_the_worse_side(better):
    rng, side = np.random.default_rng(5), stats.norm.cdf if better == "higher" else stats.norm.sf

    def risks(group, count=400_000):
        sd = group.sd * np.sqrt((group.n - 1) / rng.chisquare(group.n - 1, count))
        return side(62, rng.normal(group.mean, sd / np.sqrt(group.n)), sd)

    found = analyze(*EXAM, cutoff=62, better=better, shape="normal").at_cutoff
    assert found.risk_ratio == pytest.approx(side(62, 72, 8) / side(62, 70, 13))
    expected = np.quantile(risks(EXAM[0]) / risks(EXAM[1]), [0.025, 0.975])
    assert found.risk_ratio_interval == pytest.approx(expected, rel=0.006)


def test_raw_values_give_observed_shares_and_scipys_risk_ratio():
    bell = stats.norm.ppf((np.arange(80) + 0.5) / 80)
    treatment, control = 72 + 6 * bell, 70 + 13 * bell
    result = analyze_values(treatment, control, cutoff=80)
    counts = int((treatment > 80).sum()), int((control > 80).sum())
    expected = stats.contingency.relative_risk(counts[0], 80, counts[1], 80)
    assert result.basis == "normal"
    assert result.at_cutoff.treatment_share == counts[0] / 80
    assert result.at_cutoff.risk_ratio == pytest.approx(expected.relative_risk)
    assert result.at_cutoff.risk_ratio_interval == pytest.approx(expected.confidence_interval())
    assert analyze_values(treatment, control, cutoff=95).at_cutoff.risk_ratio is None
