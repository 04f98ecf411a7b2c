"""The paper's parametric bootstrap of Â_k."""

from dataclasses import dataclass

import numpy as np

from stochdom_core.estimate.paper.lemma import by_spread
from stochdom_core.estimate.paper.series import control_weights
from stochdom_core.estimate.summaries import Floats, Summaries
from stochdom_core.groups import Group
from stochdom_core.request import Options


@dataclass(frozen=True, slots=True)
class Bootstrap:
    """The percentile interval, the median, and the share of resamples whose SD order flipped."""

    low: float
    median: float
    high: float
    flipped: float


@dataclass(frozen=True, slots=True)
class Resamples:
    """A row a study. Each resampled Â_k is x̄_T + weight (x̄_C − x̄_T) + noise."""

    weights: Floats
    noise: Floats


def resample(studies: Summaries, count: int, k: int | None, rng: np.random.Generator) -> Resamples:
    """Draw `count` resamples of each study.

    Â_k depends on the two variances through their ratio alone, and given that ratio it is a
    weighted sum of two normal means. So one F draw and one normal draw stand for four draws.
    """
    shape = (len(studies), count)
    sd_t, sd_c = studies.sd_t[:, None], studies.sd_c[:, None]
    ratios = sd_t / sd_c * np.sqrt(rng.f(studies.n_t - 1, studies.n_c - 1, shape))
    weights = control_weights(ratios, studies.n_t, studies.n_c, k)
    variance = ((1 - weights) * sd_t) ** 2 / studies.n_t + (weights * sd_c) ** 2 / studies.n_c
    return Resamples(weights, np.sqrt(variance) * rng.standard_normal(shape))


def percentiles(draws: Floats, shares: Floats) -> Floats:
    """`np.quantile` along the last axis, by sorting `draws` in place, which is much quicker."""
    draws.sort(axis=-1)
    positions = shares * (draws.shape[-1] - 1)
    below = positions.astype(int)
    lower, upper = draws[..., below], draws[..., below + 1]
    return np.asarray(lower + (positions - below) * (upper - lower))


def bootstrap_draws(treatment: Group, control: Group, options: Options) -> tuple[Floats, float]:
    """Every resampled Â_k, and the share of resamples whose SD order flipped."""
    # The narrow group always goes first, so swapping the groups changes no draw.
    narrow, wide = by_spread(treatment, control)
    rng = np.random.default_rng(options.seed)
    drawn = resample(Summaries.of(narrow, wide), options.n_resamples, options.k, rng)
    draws = narrow.mean + (drawn.weights * (wide.mean - narrow.mean) + drawn.noise)
    return draws[0], float(np.mean(drawn.weights > 0))


def bootstrap(treatment: Group, control: Group, options: Options) -> Bootstrap:
    draws, flipped = bootstrap_draws(treatment, control, options)
    tail = (1 - options.confidence_level) / 2
    low, median, high = percentiles(draws, np.array([tail, 0.5, 1 - tail])).tolist()
    return Bootstrap(low, median, high, flipped)
