"""Where an analysis's shares come from, and when summaries cannot give them."""

import math

from stochdom_core.estimate.fits.fitting import entered_limits, is_too_skewed
from stochdom_core.groups import ARMS, Arm
from stochdom_core.inputs.request import Request
from stochdom_core.precision import last_digit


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

    def most_variance(mean: float, n: int) -> float:
        """Bhatia and Davis's bound, reached when every value lies on a limit."""
        return (mean - lowest) * (highest - mean) * n / (n - 1)

    def is_impossible(arm: Arm) -> bool:
        group = request.group(arm)
        if group.sd**2 <= most_variance(group.mean, group.n) or group.mean in (lowest, highest):
            return False
        both = (request.treatment, request.control)
        rounding = min(last_digit(value) for each in both for value in (each.mean, each.sd)) / 2
        middle = (lowest + highest) / 2
        central_mean = min(max(middle, group.mean - rounding), group.mean + rounding)
        return group.sd - rounding > math.sqrt(most_variance(central_mean, group.n))

    return list(filter(is_impossible, ARMS))


def too_skewed(request: Request) -> bool:
    """Whether an SD is over three times its mean's distance from a limit that was entered."""
    if request.options.shape != "unknown" or not _from_typed_means(request):
        return False
    limits = entered_limits(request.options)
    distances = (limit.distance(request.group(arm)) for limit in limits for arm in ARMS)
    return any(distance > 0 and is_too_skewed(distance) for distance in distances)


def has_no_shares(request: Request) -> bool:
    """Not even in the result. With `too_skewed` the result has them, but they are not printed."""
    return request.options.shape == "unknown" and bool(impossible_sds(request))


def can_tell_shares(request: Request) -> bool:
    """Otherwise no sentence, table or readout gives one."""
    return not (has_no_shares(request) or too_skewed(request))
