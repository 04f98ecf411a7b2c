"""When an answer hangs on a limit of the scale that the user has not given."""

from dataclasses import replace

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.fits.fitting import Limit, assumes_zero, nearest_limit
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.curves import crowds
from stochdom_core.estimate.shares.source import impossible_sds

_MOSTLY_KEPT = 0.75  # of a stretch; a smaller trim changes no conclusion
_USUAL_CEILINGS = (10, 100)


def lost_stretches(result: Analysis) -> list[Stretch]:
    """Those of normal curves alone that the checks for other shapes removed, or cut well short."""

    def is_lost(stretch: Stretch) -> bool:
        kept = (each for each in result.stretches if stretch.low <= each.low <= stretch.high)
        return sum(s.high - s.low for s in kept) < _MOSTLY_KEPT * (stretch.high - stretch.low)

    if result.basis == "distribution_free":
        return []
    return list(filter(is_lost, result.unchecked_stretches))


def zero_matters(result: Analysis) -> bool:
    """Whether our assumed 0 is near enough to change the shares, or has cost a claim."""
    request = result.request
    groups, options = (request.treatment, request.control), request.options
    if request.observed or options.shape == "normal" or not assumes_zero(*groups, options):
        return False
    checked_against_zero = result.basis != "normal" and nearest_limit(*groups, options) == Limit(0)
    return crowds(Limit(0), request) or (checked_against_zero and bool(lost_stretches(result)))


def likely_ceiling(result: Analysis) -> int | None:
    """A usual top of a scale that the means crowd: unentered, it doubles false claims."""
    request = result.request
    groups, options = (request.treatment, request.control), request.options
    from_means = not (request.observed or request.treatment.quartiles)
    is_unsaid = options.highest is None and assumes_zero(*groups, options)
    if not (result.stretches and from_means and is_unsaid and options.shape == "unknown"):
        return None
    top = next((top for top in _USUAL_CEILINGS if all(g.mean < top for g in groups)), None)
    if top is None or (options.step or 0) > top or not crowds(Limit(top, upper=True), request):
        return None
    scored = replace(request, options=replace(options, lowest=0, highest=top))
    is_nearest = nearest_limit(*groups, scored.options) != Limit(0)
    return top if is_nearest and not impossible_sds(scored) else None
