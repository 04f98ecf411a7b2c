"""The axis that one analysis's charts share. A position on it is an outcome, or its natural log."""

from collections.abc import Sequence

import numpy as np

from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.claims.round_cutoffs import round_numbers
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.working_scale import to_outcome, to_working
from stochdom_core.present.charts import axes
from stochdom_core.present.charts.model import Axis

_TAIL = 2.6  # SDs, past which a curve is within 0.5% of its end
_POINTS = 81
_POINTABLE = 90


def marked_positions(result: Analysis) -> list[float]:
    """Âₖ, its interval's ends and the plug-in."""
    drawn = result.bootstrap
    positions = (result.estimate, drawn.low, drawn.high, result.plug_in) if drawn else ()
    return [to_working(x, result.request.options) for x in positions if x is not None]


def outcome_axis(result: Analysis, also: Sequence[float] = ()) -> Axis:
    """Wide enough for the curves and the data's reach, and for `also`."""
    request, options = result.request, result.request.options
    lowest, highest = (to_working(limit, options) for limit in scale_limits(request))
    ends = [to_working(end, options) for end in (result.reach.low, result.reach.high)]
    if result.basis in ("normal", "normal_and_skewed"):
        pair = footing(request).drawn.pair
        ends += [each.location + z * each.scale for each in pair for z in (-_TAIL, _TAIL)]
    low, high = axes.padded([max(min(ends), lowest), min(max(ends), highest), *also], 0.02)
    title = axes.outcome_title(request.labels, options.log_scale, "Cut-off")
    if request.labels.outcome:
        title = f"Cut-off: {title}"
    return Axis(title, low, high, axes.log_ticks(low, high) if options.log_scale else None)


def can_zoom_out(result: Analysis) -> bool:
    x = outcome_axis(result)
    return any(not x.low <= position <= x.high for position in marked_positions(result))


def curve_positions(result: Analysis, x: Axis) -> Floats:
    """Even across the axis, and finer where a fitted curve is steep on it."""
    fit = footing(result.request).drawn
    low, high = x.low, x.high
    grids = [np.linspace(low, high, _POINTS)]
    for each in fit.pair:
        if fit.limit or high - low > 16 * each.scale:
            own = each.location + each.scale * np.linspace(-4, 4, 41)
            grids.append(np.array(list(map(fit.outcome, own.tolist()))) if fit.limit else own)
    if fit.limit:  # a skewed curve ends at its limit
        low, high = (low, fit.limit.value) if fit.limit.upper else (fit.limit.value, high)
    return np.unique(np.clip(np.concatenate(grids), max(low, x.low), min(high, x.high)))


def round_positions(result: Analysis, x: Axis) -> Floats:
    """The round cut-offs that the pointer can read, and choose."""
    options, (lowest, highest) = result.request.options, scale_limits(result.request)
    low, high = (to_outcome(end, options) for end in (x.low, x.high))
    if options.log_scale and high > 10 * low:
        found = sorted({float(f"{at:.2g}") for at in np.geomspace(low, high, _POINTABLE)})
    else:
        found = round_numbers(low, high, _POINTABLE)
    return np.array([to_working(at, options) for at in found if lowest <= at <= highest])
