"""What may be claimed: the stretches within the data's reach on which every reading agrees."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from stochdom_core.estimate.claims.as_drawn import as_drawn
from stochdom_core.estimate.claims.basis import Fit, Footing, footing
from stochdom_core.estimate.claims.confidence_set import (
    Interval,
    Stretch,
    agreed,
    confidence_set,
    find_stretches,
)
from stochdom_core.estimate.claims.reach import Reach, reach_of, within
from stochdom_core.estimate.claims.support import barred_groups
from stochdom_core.estimate.reading import Readings
from stochdom_core.estimate.shares.curves import fitted_curves
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.request import Request

Verdict = Literal["crossing", "one_group", "cannot_tell"]


@dataclass(frozen=True, slots=True)
class Claims:
    footing: Footing
    working_set: tuple[Interval, ...]  # the drawn fit's confidence set, on its working scale
    reach: Reach
    drawn_alone: tuple[Stretch, ...]  # what the drawn curves would show with no further check
    stretches: tuple[Stretch, ...]


def verdict(claimed: Sequence[Stretch]) -> Verdict:
    groups = len({stretch.higher for stretch in claimed})
    return "crossing" if groups == 2 else "one_group" if groups else "cannot_tell"


def attainable(stretches: Sequence[Stretch], request: Request) -> list[Stretch]:
    """With steps, from the first to the last cut-off that the outcome can take; some have none."""
    steps = steps_of(request)
    if steps is None:
        return list(stretches)
    ends = ((steps.cutoffs_within(each.low, each.high), each.higher) for each in stretches)
    return [Stretch(*cutoffs, higher) for cutoffs, higher in ends if cutoffs]


def observed_stretches(request: Request) -> tuple[Stretch, ...] | None:
    observed = request.observed
    return tuple(Stretch(*each) for each in observed.stretches) if observed else None


def _in_outcome_units(stretches: list[Stretch], fit: Fit) -> list[Stretch]:
    return [Stretch(fit.outcome(s.low), fit.outcome(s.high), s.higher) for s in stretches]


def _claims(request: Request, rests_on: Footing, found: list[list[Stretch]]) -> Claims:
    reach = reach_of(request, rests_on.drawn)
    unchecked = found[0] if request.has_curves else []
    drawn_alone = within(_in_outcome_units(unchecked, rests_on.drawn), reach)
    claimed: Sequence[Stretch] = drawn_alone
    if rests_on.basis == "distribution_free":
        claimed = observed_stretches(request) or ()
    elif rests_on.second:
        claimed = agreed(drawn_alone, _in_outcome_units(found[1], rests_on.second))
    elif rests_on.lacks_second:
        claimed = ()
    if claimed and (barred := barred_groups(request)):
        claimed = [each for each in claimed if each.higher not in barred.arms]
    if claimed and not request.observed:
        claimed = as_drawn(claimed, request, fitted_curves(request, rests_on))
    return Claims(rests_on, confidence_set(unchecked), reach, tuple(drawn_alone), tuple(claimed))


def claims_for(requests: Sequence[Request]) -> list[Claims]:
    """For requests at one confidence level. One search serves them all, and all their readings."""
    if not requests:
        return []
    footings = list(map(footing, requests))
    fits = [fit for each in footings for fit in each.fits]
    treatment, control = (Readings.of([fit.pair[arm] for fit in fits]) for arm in (0, 1))
    found = iter(find_stretches(treatment, control, requests[0].options.confidence_level))
    return [
        _claims(request, each, [next(found) for _ in each.fits])
        for request, each in zip(requests, footings, strict=True)
    ]
