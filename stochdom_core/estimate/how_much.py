"""How large a difference is, at cut-offs that we pick. These illustrate; they are no new test."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from stochdom_core.estimate.claims import round_cutoffs
from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.claims.confidence_set import Interval
from stochdom_core.estimate.claims.gaps import DRAWS, AtCutoff, at_cutoffs, newcombe
from stochdom_core.estimate.raw_values import shares_above
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.working_scale import to_outcome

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


# Below, a position is a cut-off, or on the log scale its natural log.
def fitted_shares(result: Analysis, positions: Floats) -> tuple[Floats, Floats]:
    fit = footing(result.request).drawn
    working = fit.working(positions) if fit.limit else positions
    return fit.treatment.share_above(working), fit.control.share_above(working)


def saved_shares(result: Analysis) -> tuple[Floats, Floats, Floats]:
    """The positions at which raw values' counts were kept, and each group's share above them."""
    request = result.request
    assert request.observed is not None
    rows = sorted({*request.observed.counts, *request.observed.examples})
    cutoffs, treatment, control = np.array(rows, float).reshape(-1, 3).T
    positions = np.log(cutoffs) if request.options.log_scale else cutoffs
    return positions, treatment / request.treatment.n, control / request.control.n


def shares_at(result: Analysis, positions: Floats) -> tuple[Floats, Floats, Floats]:
    """The positions and the shares that the basis uses; the saved ones if it has no others."""
    if result.basis != "distribution_free":
        return positions, *fitted_shares(result, positions)
    if result.raw_values is None:
        return saved_shares(result)
    # A value that equals a cut-off is not above it, even if their logs differ in the last bit.
    nudged = positions + 4e-16 * np.abs(positions) * result.request.options.log_scale
    treatment, control = (shares_above(values, nudged) for values in result.raw_values)
    return positions, treatment, control


def gap_intervals(result: Analysis, positions: Floats) -> list[Interval]:
    """At the positions that `shares_at` returns; none when a mean is on a limit."""
    request, options = result.request, result.request.options
    if result.basis != "distribution_free":
        found = gaps_at(result, [to_outcome(at, options) for at in positions.tolist()], ROUGH_DRAWS)
        return [each.gap_interval for each in found if each.gap_interval]
    n_t, n_c = request.treatment.n, request.control.n
    z = float(special.ndtri((1 + options.confidence_level) / 2))
    pairs = np.column_stack(shares_at(result, positions)[1:]).tolist()
    return [newcombe((round(t * n_t), round(c * n_c)), (n_t, n_c), z) for t, c in pairs]
