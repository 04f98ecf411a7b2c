import numpy as np
import pytest
from scipy import stats

from stochdom_core import InputError
from stochdom_core.estimate.simulation.populations import POPULATIONS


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
    population = POPULATIONS[name][1](mean, sd)
    cutoffs = np.arange(-2, 13, 0.5)
    shares = (1 - zeros) * known.sf(cutoffs) + zeros * (cutoffs < 0)
    assert population.share_above(cutoffs) == pytest.approx(shares, abs=1e-5)
    values = population.draw(np.random.default_rng(0), 50_000)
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
        POPULATIONS[name][1](mean, sd)
