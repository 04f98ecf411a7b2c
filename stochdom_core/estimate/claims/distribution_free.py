"""Claims from raw values that assume nothing about their shape.

This is Westfall and Young's single-step min-p test on the counts at each cut-off. If the groups
are identical, every relabelling of the values is as likely as the real one, and the number of
treatment values up to a cut-off is a random walk. So the chance that some cut-off scores as low as
an observed one is the chance that this walk leaves a corridor, which needs no random numbers.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.reading import Floats

MOST_CUTOFFS = 200
_TOLERANCE = 1e-9  # so that scores and chances that are equal on paper compare as equal
_TRIM_SDS, _TRIM_COUNTS = 9, 10  # a count further from its mean has no chance worth keeping


@dataclass(frozen=True, slots=True)
class _Counts:
    """A number for each count from `first` on."""

    first: int
    values: Floats

    def at(self, count: int) -> float:
        index = count - self.first
        return float(self.values[index]) if 0 <= index < len(self.values) else 0.0


def _likely_counts(mean: float, variance: float, least: int, most: int) -> Floats:
    half = _TRIM_SDS * math.sqrt(variance) + _TRIM_COUNTS
    return np.arange(max(least, math.floor(mean - half)), min(most, math.ceil(mean + half)) + 1.0)


def _chances(ratios: Floats) -> Floats:
    """From each chance's ratio to the one before, which keeps more digits than factorials do."""
    logs = np.concatenate([[0.0], np.cumsum(np.log(ratios))])
    weights = np.exp(logs - logs.max())
    return np.asarray(weights / weights.sum())


def _binomial(trials: int, chance: float) -> _Counts:
    counts = _likely_counts(trials * chance, trials * chance * (1 - chance), 0, trials)
    i = counts[:-1]
    return _Counts(int(counts[0]), _chances((trials - i) / (i + 1) * (chance / (1 - chance))))


def _scores(below: int, n_t: int, n_c: int) -> _Counts:
    """The smaller hypergeometric mid-p tail, for each treatment count among `below` values."""
    total = n_t + n_c
    mean = below * n_t / total
    variance = mean * n_c / total * (total - below) / (total - 1)
    counts = _likely_counts(mean, variance, max(0, below - n_c), min(below, n_t))
    i = counts[:-1]
    chances = _chances((n_t - i) * (below - i) / ((i + 1) * (n_c - below + i + 1)))
    tails = np.minimum(np.cumsum(chances), np.cumsum(chances[::-1])[::-1])
    return _Counts(int(counts[0]), tails - chances / 2)


class _Walk:
    """The treatment count from cut-off to cut-off, under random relabelling."""

    def __init__(self, below: list[int], n_t: int, n_c: int) -> None:
        self._n_t, total = n_t, n_t + n_c
        self.scores = [_scores(count, n_t, n_c) for count in below]
        # Labelling each value by a coin, and keeping only the walks that end on n_T, is the same.
        gaps = np.diff([0, *below, total]).tolist()
        steps = {gap: _binomial(gap, n_t / total) for gap in {*gaps, total}}
        *self._steps, self._last_step = (steps[gap] for gap in gaps)
        self._ends_right = steps[total].at(n_t)

    def adjusted_p(self, score: float) -> float:
        """The chance that some cut-off scores this low or lower."""
        first, chances = 0, np.ones(1)
        for step, scores in zip(self._steps, self.scores, strict=True):
            first, chances = first + step.first, np.convolve(chances, step.values)
            corridor = scores.first + np.flatnonzero(scores.values > score * (1 + _TOLERANCE))
            if not len(corridor):
                return 1.0
            start = max(int(corridor[0]), first)
            first, chances = start, chances[start - first : max(0, corridor[-1] + 1 - first)]
            if not len(chances):
                return 1.0
        ends = _Counts(first + self._last_step.first, np.convolve(chances, self._last_step.values))
        return 1 - ends.at(self._n_t) / self._ends_right


def _cutoffs(treatment: Floats, control: Floats) -> Floats:
    """The distinct values but the largest; where those are too many, evenly spaced ranks."""
    pooled = np.sort(np.concatenate([treatment, control]), kind="stable")
    distinct = pooled[:-1][pooled[1:] > pooled[:-1]]
    if len(distinct) <= MOST_CUTOFFS:
        return np.asarray(distinct)
    ranks = -(-np.arange(1, MOST_CUTOFFS + 1) * len(pooled) // (MOST_CUTOFFS + 1))
    kept = np.unique(pooled[ranks - 1])
    return np.asarray(kept[kept < pooled[-1]])


def free_stretches(treatment: Floats, control: Floats, level: float) -> list[Stretch]:
    """From each group's sorted values."""
    n_t, n_c, cutoffs = len(treatment), len(control), _cutoffs(treatment, control)
    below_t, below_c = (np.searchsorted(each, cutoffs, "right") for each in (treatment, control))
    walk = _Walk((below_t + below_c).tolist(), n_t, n_c)
    scores = [each.at(count) for each, count in zip(walk.scores, below_t.tolist(), strict=True)]

    # The adjusted p rises with the score, and is never below it.
    beta = (1 - level) * (1 + _TOLERANCE)
    candidates = sorted({score for score in scores if score <= beta})
    passed = bisect_left(candidates, True, key=lambda score: walk.adjusted_p(score) > beta)
    highest = candidates[passed - 1] if passed else -1.0

    signs = np.where(np.array(scores) <= highest, np.sign(below_c * n_t - below_t * n_c), 0)
    stretches = []
    for sign, run in groupby(range(len(cutoffs)), key=signs.__getitem__):
        if sign:
            own = cutoffs[list(run)].tolist()
            stretches.append(Stretch(own[0], own[-1], "treatment" if sign > 0 else "control"))
    return stretches
