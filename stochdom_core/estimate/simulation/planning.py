"""How large must a study be to show a crossing?"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy import special

from stochdom_core.estimate.claims.basis import Basis, footing
from stochdom_core.estimate.claims.claiming import Claims, claims_for, verdict
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.claims.readings import Limit
from stochdom_core.estimate.paper import lemma
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.reading import Floats
from stochdom_core.groups import MAX_MAGNITUDE, MIN_SD, Group, InputError
from stochdom_core.request import Options, Request

STUDIES = 512
TARGETS = (0.8, 0.9)
SIZES = (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
_DRAWN_SAMPLES, _MOST_DRAWN = 4000, 200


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
    share_beyond: float  # of people, on the crossing's thinner side
    basis: Basis  # on which the guesses themselves would be analysed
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


def _normal_summaries(truth: Group, n: int, uniforms: Floats) -> tuple[Floats, Floats]:
    means = truth.mean + truth.sd * special.ndtri(uniforms[0]) / math.sqrt(n)
    return means, truth.sd * np.sqrt(special.chdtri(n - 1, uniforms[1]) / (n - 1))


def gamma_summaries(
    truth: Group, n: int, uniforms: Floats, limit: Limit, seed: int
) -> tuple[Floats, Floats]:
    """The means and SDs of gamma samples that start from a limit.

    A gamma sample's mean is gamma, and independent of c = SD / mean. c has no handy distribution,
    so its quantiles come from drawn samples; past their size, its errors shrink as 1/√n.
    """
    variation, drawn = 1 / limit.distance(truth), min(n, _MOST_DRAWN)
    shape = variation**-2
    offsets = (truth.mean - limit.value) * special.gammaincinv(n * shape, uniforms[0]) / (n * shape)
    samples = np.random.default_rng(seed).gamma(shape, 1, (_DRAWN_SAMPLES, drawn))
    errors = (
        np.quantile(samples.std(axis=1, ddof=1) / samples.mean(axis=1), uniforms[1]) - variation
    )
    return limit.value + offsets, np.abs(offsets) * (variation + errors * math.sqrt(drawn / n))


def _drawn(
    truth: Group, n: int, uniforms: Floats, options: Options, limit: Limit | None
) -> list[Group]:
    """Samples' summaries, kept to what a study could report."""
    means, sds = (
        gamma_summaries(truth, n, uniforms, limit, options.seed)
        if limit
        else _normal_summaries(truth, n, uniforms)
    )
    lowest = -MAX_MAGNITUDE if options.lowest is None else options.lowest
    highest = MAX_MAGNITUDE if options.highest is None else options.highest
    means, sds = means.clip(lowest, highest), sds.clip(MIN_SD, MAX_MAGNITUDE)
    return [Group(mean, sd, n) for mean, sd in zip(means.tolist(), sds.tolist(), strict=True)]


def _is_accepted(study: Request) -> bool:
    try:
        footing(study)
    except InputError:  # too skewed to fit
        return False
    return True


def _width(claims: Claims) -> float:
    outcome = claims.footing.drawn.outcome
    return sum(outcome(high) - outcome(low) for low, high in claims.working_set)


def _prospect(guess: Request, n: int, uniforms: Floats) -> Prospect:
    options, limit = _on_the_working_scale(guess.options), footing(guess).drawn.limit
    treatment = _drawn(guess.treatment, n, uniforms[0::2], options, limit)
    control = _drawn(guess.control, n, uniforms[1::2], options, limit)
    studies = [Request(t, c, options) for t, c in zip(treatment, control, strict=True)]
    found = claims_for(list(filter(_is_accepted, studies)) if limit else studies)
    verdicts = Counter(verdict(each.stretches) for each in found)
    widths = sorted(map(_width, found)) + [math.inf] * (STUDIES - len(found))
    return Prospect(
        n,
        verdicts["crossing"] / STUDIES,
        (verdicts["crossing"] + verdicts["one_group"]) / STUDIES,
        widths[STUDIES // 2],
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
    """Take the guessed means and SDs as the truth. The groups' own sizes play no part.

    The populations are gamma for the skewed shape, and otherwise normal. Each simulated study is
    judged as `analyze` would judge it.
    """
    from scipy.stats import qmc  # slow to import, and only planning needs it

    rests_on = footing(guess)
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

    fit, crossing, beyond = rests_on.drawn, None, 0.0
    if (position := lemma.crossing(*fit.pair)) is not None:
        crossing = fit.outcome(position)
        beyond = float(special.ndtr(-abs(lemma.crossing_z(*fit.pair))))
    lowest, highest = scale_limits(guess)
    on_scale = crossing is not None and lowest < crossing < highest
    needed = {t: _interpolated_size(prospects, t) if on_scale else None for t in TARGETS}
    kept = [each for each in prospects if each.n in (*SIZES, *needed.values())]
    return Plan(guess, crossing, on_scale, beyond, rests_on.basis, kept, needed)
