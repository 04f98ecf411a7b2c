"""The analysis of raw values: summarise them, check their shape, and count at each cut-off."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from stochdom_core.estimate.analysis import Analysis, run
from stochdom_core.estimate.claims import round_cutoffs
from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.claims.distribution_free import free_stretches
from stochdom_core.estimate.reading import Floats
from stochdom_core.groups import MAX_MAGNITUDE, MAX_VALUES, MIN_SD, Arm, Group, InputError
from stochdom_core.observed import Count, Observed
from stochdom_core.request import Labels, Options, Request, ValuesRequest, pop_words

NanPolicy = Literal["raise", "omit"]

_MISSING_TYPES = ("NAType", "MaskedConstant")
_MIN_MISFIT = 0.04  # logistic data are 0.02 off a normal curve, Laplace 0.06, gamma(2) 0.09
_SHAPIRO_MAX = 5000  # the test's p-value is only accurate up to here


def _from_list(values: Sequence[Any]) -> NDArray[Any]:
    # By name, so that pandas need not be loaded.
    missing = {kind for kind in set(map(type, values)) if kind.__name__ in _MISSING_TYPES}
    return np.asarray([np.nan if type(x) in missing else x for x in values] if missing else values)


def _numbers(values: Any, arm: Arm) -> Floats:
    """With NaN for whatever is missing: None, pandas' NA, or a masked element."""
    try:
        if isinstance(values, list | tuple):
            values = _from_list(values)
        if getattr(getattr(values, "dtype", None), "kind", "f") in "mMc":
            raise TypeError  # dates and complex numbers would turn into floats silently
        if np.ma.isMaskedArray(values):
            return np.asarray(np.ma.filled(values.astype(float), np.nan))
        if hasattr(values, "isna") and hasattr(values, "to_numpy"):
            return np.asarray(values.to_numpy(dtype=float, na_value=np.nan))
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {arm} values must all be numbers.", arm) from None


def _usable(values: ArrayLike, arm: Arm, log_scale: bool, nan_policy: NanPolicy) -> Floats:
    numbers = _numbers(values, arm)
    if numbers.ndim != 1:
        raise InputError(f"Give the {arm} values as one flat list of numbers.", arm)
    if (missing := np.isnan(numbers)).any():
        if nan_policy == "raise":
            raise InputError(
                f"The {arm} values include {missing.sum():,} missing. Remove them first, or pass "
                'nan_policy="omit".',
                arm,
            )
        numbers = numbers[~missing]
    if len(numbers) < 2:
        raise InputError(f"The {arm} group needs at least 2 values; it has {len(numbers)}.", arm)
    if np.abs(numbers).max() > MAX_MAGNITUDE:
        raise InputError(f"The {arm} values must be at most 1e50 in size.", arm)
    if log_scale and numbers.min() <= 0:
        raise InputError(
            f"The log scale needs values above 0, but the {arm} group has "
            f"{np.count_nonzero(numbers <= 0):,} at or below 0.",
            "log_scale",
        )
    return np.sort(numbers) + 0.0  # no negative zero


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
    if ordered[0] == ordered[-1]:  # one step, which any smooth curve misses by a half
        return Group(float(ordered[0]), MIN_SD, len(ordered), sd_step=0, misfit=0.5)
    mean = float(ordered.mean().clip(ordered[0], ordered[-1]))
    group = Group(mean, float(ordered.std(ddof=1)), len(ordered), sd_step=0)
    return replace(group, misfit=_misfit(ordered, group))


def shares_above(ordered: Floats, cutoffs: Floats) -> Floats:
    """The observed survival curve of sorted values."""
    return np.asarray(1 - np.searchsorted(ordered, cutoffs, "right") / len(ordered))


def _within_limits(stretches: list[Stretch], options: Options) -> list[Stretch]:
    lowest = -math.inf if options.lowest is None else options.lowest
    highest = math.inf if options.highest is None else options.highest
    cut = (Stretch(max(s.low, lowest), min(s.high, highest), s.higher) for s in stretches)
    return [stretch for stretch in cut if stretch.low <= stretch.high]  # one cut-off will do


def _observed(treatment: Floats, control: Floats, options: Options) -> Observed:
    def count(cutoff: float) -> Count:
        t, c = (len(x) - int(np.searchsorted(x, cutoff, "right")) for x in (treatment, control))
        return cutoff, t, c

    def example(stretch: Stretch) -> Count:
        sign = 1 if stretch.higher == "treatment" else -1

        def gap(at: Floats) -> Floats:
            return sign * (shares_above(treatment, at) - shares_above(control, at))

        return count(
            round_cutoffs.example_cutoff(stretch.low, stretch.high, gap, options.log_scale)
        )

    found = free_stretches(treatment, control, options.confidence_level)
    stretches = _within_limits(found, options)
    low = min(float(x[len(x) // 10]) for x in (treatment, control))
    high = max(float(x[-1 - len(x) // 10]) for x in (treatment, control))
    usual = round_cutoffs.a_few(low, high, options.log_scale)
    # Of cut-offs with no value between them, the first says it all.
    counts = {each[1:]: each for each in map(count, reversed(usual))}
    own = [] if options.cutoff is None else [count(options.cutoff)]
    return Observed(
        low=float(min(treatment[0], control[0])),
        high=float(max(treatment[-1], control[-1])),
        level=options.confidence_level,
        stretches=tuple((each.low, each.high, each.higher) for each in stretches),
        examples=tuple(map(example, stretches)),
        counts=tuple(sorted({*counts.values(), *own})),
    )


def summarised(
    given: ValuesRequest, nan_policy: NanPolicy = "raise"
) -> tuple[Request, tuple[Floats, Floats]]:
    """The request that stands for the values, and those values sorted, on the working scale."""
    options = given.options
    treatment = _usable(given.treatment, "treatment", options.log_scale, nan_policy)
    control = _usable(given.control, "control", options.log_scale, nan_policy)
    if len(treatment) + len(control) > MAX_VALUES:
        raise InputError(f"The limit is {MAX_VALUES:,} raw values.")
    if min(treatment[0], control[0]) < 0:
        options = replace(options, can_be_negative=True)
    working = (np.log(treatment), np.log(control)) if options.log_scale else (treatment, control)
    groups = _summary(working[0]), _summary(working[1])
    return Request(*groups, options, given.labels, _observed(treatment, control, options)), working


def run_values(given: ValuesRequest, nan_policy: NanPolicy = "raise") -> Analysis:
    request, values = summarised(given, nan_policy)
    return replace(run(request), raw_values=values, table_warnings=given.warnings)


def analyze_values(
    treatment: ArrayLike,
    control: ArrayLike,
    *,
    log_scale: bool = False,
    nan_policy: NanPolicy = "raise",
    **options: Any,
) -> Analysis:
    """Analyse two groups of raw values.

    Parameters
    ----------
    treatment, control : list, array or pandas Series
        At least 2 values each, and 2,000,000 in all.
    log_scale : bool
        Analyse the natural logs of positive values, and answer in the original units.
    nan_policy : {"raise", "omit"}
        What to do with missing values: NaN, None, pandas' NA and masked elements.
    **options
        Those of `analyze`. A negative value among the data sets `can_be_negative`. `shape` may
        also be "distribution_free", which "unknown" becomes when the values are far from normal.
    """
    if nan_policy not in ("raise", "omit"):
        raise InputError('nan_policy must be "raise" or "omit".', "nan_policy")
    words = pop_words(options)
    checked = Options(log_scale=log_scale, **options)
    return run_values(ValuesRequest(treatment, control, checked, Labels(**words)), nan_policy)
