"""What may be claimed: the stretches within the data's reach on which every reading agrees."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from stochdom_core.estimate.claims.as_drawn import as_drawn
from stochdom_core.estimate.claims.confidence_set import (
    Interval,
    Stretch,
    agreed,
    confidence_set,
    find_stretches,
)
from stochdom_core.estimate.claims.reach import Reach, reach_of, within
from stochdom_core.estimate.claims.support import barred_groups
from stochdom_core.estimate.fits.basis import BasisFits, Fit, basis_fits
from stochdom_core.estimate.fits.group_fit import GroupFits
from stochdom_core.estimate.shares.curves import fitted_curves
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.inputs.request import Request

Verdict = Literal["crossing", "one_group", "cannot_tell"]


@dataclass(frozen=True, slots=True)
class Claims:
    fits: BasisFits
    working_set: tuple[Interval, ...]  # the main fit's confidence set, on its working scale
    reach: Reach
    unchecked: tuple[Stretch, ...]  # what the main fit would show with no further check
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


def _claims(request: Request, rests_on: BasisFits, found: list[list[Stretch]]) -> Claims:
    reach = reach_of(request, rests_on.main)
    on_working_scale = found[0] if request.has_curves else []
    unchecked = within(_in_outcome_units(on_working_scale, rests_on.main), reach)
    claimed: Sequence[Stretch] = unchecked
    if rests_on.basis == "distribution_free":
        claimed = observed_stretches(request) or ()
    elif rests_on.skew_check:
        claimed = agreed(unchecked, _in_outcome_units(found[1], rests_on.skew_check))
    elif rests_on.lacks_skew_check:
        claimed = ()
    if claimed and (barred := barred_groups(request)):
        claimed = [each for each in claimed if each.higher not in barred.arms]
    if claimed and not request.observed:
        claimed = as_drawn(claimed, request, fitted_curves(request, rests_on))
    return Claims(
        rests_on, confidence_set(on_working_scale), reach, tuple(unchecked), tuple(claimed)
    )


def claims_for(requests: Sequence[Request]) -> list[Claims]:
    """For requests at one confidence level. One search serves them all, and all their readings."""
    if not requests:
        return []
    bases = list(map(basis_fits, requests))
    fits = [fit for each in bases for fit in each.all]
    treatment, control = (GroupFits.of([fit.pair[arm] for fit in fits]) for arm in (0, 1))
    found = iter(find_stretches(treatment, control, requests[0].options.confidence_level))
    return [
        _claims(request, each, [next(found) for _ in each.all])
        for request, each in zip(requests, bases, strict=True)
    ]
