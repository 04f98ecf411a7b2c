"""What may be claimed: only the stretches that lie within the data's reach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from stochdom_core.estimate.claims.confidence_set import Interval, Stretch
from stochdom_core.estimate.summaries import Summaries
from stochdom_core.estimate.working_scale import to_working
from stochdom_core.request import Options

Verdict = Literal["crossing", "one_group", "cannot_tell"]


@dataclass(frozen=True, slots=True)
class Reach:
    """The values that somebody in the study could have had."""

    low: float
    high: float
    cut_at_zero: bool  # it was cut by our own assumption that the outcome is never negative

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high


def _assumes_zero(mean_t: float, mean_c: float, options: Options) -> bool:
    told = options.lowest is not None or options.can_be_negative or options.log_scale
    return not told and mean_t > 0 and mean_c > 0


def scale_limits(mean_t: float, mean_c: float, options: Options) -> Interval:
    """The lowest and highest possible values, on the working scale."""
    lowest = 0.0 if _assumes_zero(mean_t, mean_c, options) else -math.inf
    if options.lowest is not None:
        lowest = to_working(options.lowest, options)
    return lowest, math.inf if options.highest is None else to_working(options.highest, options)


def reaches(studies: Summaries, options: Options) -> list[Reach]:
    """From the lower x̄ − q s to the higher x̄ + q s, with q = Φ⁻¹(n/(n+1)), cut to the scale."""
    half_t = -special.ndtri(1 / (studies.n_t + 1)) * studies.sd_t
    half_c = -special.ndtri(1 / (studies.n_c + 1)) * studies.sd_c
    lows = np.minimum(studies.mean_t - half_t, studies.mean_c - half_c)
    highs = np.maximum(studies.mean_t + half_t, studies.mean_c + half_c)
    found = []
    for mean_t, mean_c, low, high in np.column_stack(
        [studies.mean_t, studies.mean_c, lows, highs]
    ).tolist():
        lowest, highest = scale_limits(mean_t, mean_c, options)
        cut_at_zero = low < 0 and _assumes_zero(mean_t, mean_c, options)
        found.append(Reach(max(low, lowest), min(high, highest), cut_at_zero))
    return found


def claimable(stretches: Sequence[Stretch], reach: Reach) -> list[Stretch]:
    cut = (Stretch(max(s.low, reach.low), min(s.high, reach.high), s.higher) for s in stretches)
    return [stretch for stretch in cut if stretch.low < stretch.high]


def verdict(claimed: Sequence[Stretch]) -> Verdict:
    groups = len({stretch.higher for stretch in claimed})
    return "crossing" if groups == 2 else "one_group" if groups else "cannot_tell"
