"""The analysis of raw values: summarise them, check their shape, then analyse the summaries."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stochdom_core.estimate.analysis import Analysis, analyze
from stochdom_core.estimate.summaries import Floats
from stochdom_core.groups import MAX_MAGNITUDE, MAX_VALUES, Arm, Group, InputError
from stochdom_core.request import ValuesRequest

_MIN_MISFIT = 0.04  # logistic data are 0.02 off a normal curve, Laplace 0.06, gamma(2) 0.09
_SHAPIRO_MAX = 5000  # the test's p-value is only accurate up to here


def _usable(values: ArrayLike, arm: Arm, log_scale: bool) -> Floats:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {arm} values must all be numbers.", arm) from None
    if numbers.ndim != 1:
        raise InputError(f"Give the {arm} values as one flat list of numbers.", arm)
    if np.isnan(numbers).any():
        raise InputError(f"The {arm} values include missing ones. Remove those first.", arm)
    if len(numbers) < 2:
        raise InputError(f"The {arm} group needs at least 2 values; it has {len(numbers)}.", arm)
    if np.abs(numbers).max() > MAX_MAGNITUDE:
        raise InputError(f"The {arm} values must be at most 1e50 in size.", arm)
    if numbers.min() == numbers.max():
        raise InputError(f"The {arm} values are all the same, so they have no spread.", arm)
    if log_scale and numbers.min() <= 0:
        raise InputError(
            f"The log scale needs values above 0, but the {arm} group has "
            f"{np.count_nonzero(numbers <= 0):,} at or below 0.",
            "log_scale",
        )
    return np.sort(np.log(numbers) if log_scale else numbers)


def _misfit(ordered: Floats, group: Group) -> float | None:
    """The largest gap between the values' own curve and the fitted one, if it is real and large."""
    from scipy.stats import shapiro  # slow to import, and only raw values need it

    z = (ordered - group.mean) / group.sd
    midpoints = (np.arange(group.n) + 0.5) / group.n
    gap = float(np.abs(special.ndtr(z) - midpoints).max()) + 0.5 / group.n
    if gap < _MIN_MISFIT or group.n < 3:
        return None
    real = group.n > _SHAPIRO_MAX or shapiro(z).pvalue < 0.01
    return round(gap, 2) if real else None


def _summary(ordered: Floats) -> Group:
    # An SD computed here was never rounded, so its step is 0.
    group = Group(float(ordered.mean()), float(ordered.std(ddof=1)), len(ordered), sd_step=0)
    return replace(group, misfit=_misfit(ordered, group))


def analyze_values(
    treatment: ArrayLike, control: ArrayLike, *, log_scale: bool = False, **options: Any
) -> Analysis:
    """Analyse two groups of raw values.

    Parameters
    ----------
    treatment, control : sequence of float
        At least 2 values each and 2,000,000 in all, with none missing.
    log_scale : bool
        Analyse the natural logs of positive values, and answer in the original units.
    **options
        Those of `analyze`. A negative value among the data sets `can_be_negative`.
    """
    values = (_usable(treatment, "treatment", log_scale), _usable(control, "control", log_scale))
    if sum(map(len, values)) > MAX_VALUES:
        raise InputError(f"The limit is {MAX_VALUES:,} raw values.")
    if not log_scale and min(ordered[0] for ordered in values) < 0:
        options["can_be_negative"] = True
    result = analyze(_summary(values[0]), _summary(values[1]), log_scale=log_scale, **options)
    return replace(result, raw_values=values)


def run_values(request: ValuesRequest) -> Analysis:
    options, labels = asdict(request.options), asdict(request.labels)
    return analyze_values(request.treatment, request.control, **options, **labels)
