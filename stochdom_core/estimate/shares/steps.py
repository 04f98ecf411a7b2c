"""Scores and counts come in steps, so the share above 2 is the share with 3 or more."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stochdom_core.estimate.claims.confidence_set import Interval
from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.inputs.request import Request

_ROUNDING = 4 * np.finfo(float).eps


@dataclass(frozen=True, slots=True)
class Steps:
    """The values that the outcome can take: `origin` plus any whole multiple of `size`."""

    origin: float
    size: float

    def _count(self, values: ArrayLike) -> Floats:
        """⌊(a − origin)/size⌋ as in decimals, where 0.3/0.1 is 3."""
        values = np.asarray(values, float)
        slack = _ROUNDING * (np.abs(values) + abs(self.origin))
        return np.asarray(np.floor((values - self.origin + slack) / self.size))

    def _value(self, count: float) -> float:
        return float(f"{self.origin + count * self.size:.14g}")

    def middle(self, cutoffs: ArrayLike) -> Floats:
        """Of each cut-off's step: where a smooth curve has the share above that cut-off."""
        return self.origin + (self._count(cutoffs) + 0.5) * self.size

    def at_or_below(self, cutoff: float) -> float:
        return self._value(float(self._count(cutoff)))

    def next_above(self, cutoff: float) -> float:
        return self._value(float(self._count(cutoff)) + 1)

    def cutoffs_within(self, low: float, high: float) -> Interval | None:
        """The first and last values whose steps have their middles from `low` to `high`."""
        first = np.ceil((low - self.origin) / self.size - 0.5)
        last = np.floor((high - self.origin) / self.size - 0.5)
        return (self._value(first), self._value(last)) if first <= last else None


def steps_of(request: Request) -> Steps | None:
    """None where a step moves no share. That of quartiles is kept with them, not in the options."""
    options = request.options
    if not options.step or options.log_scale or request.is_distribution_free:
        return None
    limits = (options.lowest, options.highest)
    on_a_limit = request.treatment.mean in limits or request.control.mean in limits
    if on_a_limit and options.shape == "unknown":
        return None
    return Steps(options.lowest or 0.0, options.step)
