"""Where two survival curves of one location-scale family cross (Kulinskaya and Hoaglin)."""

from scipy import special

from stochdom_core.estimate.fits.group_fit import GroupFit


def by_spread(treatment: GroupFit, control: GroupFit) -> tuple[GroupFit, GroupFit]:
    """The paper's groups 1 and 2: the smaller SD first."""
    return (treatment, control) if treatment.scale < control.scale else (control, treatment)


def crossing_z(treatment: GroupFit, control: GroupFit) -> float:
    """How many SDs the crossing lies above the mean, which is the same in both groups."""
    return (treatment.location - control.location) / (control.scale - treatment.scale)


def crossing(treatment: GroupFit, control: GroupFit) -> float | None:
    """A = (μ_T σ_C − μ_C σ_T) / (σ_C − σ_T), or None with equal SDs."""
    if treatment.scale == control.scale:
        return None
    # Measured from the narrow group, so that no digits cancel when the means are large.
    narrow, _ = by_spread(treatment, control)
    return narrow.location + narrow.scale * crossing_z(treatment, control)


def share_above_crossing(treatment: GroupFit, control: GroupFit) -> float:
    """1 − Φ((A − μ)/σ), in either group."""
    return float(special.ndtr(-crossing_z(treatment, control)))
