"""When summaries support a crossing.

The lemma assumes that both groups have the same shape. A treatment that helps only some people
raises the mean and the SD, and normal curves then cross in the far tail although nobody is worse
off. A few extreme values do likewise. So the group with the lower mean is said to be ahead only
where the crossing is central, and the outcome is not crowded against a limit.
"""

from dataclasses import dataclass
from typing import Literal

from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.fits.fitting import QUARTILE_Z, nearest_limit
from stochdom_core.groups import ARMS, Arm, Group
from stochdom_core.inputs.request import Request

_CLEAR_OF_THE_LIMIT = 1  # SDs
_FEWEST_RESPONDERS = 0.05


@dataclass(frozen=True, slots=True)
class Barred:
    """The groups whose curve may not be claimed to be the higher one."""

    arms: tuple[Arm, ...]
    reason: Literal["tail", "near_limit"]


@dataclass(frozen=True, slots=True)
class Responders:
    """Moving this share of the narrower group by `shift` gives the wider one's mean and SD."""

    share: float
    shift: float


def barred_groups(request: Request) -> Barred | None:
    """The group with the lower mean, or both on a tie, unless raw values show it ahead."""
    treatment, control, options = request.treatment, request.control, request.options
    if options.shape != "unknown" or request.is_distribution_free:
        return None
    difference = treatment.mean - control.mean
    limit = nearest_limit(treatment, control, options)
    in_tail = abs(difference) > QUARTILE_Z * abs(treatment.sd - control.sd)
    near_limit = limit and limit.distance(treatment, control) < _CLEAR_OF_THE_LIMIT
    lower: tuple[Arm, ...] = ("treatment",) if difference < 0 else ("control",)
    counted_ahead = {arm for *_, arm in request.observed.stretches} if request.observed else set()
    arms = tuple(arm for arm in (lower if difference else ARMS) if arm not in counted_ahead)
    if not arms or not (in_tail or near_limit):
        return None
    return Barred(arms, "tail" if in_tail else "near_limit")


def responders(wide: Group, narrow: Group) -> Responders | None:
    """With D the difference in means and V that in variances: D²/(D² + V), moved by D + V/D."""
    difference, excess = wide.mean - narrow.mean, wide.sd**2 - narrow.sd**2
    if not difference or excess <= 0:
        return None
    return Responders(difference**2 / (difference**2 + excess), difference + excess / difference)


def responders_behind(request: Request) -> Responders | None:
    """Where the treatment is the wider group, and they are not too few or moved off the scale."""
    if request.treatment.quartiles or request.options.log_scale:
        return None
    found, (lowest, highest) = responders(request.treatment, request.control), scale_limits(request)
    if found is None or found.share < _FEWEST_RESPONDERS:
        return None
    return found if lowest <= request.control.mean + found.shift <= highest else None
