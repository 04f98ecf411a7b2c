"""How large must a study be to show a crossing?"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from stochdom_core.estimate.claims.claiming import claims_for, verdict
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.paper import lemma
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.reading import Reading
from stochdom_core.estimate.summaries import Floats
from stochdom_core.estimate.working_scale import to_working
from stochdom_core.groups import Group
from stochdom_core.request import Request

STUDIES = 512
TARGETS = (0.8, 0.9)
SIZES = (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)


@dataclass(frozen=True, slots=True)
class Prospect:
    """What studies with `n` people a group would show."""

    n: int
    shows_crossing: float
    shows_any_stretch: float
    median_width: float  # of the confidence set; infinite when most sets are unbounded


@dataclass(frozen=True, slots=True)
class Plan:
    guess: Request
    crossing: float | None
    crossing_on_scale: bool
    prospects: list[Prospect]
    sizes_needed: dict[float, int | None]  # None where no size up to the largest will do


def _prospect(guess: Request, n: int, uniforms: Floats) -> Prospect:
    errors = special.ndtri(uniforms[:2]) / math.sqrt(n)
    sds = np.sqrt(special.chdtri(n - 1, uniforms[2:]) / (n - 1))
    treatment, control = guess.treatment, guess.control
    drawn = [
        zip(group.mean + group.sd * errors[arm], group.sd * sds[arm], strict=True)
        for arm, group in enumerate((treatment, control))
    ]
    lowest, highest = (to_working(limit, guess.options) for limit in scale_limits(guess))
    groups = [[Group(min(max(m, lowest), highest), sd, n) for m, sd in arm] for arm in drawn]
    found = claims_for([Request(t, c, guess.options) for t, c in zip(*groups, strict=True)])
    verdicts = [verdict(each.stretches) for each in found]
    widths = sorted(sum(high - low for low, high in each.working_set) for each in found)
    return Prospect(
        n,
        shows_crossing=verdicts.count("crossing") / STUDIES,
        shows_any_stretch=1 - verdicts.count("cannot_tell") / STUDIES,
        median_width=widths[STUDIES // 2],
    )


def _interpolated_size(prospects: list[Prospect], target: float) -> int | None:
    """Φ⁻¹(power) is close to linear in √n. The size is rounded up to two digits."""
    first = next((i for i, each in enumerate(prospects) if each.shows_crossing >= target), None)
    if first is None:
        return None
    pair = prospects[max(first - 1, 0) : first + 1]
    powers = np.clip([each.shows_crossing for each in pair], 0.001, 0.999)
    roots = np.sqrt([each.n for each in pair])
    size = float(np.interp(special.ndtri(target), special.ndtri(powers), roots)) ** 2
    unit = 10 ** max(0, int(math.log10(size)) - 1)
    return int(math.ceil(size / unit - 1e-9) * unit)


def plan(guess: Request, progress: Progress | None = None) -> Plan:
    """Take the guessed means and SDs as the truth. The groups' own sizes play no part."""
    from scipy.stats import qmc  # slow to import, and only planning needs it

    # The same evenly spread draws at every size give a smooth curve from few studies.
    uniforms = qmc.Sobol(4, rng=guess.options.seed).random(STUDIES).T.clip(1e-9, 1 - 1e-9)
    prospects = []
    for done, n in enumerate(SIZES, start=1):
        prospects.append(_prospect(guess, n, uniforms))
        if progress:
            progress(done, len(SIZES))
        if prospects[-1].shows_crossing > 0.98 and done >= 4:
            break
    for target in TARGETS * 4:  # try each size, and interpolate again with what it gave
        size = _interpolated_size(prospects, target)
        if size and all(each.n != size for each in prospects):
            prospects.append(_prospect(guess, size, uniforms))
            prospects.sort(key=lambda each: each.n)

    crossing = lemma.crossing(Reading.of(guess.treatment), Reading.of(guess.control))
    lowest, highest = scale_limits(guess)
    on_scale = crossing is not None and lowest < crossing < highest
    needed = {t: _interpolated_size(prospects, t) if on_scale else None for t in TARGETS}
    kept = [each for each in prospects if each.n in (*SIZES, *needed.values())]
    return Plan(guess, crossing, on_scale, kept, needed)
