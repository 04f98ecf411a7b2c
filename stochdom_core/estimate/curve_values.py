"""Shares and gaps along an axis. A position is a cut-off, or on the log scale its natural log."""

import numpy as np
from scipy import special

from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.claims.confidence_set import Interval
from stochdom_core.estimate.claims.gaps import newcombe
from stochdom_core.estimate.how_much import ROUGH_DRAWS, gaps_at
from stochdom_core.estimate.raw_values import shares_above
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.working_scale import to_outcome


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
