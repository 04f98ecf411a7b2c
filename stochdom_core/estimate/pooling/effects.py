"""Each study's gap between its groups at every percentile, and its log SD ratio."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special

from stochdom_core.estimate.claims.readings import Pair
from stochdom_core.estimate.reading import Floats

Measure = Literal["smd", "md"]

PERCENTILES = range(5, 96)
MEDIAN, SD_RATIO = PERCENTILES.index(50), len(PERCENTILES)  # their lines in `Effects`
_Z = special.ndtri(np.array(PERCENTILES) / 100)[:, None]


@dataclass(frozen=True)
class Effects:
    """A line for each percentile and a last one for the log SD ratio; a column for each study."""

    y: Floats
    v: Floats


def _unbiasing(df: Floats) -> Floats:
    """c = √(2/df) Γ((df+1)/2) / Γ(df/2), the mean of s/σ."""
    factor: Floats = special.poch(df / 2, 0.5) / np.sqrt(df / 2)
    return factor


def of_rows(readings: Sequence[Pair], turned: Sequence[bool], measure: Measure) -> Effects:
    """A turned row is read as if its outcome had the other sign: its gap at z is −y at −z."""
    table = np.array([[(r.location, r.scale, r.m, r.df, r.n) for r in pair] for pair in readings])
    location, scale, m, df, n = table.T  # each has treatment's line, then control's
    sigma = scale / _unbiasing(n - 1)
    y = np.where(turned, -1, 1) * (location[0] - location[1]) + _Z * (sigma[0] - sigma[1])
    unit = scale**2 if measure == "md" else 1
    v = (unit / m).sum(axis=0) + _Z**2 * (unit / (2 * df)).sum(axis=0)
    if measure == "smd":
        nu = (n - 1).sum(axis=0)
        correction = _unbiasing(nu - 1) * np.sqrt((nu - 1) / nu)  # Hedges' J
        y *= correction / np.sqrt(((n - 1) * scale**2).sum(axis=0) / nu)
        v += y**2 / (2 * n.sum(axis=0))
    log_sd = np.log(scale) + 1 / (2 * (n - 1))
    return Effects(
        np.vstack([y, log_sd[0] - log_sd[1]]), np.vstack([v, (1 / (2 * df)).sum(axis=0)])
    )


def of_studies(rows: Effects, sizes: Sequence[int]) -> Effects:
    """A study counts once: its rows, `sizes` in a run, give the mean of y, and (mean of √v)².

    That variance is the most that the mean can have, however the rows are correlated.
    """
    starts: NDArray[np.intp] = np.cumsum(sizes) - sizes
    y, error = (np.add.reduceat(each, starts, axis=1) / sizes for each in (rows.y, np.sqrt(rows.v)))
    return Effects(y, error**2)
