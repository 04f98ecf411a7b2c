"""How large must a study be to show a crossing?"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.claims.claiming import claims_for, verdict
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.paper import lemma
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.reading import Floats, Reading
from stochdom_core.estimate.working_scale import to_outcome
from stochdom_core.groups import MAX_MAGNITUDE, MIN_SD, Group
from stochdom_core.request import Options, Request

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
    crossing: float | None  # in the outcome's units
    crossing_on_scale: bool
    checked_for_skew: bool  # at the guesses themselves, a claim must hold for skewed curves too
    prospects: list[Prospect]
    sizes_needed: dict[float, int | None]  # None where no size up to the largest will do


def _on_the_working_scale(options: Options) -> Options:
    """Logs are planned for as a normal outcome of their own, which may be negative."""
    if not options.log_scale:
        return options
    lowest, highest = (
        math.log(limit) if limit is not None and limit > 0 else None
        for limit in (options.lowest, options.highest)
    )
    return Options(
        confidence_level=options.confidence_level,
        lowest=lowest,
        highest=highest,
        can_be_negative=True,
        shape="normal",
    )


def _drawn(truth: Group, n: int, uniforms: Floats, options: Options) -> list[Group]:
    """Normal samples' summaries, kept to what a study could report."""
    lowest = -MAX_MAGNITUDE if options.lowest is None else options.lowest
    highest = MAX_MAGNITUDE if options.highest is None else options.highest
    means = truth.mean + truth.sd * special.ndtri(uniforms[0]) / math.sqrt(n)
    sds = truth.sd * np.sqrt(special.chdtri(n - 1, uniforms[1]) / (n - 1))
    means, sds = means.clip(lowest, highest), sds.clip(MIN_SD, MAX_MAGNITUDE)
    return [Group(mean, sd, n) for mean, sd in zip(means.tolist(), sds.tolist(), strict=True)]


def _prospect(guess: Request, n: int, uniforms: Floats) -> Prospect:
    options = _on_the_working_scale(guess.options)
    treatment = _drawn(guess.treatment, n, uniforms[0::2], options)
    control = _drawn(guess.control, n, uniforms[1::2], options)
    found = claims_for([Request(t, c, options) for t, c in zip(treatment, control, strict=True)])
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
    """Take the guessed means and SDs as those of normal populations. The sizes play no part.

    Each simulated study is judged as `analyze` would judge it, for an unknown or a normal shape.
    """
    from scipy.stats import qmc  # slow to import, and only planning needs it

    # The same evenly spread draws at every size give a smooth curve from few studies.
    uniforms = qmc.Sobol(4, rng=guess.options.seed).random(STUDIES).T.clip(1e-9, 1 - 1e-9)
    prospects: list[Prospect] = []

    def try_size(n: int) -> None:
        prospects.append(_prospect(guess, n, uniforms))
        prospects.sort(key=lambda each: each.n)
        if progress:
            progress(len(prospects), max(len(SIZES), len(prospects) + 1))

    for done, n in enumerate(SIZES, start=1):
        try_size(n)
        if prospects[-1].shows_crossing > 0.98 and done >= 4:
            break
    for target in TARGETS * 4:  # try each size, and interpolate again with what it gave
        size = _interpolated_size(prospects, target)
        if size and all(each.n != size for each in prospects):
            try_size(size)

    crossing = lemma.crossing(Reading.of(guess.treatment), Reading.of(guess.control))
    crossing = None if crossing is None else to_outcome(crossing, guess.options)
    lowest, highest = scale_limits(guess)
    on_scale = crossing is not None and lowest < crossing < highest
    needed = {t: _interpolated_size(prospects, t) if on_scale else None for t in TARGETS}
    kept = [each for each in prospects if each.n in (*SIZES, *needed.values())]
    checked_for_skew = footing(guess).basis == "normal_and_skewed"
    return Plan(guess, crossing, on_scale, checked_for_skew, kept, needed)
