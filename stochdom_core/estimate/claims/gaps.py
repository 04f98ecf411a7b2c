"""How much: the gap between the groups' shares above a cut-off that was chosen in advance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from stochdom_core.estimate.claims.basis import Fit, Footing
from stochdom_core.estimate.claims.confidence_set import Interval
from stochdom_core.estimate.claims.evidence import both_tails
from stochdom_core.estimate.claims.reach import Reach
from stochdom_core.estimate.reading import Floats, Reading
from stochdom_core.groups import Arm
from stochdom_core.request import Request

DRAWS = 200_000
_LARGEST_Z = 37  # Φ(−z) is still a float


@dataclass(frozen=True, slots=True)
class AtCutoff:
    """Each group's share above a cut-off chosen in advance, and the evidence that they differ."""

    cutoff: float
    treatment_share: float
    control_share: float
    evidence: float  # G(a): near 1 if treatment is higher, near 0 if control is
    p_value: float
    higher: Arm | None  # None where the data cannot tell, or do not reach
    gap: float  # the treatment's share minus the control's
    gap_interval: Interval | None  # None when a mean is on a limit
    number_needed_to_treat: float | None  # 1/|gap|, given a direction and a `higher` group


@dataclass(frozen=True, slots=True)
class _Test:
    """What one reading, or the counts, say at one cut-off."""

    evidence: float
    p_value: float
    interval: Interval | None


def _percentile(ordered: Floats, negatives: int, chance_negative: float, share: float) -> float:
    """Each sign's draws get their exact chance, so 0 is excluded exactly where G says so."""
    if share < chance_negative:
        index = int(share / chance_negative * negatives)
        return min(float(ordered[index]), -math.ulp(0))
    within = (share - chance_negative) / (1 - chance_negative)
    index = negatives + int(within * (len(ordered) - negatives))
    return max(float(ordered[min(index, len(ordered) - 1)]), math.ulp(0))


def _fitted_tests(fit: Fit, cutoffs: Sequence[float], draws: int) -> list[_Test]:
    """The percentiles of Φ(z_T U_T + Z_T/√m_T) − Φ(z_C U_C + Z_C/√m_C)."""
    rng, tail = np.random.default_rng(fit.options.seed), (1 - fit.options.confidence_level) / 2

    def pivots(reading: Reading) -> tuple[Floats, Floats]:
        u = np.sqrt(rng.chisquare(reading.df, draws) / reading.df)
        return u, rng.standard_normal(draws) / math.sqrt(reading.m)

    # In an order of their own, so that swapping the groups changes no draw.
    order = sorted((0, 1), key=lambda arm: (fit.pair[arm].scale, fit.pair[arm].location))
    drawn = {arm: pivots(fit.pair[arm]) for arm in order}
    positions, tests = fit.working(cutoffs), []
    for position, above, below in zip(positions, *both_tails(*fit.pair, positions), strict=True):
        w_t, w_c = (fit.pair[arm].z(position) * drawn[arm][0] + drawn[arm][1] for arm in (0, 1))
        gaps, negatives = np.sort(special.ndtr(w_t) - special.ndtr(w_c)), int(np.sum(w_t < w_c))
        low = _percentile(gaps, negatives, float(below), tail)
        high = -_percentile(-gaps[::-1], draws - negatives, float(above), tail)
        tests.append(_Test(float(above), min(1.0, 2 * float(min(above, below))), (low, high)))
    return tests


def _both_ways(first: _Test, second: _Test) -> _Test:
    """The weaker evidence and the outer ends; no evidence if they favour different groups."""
    assert first.interval is not None
    assert second.interval is not None
    ends = (*first.interval, *second.interval)
    if (first.evidence > 0.5) != (second.evidence > 0.5):
        return _Test(0.5, 1.0, (min(ends), max(ends)))
    weaker = max(first, second, key=lambda test: test.p_value)
    return _Test(weaker.evidence, weaker.p_value, (min(ends), max(ends)))


def _wilson(count: int, n: int, z: float) -> Interval:
    """How far the score interval reaches below and above count/n."""
    centre = (count + z * z / 2) / (n + z * z)
    half = z * math.sqrt(count * (n - count) / n + z * z / 4) / (n + z * z)
    return count / n - (centre - half), centre + half - count / n


def newcombe(counts: tuple[int, int], sizes: tuple[int, int], z: float) -> Interval:
    """The score interval for a difference of two shares (Newcombe, 1998, method 10)."""
    (down_t, up_t), (down_c, up_c) = map(_wilson, counts, sizes, (z, z))
    gap = counts[0] / sizes[0] - counts[1] / sizes[1]
    return gap - math.hypot(down_t, up_c), gap + math.hypot(up_t, down_c)


def _counted_test(counts: tuple[int, int], sizes: tuple[int, int], level: float) -> _Test:
    """The p-value is that at which Newcombe's interval touches 0, so the two always agree."""
    from scipy.optimize import brentq  # slow to import, and only raw values need it

    positive = counts[0] * sizes[1] > counts[1] * sizes[0]

    def clearance(z: float) -> float:
        low, high = newcombe(counts, sizes, z)
        return low if positive else -high

    z = _LARGEST_Z if clearance(_LARGEST_Z) > 0 else brentq(clearance, 0, _LARGEST_Z)
    interval = newcombe(counts, sizes, float(special.ndtri((1 + level) / 2)))
    return _Test(float(special.ndtr(z if positive else -z)), 2 * float(special.ndtr(-z)), interval)


def _tested(
    request: Request, rests_on: Footing, cutoffs: Sequence[float], draws: int
) -> list[tuple[float, float, _Test]]:
    if request.observed and rests_on.basis == "distribution_free":
        sizes, level = (request.treatment.n, request.control.n), request.options.confidence_level
        kept = [request.observed.above(cutoff) for cutoff in cutoffs]
        return [
            (counts[0] / sizes[0], counts[1] / sizes[1], _counted_test(counts, sizes, level))
            for counts in kept
            if counts is not None
        ]
    tests = [_Test(0.5, 1.0, None)] * len(cutoffs)
    if not rests_on.lacks_second:
        tests = _fitted_tests(rests_on.drawn, cutoffs, draws)
    if rests_on.second:
        tests = list(map(_both_ways, tests, _fitted_tests(rests_on.second, cutoffs, draws)))
    treatment, control = rests_on.drawn.shares_above(cutoffs)
    return list(zip(treatment.tolist(), control.tolist(), tests, strict=True))


def at_cutoffs(
    request: Request, rests_on: Footing, reach: Reach, cutoffs: Sequence[float], draws: int = DRAWS
) -> list[AtCutoff]:
    """For distribution-free claims, only at cut-offs whose counts were kept."""
    found, beta = [], 1 - request.options.confidence_level
    tested = _tested(request, rests_on, cutoffs, draws)
    for cutoff, (treatment, control, test) in zip(cutoffs, tested, strict=True):
        gap, shown = treatment - control, test.p_value < beta and cutoff in reach
        higher: Arm = "treatment" if test.evidence > 0.5 else "control"
        has_nnt = shown and request.labels.better and abs(gap) > 1e-300
        found.append(
            AtCutoff(
                cutoff=cutoff,
                treatment_share=treatment,
                control_share=control,
                evidence=test.evidence,
                p_value=test.p_value,
                higher=higher if shown else None,
                gap=gap,
                gap_interval=test.interval,
                number_needed_to_treat=1 / abs(gap) if has_nnt else None,
            )
        )
    return found
