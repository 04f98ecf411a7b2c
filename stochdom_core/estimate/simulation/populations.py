"""Populations shaped like real outcomes, each set by its mean and SD."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from stochdom_core.design import PopulationName
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.simulation.families import FAMILIES
from stochdom_core.groups import InputError

_TOP_SCORE = 10
_ZEROS = 0.3
_MOST_VARIATION = 100
_LEEWAY = 0.01  # an SD typed to three digits may fall just short of the least one possible


@dataclass(frozen=True, slots=True)
class Population:
    share_above: Callable[[Floats], Floats]
    draw: Callable[[np.random.Generator, int], Floats]


def _shifted_and_scaled(name: str) -> Callable[[float, float], Population]:
    family = FAMILIES[name]
    return lambda mean, sd: Population(
        lambda a: family.share_above((a - mean) / sd),
        lambda rng, n: mean + sd * family.draw(rng, (1, n))[0],
    )


def _check_positive(mean: float, sd: float) -> None:
    if mean <= 0:
        raise InputError("This outcome is never negative, so its mean must be above 0.", "mean")
    if sd > _MOST_VARIATION * mean:
        raise InputError(f"The SD can be at most {_MOST_VARIATION} times the mean.", "sd")


def _excess_variance(sd: float, least_variance: float) -> float:
    """By how much the variance passes the least that the shape allows, as a share of that."""
    excess = sd**2 / least_variance - 1
    if excess < -_LEEWAY:
        least = math.sqrt(least_variance)
        raise InputError(f"With this shape and mean the SD must be at least {least:.3g}.", "sd")
    return max(excess, 1e-6)


def _gamma(mean: float, sd: float) -> Population:
    _check_positive(mean, sd)
    shape, scale = (mean / sd) ** 2, sd**2 / mean
    return Population(
        lambda a: np.asarray(special.gammaincc(shape, np.maximum(a, 0) / scale), float),
        lambda rng, n: rng.gamma(shape, scale, n),
    )


def _lognormal(mean: float, sd: float) -> Population:
    _check_positive(mean, sd)
    sigma = math.sqrt(math.log1p((sd / mean) ** 2))
    mu = math.log(mean) - sigma**2 / 2
    return Population(
        lambda a: special.ndtr((mu - np.log(np.maximum(a, math.ulp(0)))) / sigma),
        lambda rng, n: rng.lognormal(mu, sigma, n),
    )


def _counts(mean: float, sd: float) -> Population:
    """Negative binomial, which is Poisson where the variance equals the mean."""
    _check_positive(mean, sd)
    if max(mean, sd) > 1e6:
        raise InputError("For counts the mean and the SD can be at most 1,000,000.", "mean")
    excess = _excess_variance(sd, mean)
    size, chance = mean / excess, 1 / (1 + excess)
    return Population(
        lambda a: np.where(a < 0, 1, special.betaincc(size, np.floor(np.abs(a)) + 1, chance)),
        lambda rng, n: rng.poisson(rng.gamma(size, excess, n)).astype(float),
    )


def _zero_inflated(mean: float, sd: float) -> Population:
    """A fixed share of zeros, and the rest gamma distributed."""
    _check_positive(mean, sd)
    from_zeros = mean**2 * _ZEROS / (1 - _ZEROS)
    variance = _excess_variance(sd, from_zeros) * from_zeros
    rest = _gamma(mean / (1 - _ZEROS), math.sqrt(variance / (1 - _ZEROS)))
    return Population(
        lambda a: np.where(a < 0, 1, (1 - _ZEROS) * rest.share_above(a)),
        lambda rng, n: rest.draw(rng, n) * (rng.random(n) >= _ZEROS),
    )


def _score(mean: float, sd: float) -> Population:
    """Beta-binomial."""
    if not 0 < mean < _TOP_SCORE:
        raise InputError(f"The mean score must lie between 0 and {_TOP_SCORE}.", "mean")
    share, most_variance = mean / _TOP_SCORE, mean * (_TOP_SCORE - mean)
    total = (_TOP_SCORE - 1) / _excess_variance(sd, most_variance / _TOP_SCORE) - 1
    if total <= 0:
        most = math.sqrt(most_variance)
        raise InputError(f"With this mean a score's SD must be under {most:.3g}.", "sd")
    scores = np.arange(_TOP_SCORE + 1.0)
    chances = special.softmax(
        special.betaln(scores + total * share, scores[::-1] + total * (1 - share))
        + np.log(special.binom(_TOP_SCORE, scores))
    )
    return Population(
        lambda a: (scores > a[:, None]) @ chances, lambda rng, n: rng.choice(scores, n, p=chances)
    )


# Each one's name in words, and how to make it from a mean and an SD.
POPULATIONS: dict[PopulationName, tuple[str, Callable[[float, float], Population]]] = {
    "normal": ("normal", _shifted_and_scaled("normal")),
    "gamma": ("skewed (gamma or exponential)", _gamma),
    "lognormal": ("long-tailed (lognormal)", _lognormal),
    "laplace": ("heavy-tailed (Laplace)", _shifted_and_scaled("laplace")),
    "counts": ("counts (negative binomial)", _counts),
    "zero_inflated": (f"{_ZEROS:.0%} zeros, the rest skewed", _zero_inflated),
    "score": (f"a score from 0 to {_TOP_SCORE}", _score),
}
