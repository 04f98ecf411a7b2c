"""Where two survival curves of one location-scale family cross (Kulinskaya and Hoaglin)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stochdom_core.estimate.summaries import Floats
from stochdom_core.groups import Group


def by_spread(treatment: Group, control: Group) -> tuple[Group, Group]:
    """The paper's groups 1 and 2: the smaller SD first."""
    return (treatment, control) if treatment.sd < control.sd else (control, treatment)


def crossing_z(treatment: Group, control: Group) -> float:
    """How many SDs the crossing lies above the mean, which is the same in both groups."""
    return (treatment.mean - control.mean) / (control.sd - treatment.sd)


def crossing(treatment: Group, control: Group) -> float | None:
    """A = (μ_T σ_C − μ_C σ_T) / (σ_C − σ_T), or None with equal SDs."""
    if treatment.sd == control.sd:
        return None
    # Measured from the narrow group, so that no digits cancel when the means are large.
    narrow, _ = by_spread(treatment, control)
    return narrow.mean + narrow.sd * crossing_z(treatment, control)


def share_above_crossing(treatment: Group, control: Group) -> float:
    return float(special.ndtr(-crossing_z(treatment, control)))


def share_above(group: Group, cutoffs: ArrayLike) -> Floats:
    """The fitted normal survival curve, S(a) = P(X > a)."""
    return np.asarray(special.ndtr((group.mean - np.asarray(cutoffs, float)) / group.sd))


def density(group: Group, values: Floats) -> Floats:
    z = np.clip((values - group.mean) / group.sd, -37, 37)
    return np.asarray(np.exp(-z * z / 2) / (group.sd * np.sqrt(2 * np.pi)))
