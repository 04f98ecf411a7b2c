"""The usual effect sizes, for comparison."""

import math
from dataclasses import dataclass

from scipy import special

from stochdom_core.groups import Group


@dataclass(frozen=True, slots=True)
class EffectSizes:
    """Each compares treatment with control. The intervals are at the analysis's level."""

    mean_difference: float
    mean_difference_interval: tuple[float, float]
    welch_p: float
    hedges_g: float
    glass_delta: float
    sd_ratio: float
    sd_ratio_interval: tuple[float, float]
    probability_of_superiority: float


def _hedges_correction(nu: int) -> float:
    """J = Γ(ν/2) / (√(ν/2) Γ((ν−1)/2))."""
    return float(special.poch((nu - 1) / 2, 0.5)) / math.sqrt(nu / 2)


def effect_sizes(treatment: Group, control: Group, level: float) -> EffectSizes:
    nu_t, nu_c = treatment.n - 1, control.n - 1
    difference = treatment.mean - control.mean
    tail = (1 - level) / 2

    variance_t, variance_c = treatment.sd**2 / treatment.n, control.sd**2 / control.n
    variance = variance_t + variance_c
    welch_nu = 1 / ((variance_t / variance) ** 2 / nu_t + (variance_c / variance) ** 2 / nu_c)
    margin = -float(special.stdtrit(welch_nu, tail)) * math.sqrt(variance)

    pooled = math.sqrt((nu_t * treatment.sd**2 + nu_c * control.sd**2) / (nu_t + nu_c))
    ratio = treatment.sd / control.sd
    return EffectSizes(
        mean_difference=difference,
        mean_difference_interval=(difference - margin, difference + margin),
        welch_p=2 * float(special.stdtr(welch_nu, -abs(difference) / math.sqrt(variance))),
        hedges_g=_hedges_correction(nu_t + nu_c) * difference / pooled,
        glass_delta=difference / control.sd,
        sd_ratio=ratio,
        sd_ratio_interval=(
            ratio * math.sqrt(special.fdtri(nu_c, nu_t, tail)),
            ratio / math.sqrt(special.fdtri(nu_t, nu_c, tail)),
        ),
        probability_of_superiority=float(
            special.ndtr(difference / math.hypot(treatment.sd, control.sd))
        ),
    )
