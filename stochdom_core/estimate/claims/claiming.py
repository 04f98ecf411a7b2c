"""What may be claimed: the stretches within the data's reach on which every fit agrees."""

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
    """The distribution-free ones that were kept of raw values."""
    observed = request.observed
    return tuple(Stretch(*each) for each in observed.stretches) if observed else None


def _in_outcome_units(stretches: list[Stretch], fit: Fit) -> list[Stretch]:
    return [Stretch(fit.outcome(s.low), fit.outcome(s.high), s.higher) for s in stretches]


def _claims(request: Request, fits: BasisFits, found: list[list[Stretch]]) -> Claims:
    """`found` has the stretches of each of `fits.all`, on that fit's working scale."""
    reach = reach_of(request, fits.main)
    on_working_scale = found[0] if request.has_curves else []
    unchecked = within(_in_outcome_units(on_working_scale, fits.main), reach)
    claimed: Sequence[Stretch] = unchecked
    if fits.basis == "distribution_free":
        claimed = observed_stretches(request) or ()
    elif fits.skew_check:
        claimed = agreed(unchecked, _in_outcome_units(found[1], fits.skew_check))
    elif fits.lacks_skew_check:
        claimed = ()
    if claimed and (barred := barred_groups(request)):
        claimed = [each for each in claimed if each.higher not in barred.arms]
    if claimed and not request.observed:
        claimed = as_drawn(claimed, request, fitted_curves(request, fits))
    return Claims(fits, confidence_set(on_working_scale), reach, tuple(unchecked), tuple(claimed))


def claims_for(requests: Sequence[Request]) -> list[Claims]:
    """For requests at one confidence level. One search serves them all, and all their fits."""
    if not requests:
        return []
    by_request = list(map(basis_fits, requests))
    pairs = [fit.pair for fits in by_request for fit in fits.all]
    treatment, control = map(GroupFits.of, zip(*pairs, strict=True))
    found = iter(find_stretches(treatment, control, requests[0].options.confidence_level))
    return [
        _claims(request, fits, [next(found) for _ in fits.all])
        for request, fits in zip(requests, by_request, strict=True)
    ]
