"""The outcome's own scale, and the working scale on which it is taken to be normal."""

import math

from stochdom_core.inputs.request import Options

FAR_AWAY = 1e300  # stands for any finite value too large for a float


def to_working(value: float, options: Options) -> float:
    if not options.log_scale:
        return value
    return math.log(value) if value > 0 else -math.inf


def to_outcome(value: float, options: Options) -> float:
    if not options.log_scale:
        return value
    if math.isfinite(value) and abs(value) >= math.log(FAR_AWAY):
        return FAR_AWAY if value > 0 else 1 / FAR_AWAY
    return math.exp(value)
