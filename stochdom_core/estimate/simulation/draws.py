"""A true state of the world, and studies drawn from it."""

import math
from dataclasses import dataclass

import numpy as np

from stochdom_core.estimate.simulation.families import FAMILIES
from stochdom_core.estimate.summaries import Floats, Summaries
from stochdom_core.groups import InputError, check_number, check_outcome, check_sd, check_size

MAX_DRAWN_SIZE = 1_000_000  # non-normal data are drawn person by person
_MAX_RATIO = 1e6
_VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Design:
    """`simulate` documents each field."""

    n_treatment: int
    n_control: int
    sd_ratio: float
    mean_difference: float
    sd_control: float = 1.0
    mean_control: float = 1.0
    family: str = "normal"

    def __post_init__(self) -> None:
        checked = {
            "n_treatment": check_size(self.n_treatment, "The treatment size", "n_treatment"),
            "n_control": check_size(self.n_control, "The control size", "n_control"),
            "sd_ratio": check_number(
                self.sd_ratio, "The SD ratio", 1 / _MAX_RATIO, _MAX_RATIO, "sd_ratio"
            ),
            "mean_difference": check_outcome(
                self.mean_difference, "The mean difference", "mean_difference"
            ),
            "sd_control": check_sd(self.sd_control, "The control SD", "sd_control"),
            "mean_control": check_outcome(self.mean_control, "The control mean", "mean_control"),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if abs(self.shift) > _MAX_RATIO:
            message = "The mean difference can be at most 1,000,000 control SDs."
            raise InputError(message, "mean_difference")
        if self.family not in FAMILIES:
            raise InputError(f"The family must be one of: {', '.join(FAMILIES)}.", "family")
        if self.family != "normal" and max(self.n_treatment, self.n_control) > MAX_DRAWN_SIZE:
            message = f"With non-normal data the sizes can be at most {MAX_DRAWN_SIZE:,}."
            raise InputError(message, "family")

    @property
    def shift(self) -> float:
        """The mean difference in control SDs."""
        return self.mean_difference / self.sd_control

    @property
    def crossing(self) -> float | None:
        """The true A = μ_C + Δ / (1 − α), or None with equal SDs."""
        if self.sd_ratio == 1:
            return None
        offset = self.mean_difference / (1 - self.sd_ratio)
        cancels = math.isclose(offset, -self.mean_control, rel_tol=1e-12)
        return 0.0 if cancels else self.mean_control + offset


def _standard_summaries(
    family: str, n: int, count: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    if family == "normal":
        return rng.normal(0, n**-0.5, count), np.sqrt(rng.chisquare(n - 1, count) / (n - 1))
    means, sds = np.empty((2, count))
    at_once = max(1, _VALUES_AT_ONCE // n)
    for start in range(0, count, at_once):
        values = FAMILIES[family].draw(rng, (min(at_once, count - start), n))
        means[start : start + at_once] = values.mean(axis=1)
        sds[start : start + at_once] = values.std(axis=1, ddof=1)
    return means, sds


def draw_errors(design: Design, count: int, rng: np.random.Generator) -> Summaries:
    """Studies in control SDs, with each sample mean measured from its own true mean."""
    mean_t, sd_t = _standard_summaries(design.family, design.n_treatment, count, rng)
    mean_c, sd_c = _standard_summaries(design.family, design.n_control, count, rng)
    ratio = design.sd_ratio
    return Summaries(
        ratio * mean_t, ratio * sd_t, design.n_treatment, mean_c, sd_c, design.n_control
    )


def draw_studies(design: Design, count: int, rng: np.random.Generator) -> Summaries:
    """Studies in the outcome's units."""
    errors = draw_errors(design, count, rng)
    origin, unit = design.mean_control, design.sd_control
    return Summaries(
        origin + design.mean_difference + unit * errors.mean_t,
        unit * errors.sd_t,
        errors.n_t,
        origin + unit * errors.mean_c,
        unit * errors.sd_c,
        errors.n_c,
    )
