import numpy as np
import pytest
from scipy import stats

from stochdom_core import Group, InputError
from stochdom_core.estimate.simulation.populations import FROM_MEAN_AND_SD, population
from stochdom_core.inputs.design import CalibrationDesign


@pytest.mark.parametrize(
    ("name", "known", "zeros"),
    [
        ("normal", stats.norm(3, 2), 0),
        ("gamma", stats.gamma(2, scale=3), 0),
        ("lognormal", stats.lognorm(0.8, scale=4), 0),
        ("laplace", stats.laplace(3, 2), 0),
        ("counts", stats.poisson(4), 0),
        ("counts", stats.nbinom(1.5, 0.3), 0),
        ("zero_inflated", stats.expon(scale=10), 0.3),
        ("score", stats.betabinom(10, 4, 1), 0),
        ("score", stats.binom(10, 0.3), 0),
    ],
)
def test_each_is_the_distribution_that_it_names(name, known, zeros):
    mean = (1 - zeros) * known.mean()
    sd = np.sqrt((1 - zeros) * known.moment(2) - mean**2)
    people = FROM_MEAN_AND_SD[name](mean, sd)
    cutoffs = np.arange(-2, 13, 0.5)
    shares = (1 - zeros) * known.sf(cutoffs) + zeros * (cutoffs < 0)
    assert people.share_above(cutoffs) == pytest.approx(shares, abs=1e-5)
    values = people.draw(np.random.default_rng(0), 50_000)
    assert (values[:, None] > cutoffs).mean(axis=0) == pytest.approx(shares, abs=0.008)


@pytest.mark.parametrize(
    ("name", "mean", "sd", "cause"),
    [
        ("gamma", 0, 1, "above 0"),
        ("lognormal", -1, 1, "above 0"),
        ("gamma", 1e-50, 1e50, "at most 100 times"),
        ("counts", 4, 1.9, "at least 2"),
        ("counts", 1e20, 1e20, "1,000,000"),
        ("zero_inflated", 10, 6, "at least 6.55"),
        ("score", 10, 1, "between 0 and 10"),
        ("score", 8, 4, "under 4"),
        ("score", 8, 1, "at least 1.26"),
    ],
)
def test_a_mean_and_sd_that_the_shape_cannot_have(name, mean, sd, cause):
    with pytest.raises(InputError, match=cause):
        FROM_MEAN_AND_SD[name](mean, sd)


@pytest.mark.parametrize("gain", [20, -30])
def test_responders_are_recovered_from_the_two_means_and_sds(gain):
    parts = [stats.Normal(mu=50, sigma=10), stats.Normal(mu=50 + gain, sigma=10)]
    known = stats.Mixture(parts, weights=[0.7, 0.3])
    treatment = Group(float(known.mean()), float(known.standard_deviation()), 2)
    design, cutoffs = (
        CalibrationDesign("responders", treatment, Group(50, 10, 2), 1),
        np.arange(0.0, 100, 5),
    )
    people = population(design, "treatment")
    assert people.share_above(cutoffs) == pytest.approx(known.ccdf(cutoffs))
    values = people.draw(np.random.default_rng(0), 50_000)
    assert (values[:, None] > cutoffs).mean(axis=0) == pytest.approx(known.ccdf(cutoffs), abs=0.008)
    assert population(design, "control").share_above(cutoffs) == pytest.approx(
        parts[0].ccdf(cutoffs)
    )
