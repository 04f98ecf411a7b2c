"""The data's reach: the values that somebody in the study could have had."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special

from stochdom_core.estimate.claims.confidence_set import Interval, Stretch
from stochdom_core.estimate.fits.basis import Fit
from stochdom_core.estimate.fits.fitting import assumes_zero
from stochdom_core.inputs.request import Request


@dataclass(frozen=True, slots=True)
class Reach:
    """In the outcome's units."""

    low: float
    high: float
    cut_at_zero: bool  # it was cut by our own assumption that the outcome is never negative

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high


def scale_limits(request: Request) -> Interval:
    """The lowest and highest possible values."""
    options = request.options
    lowest = 0.0 if assumes_zero(request.treatment, request.control, options) else -math.inf
    return (
        lowest if options.lowest is None else options.lowest,
        math.inf if options.highest is None else options.highest,
    )


def reach_of(request: Request, fit: Fit) -> Reach:
    """The observed range; or from the lower x̄ − q s to the higher x̄ + q s, q = Φ⁻¹(n/(n+1))."""
    if request.observed:
        low, high = request.observed.low, request.observed.high
    else:
        halves = [(g.location, -float(special.ndtri(1 / (g.n + 1))) * g.scale) for g in fit.pair]
        low = fit.outcome(min(location - half for location, half in halves))
        high = fit.outcome(max(location + half for location, half in halves))
    lowest, highest = scale_limits(request)
    cut_at_zero = low < lowest and request.options.lowest is None
    return Reach(max(low, lowest), min(high, highest), cut_at_zero)


def within(stretches: Sequence[Stretch], reach: Reach) -> list[Stretch]:
    cut = (Stretch(max(s.low, reach.low), min(s.high, reach.high), s.higher) for s in stretches)
    return [stretch for stretch in cut if stretch.low < stretch.high]
