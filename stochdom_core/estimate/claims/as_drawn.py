"""No claim may contradict the picture: cut stretches to where the drawn curves agree."""

from collections.abc import Iterator, Sequence

import numpy as np

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.estimate.shares.curves import Curves
from stochdom_core.inputs.request import Request

# Beta curves cross at most once, and curves through quartiles bend only between those.
_GRID = np.r_[1e-12, (np.arange(31) + 0.5) / 31, 1 - 1e-12]
_FINER = np.linspace(0, 1, 65)
_REFINEMENTS = 6  # each finds an end 64 times as closely


def _boundary(curves: Curves, sign: int, inside: float, outside: float) -> float:
    """The last cut-off on the way from `inside` at which the curves favour the group."""
    for _ in range(_REFINEMENTS):
        tried = inside + (outside - inside) * _FINER
        favours = sign * curves.lead(tried) > 0
        favours[0], favours[-1] = True, False
        first_against = int(favours.argmin())
        inside, outside = tried[first_against - 1], tried[first_against]
    return float(inside)


def _pieces(stretch: Stretch, curves: Curves, bends: Floats) -> Iterator[Stretch]:
    """The parts of it on which the curves favour its group. `bends` are further cut-offs to try."""
    sign = 1 if stretch.higher == "treatment" else -1
    tried = stretch.low + (stretch.high - stretch.low) * _GRID
    if len(bends):
        tried = np.union1d(tried, bends[(bends > stretch.low) & (bends < stretch.high)])
    leads = sign * curves.lead(tried)
    if not (leads <= 0).any():
        yield stretch
        return
    tried, favours = tried[~np.isnan(leads)], leads[~np.isnan(leads)] > 0
    edges = np.flatnonzero(np.diff(favours, prepend=False, append=False)).tolist()
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        low, high = stretch.low, stretch.high
        if start:
            low = _boundary(curves, sign, tried[start], tried[start - 1])
        if stop < len(tried):
            high = _boundary(curves, sign, tried[stop - 1], tried[stop])
        if low < high:
            yield Stretch(low, high, stretch.higher)


def as_drawn(stretches: Sequence[Stretch], request: Request, curves: Curves) -> list[Stretch]:
    """Normal and skewed curves are the fits that made the claims, so they agree already."""
    if curves.kind in ("normal", "skewed"):
        return list(stretches)
    groups = (request.treatment, request.control)
    knots = np.unique([group.quartiles.values for group in groups if group.quartiles])
    bends = (knots[:-1, None] + np.diff(knots)[:, None] * _GRID[1:-1:3]).ravel()
    return [piece for stretch in stretches for piece in _pieces(stretch, curves, bends)]
