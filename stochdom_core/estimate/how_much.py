"""How large a difference is, at cut-offs that we pick. These illustrate; they are no new test."""

from dataclasses import dataclass

import numpy as np

from stochdom_core.estimate.claims import round_cutoffs
from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.claims.confidence_set import Interval
from stochdom_core.estimate.claims.gaps import DRAWS, AtCutoff, at_cutoffs
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.result import Analysis

ROUGH_DRAWS = 20_000  # enough for whole percentage points
_MARGIN = 0.08  # of a stretch: its ends are borderline, or a limit of the scale
_TENTH = 1.28  # SDs from the middle to the 10th and 90th percentiles


@dataclass(frozen=True, slots=True)
class Case:
    """Each group's share above a round cut-off."""

    cutoff: float
    treatment: float
    control: float


def _inner(low: float, high: float, log_scale: bool) -> Interval:
    if log_scale:
        factor = high**_MARGIN / low**_MARGIN
        return low * factor, max(high / factor, low * factor)
    return low + _MARGIN * (high - low), high - _MARGIN * (high - low)


def cases(result: Analysis) -> list[Case]:
    """One inside each of the result's stretches."""
    request, log_scale = result.request, result.request.options.log_scale
    if request.observed and result.basis == "distribution_free":
        n_t, n_c = request.treatment.n, request.control.n
        return [Case(at, t / n_t, c / n_c) for at, t, c in request.observed.examples]
    if not result.stretches:
        return []
    fit = footing(request).drawn

    def gap(cutoffs: Floats) -> Floats:
        return np.asarray(np.abs(np.subtract(*fit.shares_above(cutoffs))))

    inner = (_inner(each.low, each.high, log_scale) for each in result.stretches)
    cutoffs = [round_cutoffs.example_cutoff(low, high, gap, log_scale) for low, high in inner]
    return [Case(at, *map(float, fit.shares_above(at))) for at in cutoffs]


def _usual_cutoffs(result: Analysis) -> list[float]:
    """A few round ones across the bulk of both groups."""
    request, reach = result.request, result.reach
    if request.observed and result.basis == "distribution_free":
        return [at for at, _, _ in request.observed.counts]
    fit = footing(request).drawn
    ends = [fit.outcome(r.location + z * r.scale) for r in fit.pair for z in (-_TENTH, _TENTH)]
    low, high = _inner(reach.low, reach.high, request.options.log_scale)
    low, high = sorted((min(max(min(ends), low), high), max(min(max(ends), high), low)))
    found = round_cutoffs.a_few(low, high, request.options.log_scale)
    return [at for at in found if at in reach] or [low]


def gaps_at(result: Analysis, cutoffs: list[float], draws: int = DRAWS) -> list[AtCutoff]:
    return at_cutoffs(result.request, footing(result.request), result.reach, cutoffs, draws)


def usual_gaps(result: Analysis) -> list[AtCutoff]:
    """For a table: at a few round cut-offs, those of each group's best case, and the user's own."""
    cutoffs, found = set(_usual_cutoffs(result)), cases(result)
    for sign in (1, -1):
        ahead = {sign * (case.treatment - case.control): case.cutoff for case in found}
        if max(ahead, default=0) > 0:
            cutoffs.add(ahead[max(ahead)])
    if result.request.options.cutoff is not None:
        cutoffs.add(result.request.options.cutoff)
    return gaps_at(result, sorted(cutoffs))


def central_gap(result: Analysis) -> AtCutoff | None:
    """At the round cut-off that splits people most evenly, where a gap has most room."""
    cutoffs = _usual_cutoffs(result)
    if result.basis != "distribution_free":
        unevenness = np.abs(np.add(*footing(result.request).drawn.shares_above(cutoffs)) - 1)
        cutoffs = [cutoffs[int(unevenness.argmin())]]
    found = gaps_at(result, cutoffs, ROUGH_DRAWS)
    return min(found, key=lambda at: abs(at.treatment_share + at.control_share - 1), default=None)
