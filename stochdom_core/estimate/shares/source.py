"""Where an analysis's shares come from, and when summaries cannot give them."""

import math

from stochdom_core.estimate.fits.fitting import entered_limits
from stochdom_core.groups import ARMS, Arm
from stochdom_core.inputs.request import Request
from stochdom_core.precision import last_digit

_MOST_VARIATION = 3  # SD over distance from a limit; past it, fitted shares are 25 points off


def are_observed(request: Request) -> bool:
    """Raw values give their own shares, unless the user names a shape."""
    return bool(request.observed) and request.options.shape not in ("normal", "skewed")


def _from_typed_means(request: Request) -> bool:
    return not (request.observed or request.treatment.quartiles or request.options.log_scale)


def impossible_sds(request: Request) -> list[Arm]:
    """The groups whose SD no values within the limits could have, even allowing for rounding."""
    lowest, highest = request.options.lowest, request.options.highest
    if lowest is None or highest is None or not _from_typed_means(request):
        return []

    def is_impossible(arm: Arm) -> bool:
        group = request.group(arm)
        # Bhatia and Davis's bound: the variance is largest when every value lies on a limit.
        largest = (group.mean - lowest) * (highest - group.mean) * group.n / (group.n - 1)
        if group.sd**2 <= largest or group.mean in (lowest, highest):
            return False
        both = (request.treatment, request.control)
        rounding = min(last_digit(value) for each in both for value in (each.mean, each.sd)) / 2
        mean = min(max((lowest + highest) / 2, group.mean - rounding), group.mean + rounding)
        largest = (mean - lowest) * (highest - mean) * group.n / (group.n - 1)
        return group.sd - rounding > math.sqrt(largest)

    return list(filter(is_impossible, ARMS))


def too_skewed(request: Request) -> bool:
    """Whether an SD is over three times its mean's distance from a limit that was entered."""
    if request.options.shape != "unknown" or not _from_typed_means(request):
        return False
    limits = entered_limits(request.options)
    distances = (limit.distance(request.group(arm)) for limit in limits for arm in ARMS)
    return any(0 < distance * _MOST_VARIATION < 1 - 1e-12 for distance in distances)


def has_no_shares(request: Request) -> bool:
    return request.options.shape == "unknown" and bool(impossible_sds(request))


def can_tell_shares(request: Request) -> bool:
    """Otherwise no sentence, table or readout gives one."""
    return not (has_no_shares(request) or too_skewed(request))
