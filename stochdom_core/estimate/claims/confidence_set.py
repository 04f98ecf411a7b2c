"""The confidence set for the crossing: every cut-off at which neither curve is shown to be higher.

The cut-offs are searched through an angle, a = centre + scale · tan(angle). In large samples
Φ⁻¹(G) is a pure sine wave in that angle, whatever the means and SDs, and in small ones it is close
to one. So a coarse scan brackets every end, and ±∞ are ordinary points at ±π/2.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import special

from stochdom_core.estimate.claims.evidence import evidence, identical_p
from stochdom_core.estimate.summaries import Floats, Summaries
from stochdom_core.groups import Arm

Interval = tuple[float, float]
Rows = NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class Stretch:
    """Cut-offs at which one group has the larger share above the cut-off."""

    low: float
    high: float
    higher: Arm


class _Wave:
    """Φ⁻¹(G) as a function of the angle, for each study."""

    def __init__(self, studies: Summaries) -> None:
        self.sizes = (studies.n_t, studies.n_c)
        # z_T U_T has a variance of about ((x̄_T − a) / spread_t)².
        spread_t = studies.sd_t * math.sqrt(2 * (studies.n_t - 1))
        spread_c = studies.sd_c * math.sqrt(2 * (studies.n_c - 1))
        spread = np.hypot(spread_t, spread_c)
        difference = studies.mean_t - studies.mean_c
        from_t = difference * (spread_t / spread) ** 2
        from_c = -difference * (spread_c / spread) ** 2
        noise = np.hypot(math.sqrt(1 / studies.n_t + 1 / studies.n_c), difference / spread)
        scale = noise * (spread_t * spread_c / spread)

        self.centre = np.where(
            spread_t < spread_c, studies.mean_t - from_t, studies.mean_c - from_c
        )
        self.scale = scale
        self.z_t, self.slope_t = from_t / studies.sd_t, scale / studies.sd_t
        self.z_c, self.slope_c = from_c / studies.sd_c, scale / studies.sd_c
        cosine, sine = (self.z_t - self.z_c) / noise, (self.slope_c - self.slope_t) / noise
        self.amplitude, self.peak = np.hypot(cosine, sine), np.arctan2(sine, cosine)

    def __call__(self, rows: Rows, angles: Floats) -> Floats:
        tangent = np.tan(angles)
        z_t = self.z_t[rows] - self.slope_t[rows] * tangent
        z_c = self.z_c[rows] - self.slope_c[rows] * tangent
        return np.asarray(special.ndtri(np.clip(evidence(z_t, z_c, *self.sizes), 1e-9, 1 - 1e-9)))

    def scan(self, critical: float) -> tuple[Rows, Floats]:
        """An even grid, plus the large-sample peak and brackets of the large-sample ends."""
        heights = critical * np.array([-1.2, -0.8, 0.8, 1.2]) / (self.amplitude[:, None] + 1e-9)
        guesses = self.peak[:, None] + np.arccos(np.clip(heights, -0.99, 0.99))
        guesses = (np.column_stack([guesses, self.peak]) + np.pi / 2) % np.pi - np.pi / 2
        even = np.linspace(-np.pi / 2, np.pi / 2, 9 if min(self.sizes) >= 30 else 25)
        angles = np.column_stack([guesses, np.broadcast_to(even, (len(guesses), len(even)))])
        return np.repeat(np.arange(len(angles)), angles.shape[1]), angles.ravel()


def _sampled(wave: _Wave, critical: float) -> tuple[Rows, Floats, Floats]:
    """Scan each wave, looking closer at any turn that may just reach the critical height."""
    rows, angles = wave.scan(critical)
    heights = wave(rows, angles)
    for _ in range(8):
        order = np.lexsort((angles, rows))
        rows, angles, heights = rows[order], angles[order], heights[order]
        gap = np.abs(heights) - critical
        width = angles[1:] - angles[:-1]
        # Between two samples, a wave of about this height bulges by at most height · width² / 8.
        doubtful = np.minimum(np.abs(gap[1:]), np.abs(gap[:-1])) < critical * width**2 / 4
        split = np.flatnonzero(doubtful & (gap[1:] * gap[:-1] > 0) & (rows[1:] == rows[:-1]))
        if not len(split):
            break
        new_rows, middles = rows[split], angles[split] + width[split] / 2
        rows = np.insert(rows, split + 1, new_rows)
        angles = np.insert(angles, split + 1, middles)
        heights = np.insert(heights, split + 1, wave(new_rows, middles))
    return rows, angles, heights


def _roots(wave: _Wave, rows: Rows, target: Floats, angles: Floats, heights: Floats) -> Floats:
    """Solve wave = target in every bracket at once, by Anderson and Björck's regula falsi.

    SciPy's array root finder costs more in overhead than a whole analysis takes here.
    """
    (old, new), (f_old, f_new) = angles, heights - target
    for _ in range(100):
        active = np.flatnonzero((np.abs(f_new) > 1e-9) & (np.abs(new - old) > 1e-15))
        if not len(active):
            break
        a, b, f_a, f_b = old[active], new[active], f_old[active], f_new[active]
        x = b - f_b * (b - a) / (f_b - f_a)
        f_x = wave(rows[active], x) - target[active]
        crossed, damping = f_x * f_b < 0, 1 - f_x / f_b
        old[active] = np.where(crossed, b, a)
        f_old[active] = np.where(crossed, f_b, f_a * np.where(damping > 0.1, damping, 0.5))
        new[active], f_new[active] = x, f_x
    return np.asarray(new)


def _stretches_without_screening(studies: Summaries, level: float) -> list[list[Stretch]]:
    critical = float(special.ndtri((1 + level) / 2))
    wave = _Wave(studies)
    rows, angles, heights = _sampled(wave, critical)
    same_study = rows[1:] == rows[:-1]
    inside = np.stack([heights > critical, heights < -critical])
    side, left = np.nonzero((inside[:, 1:] != inside[:, :-1]) & same_study)
    pair = np.stack([left, left + 1])
    targets = np.where(side, -critical, critical)
    roots = _roots(wave, rows[left], targets, angles[pair], heights[pair])
    cutoffs = wave.centre[rows[left]] + wave.scale[rows[left]] * np.tan(roots)

    # Each group's ends alternate between opening and closing a stretch.
    first = np.flatnonzero(np.concatenate([[True], ~same_study]))
    ends = [[[-math.inf] if opens else [] for opens in row] for row in inside[:, first].tolist()]
    for which, row, cutoff in zip(
        side.tolist(), rows[left].tolist(), cutoffs.tolist(), strict=True
    ):
        ends[which][row].append(cutoff)
    return [
        sorted(_paired(treatment, "treatment") + _paired(control, "control"), key=_position)
        for treatment, control in zip(*ends, strict=True)
    ]


def _position(stretch: Stretch) -> Interval:
    return stretch.low, stretch.high


def _paired(ends: list[float], higher: Arm) -> list[Stretch]:
    closes = [*ends[1::2], math.inf]
    return [Stretch(low, high, higher) for low, high in zip(ends[::2], closes, strict=False)]


def find_stretches(studies: Summaries, level: float) -> list[list[Stretch]]:
    """Each study's stretches in order; none where the groups cannot be told from identical ones."""
    found: list[list[Stretch]] = [[] for _ in range(len(studies))]
    differ = np.flatnonzero(identical_p(studies) < 1 - level)
    if len(differ):
        solved = _stretches_without_screening(studies[differ], level)
        for row, stretches in zip(differ.tolist(), solved, strict=True):
            found[row] = stretches
    return found


def confidence_set(stretches: list[Stretch]) -> tuple[Interval, ...]:
    """What the stretches leave of the line."""
    edges = [(-math.inf, -math.inf), *map(_position, stretches), (math.inf, math.inf)]
    gaps = ((before[1], after[0]) for before, after in pairwise(edges))
    return tuple((low, high) for low, high in gaps if high > -math.inf and low < math.inf)


def is_bounded(pieces: tuple[Interval, ...]) -> bool:
    return math.isfinite(pieces[0][0]) and math.isfinite(pieces[-1][1])


def contains(pieces: tuple[Interval, ...], value: float) -> bool:
    return any(low <= value <= high for low, high in pieces)
