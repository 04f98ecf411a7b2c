"""The methods paragraph and its references. It says which parts are the paper's, and which ours."""

from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.source import are_observed, can_tell_shares
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.groups import ARMS
from stochdom_core.inputs.request import Options
from stochdom_core.present.words import formats, references
from stochdom_core.present.words.analysis import basis, estimate, explanations
from stochdom_core.present.words.references import Reference
from stochdom_core.present.words.statement import paragraph
from stochdom_core.present.words.terms import level_of, range_name
from stochdom_core.version import __version__

QUARTILES = (
    "Curves were fitted to medians and quartiles as by Wan and others (2014), with their lower "
    "precision and their rounding allowed for in every interval and test."
)
_SERIES = "the series estimator of Kulinskaya and Hoaglin (arXiv:2512.08823"
_OURS = "The rest is this software's own: it is not part of that paper, and not peer reviewed."
_COMPARED = "We compared two independent groups' survival curves (the share above each cut-off)."
GAMMA = "gamma curves, taken as normal on the cube-root scale (Wilson and Hilferty, 1931)"
SOFTWARE = f"Calculations used stochdom {__version__}."


def _series(options: Options, k: str, adapted_to: str) -> str:
    """Their method is for normal data with reported means and SDs."""
    level, logs = formats.level(options.confidence_level), " of the logs" * options.log_scale
    resamples = f"({options.n_resamples:,} resamples, seed {options.seed})"
    if adapted_to:
        return (
            f"The crossing was estimated with {_SERIES}; k = {k}) and a {level} parametric "
            f"bootstrap percentile interval {resamples}, both adapted here to {adapted_to}."
        )
    return (
        f"The crossing of normal curves{logs} was estimated with {_SERIES}; k = {k}), with their "
        f"{level} parametric bootstrap percentile interval {resamples}."
    )


def _adapted_to(options: Options, from_quartiles: bool) -> str:
    forms = ("medians and quartiles" * from_quartiles, GAMMA * (options.shape == "skewed"))
    return " and to ".join(filter(None, forms))


def _confidence_set(options: Options) -> str:
    return (
        "Statements about where one group is higher rest on a "
        f"{formats.level(options.confidence_level)} confidence set for the crossing, in the manner "
        "of Fieller (1954): after a test that the groups are identical (Fisher's combination of "
        "the t and F tests; Perng and Littell, 1976), it inverts a generalized-pivot test "
        "(Weerahandi, 1993) of equal shares at each cut-off."
    )


def _central(options: Options) -> str:
    limits = ", and no mean was within one SD of a limit of the scale" * (not options.log_scale)
    return (
        "The group with the lower mean was said to be higher only if normal curves crossed among "
        f"the middle half of people{limits}"
    )


def procedure(options: Options, k: str, from_quartiles: bool = False) -> str:
    """The methods for a table of studies, whose basis can differ from row to row."""
    parts = [_COMPARED, _series(options, k, _adapted_to(options, False))]
    if from_quartiles:
        parts.append("For rows of medians and quartiles, both were adapted.")
    parts += [_OURS, _confidence_set(options)]
    if options.shape == "unknown" and not options.log_scale:
        parts.append(
            "Where a mean was within four SDs of a limit of the scale, a statement also had to "
            f"hold for {GAMMA}."
        )
    if options.shape == "unknown":
        parts.append(f"{_central(options)}.")
    return paragraph(*parts, "Statements were limited to the data's likely range.", SOFTWARE)


def _claims(result: Analysis) -> list[str]:
    request, options = result.request, result.request.options
    checked = "(Shapiro–Wilk p < 0.01, or over 5,000 values, with a misfit of 4 percentage points)"
    if result.basis == "distribution_free":
        failed = options.shape == "unknown" and request.has_curves
        return [
            f"The values failed a check of normality {checked}." if failed else "",
            "Statements about where one group is higher rest on an exact permutation test of the "
            "counts at up to 200 cut-offs, adjusted for all of them by Westfall and Young's (1993) "
            f"single-step min-p method at the {level_of(result)} level. It assumes no shape.",
        ]
    parts = [_confidence_set(options)]
    if request.observed and options.shape == "unknown":
        parts.insert(0, f"A check for departure from normality {checked} found none.")
    if result.basis == "normal_and_skewed":
        parts.append(
            f"Because a mean was within four SDs of the scale's limit ({basis.limit_of(result)}), "
            f"a statement also had to hold for {GAMMA}."
        )
    if options.shape == "unknown":
        counted = ", or if a permutation test agreed" * bool(request.observed)
        parts.append(f"{_central(options)}{counted}.")
    if result.basis == "skewed":
        parts.append(f"The cube roots were of distances from {basis.limit_of(result)}.")
    return [*parts, f"Statements were limited to {range_name(result)}."]


def _shares(result: Analysis) -> str:
    request = result.request
    with_ratio = result.at_cutoff and result.at_cutoff.risk_ratio_interval
    if are_observed(request):
        ratio = ", and the log method's for their ratio" if with_ratio else ""
        return (
            f"Shares were those observed, with Newcombe's (1998) interval for their gap{ratio}; "
            "each holds for one cut-off chosen in advance."
        )
    if not can_tell_shares(request):
        return ""
    steps = steps_of(request)
    middle = f", at the middle of each step of {formats.exact(steps.size)}" if steps else ""
    both = ", taking the outer ends of both fits" * (result.basis == "normal_and_skewed")
    return (
        f"Shares were read from {basis.curves_name(result)}{middle}. Intervals for their gap"
        f"{' and ratio' if with_ratio else ''} come from the same pivots{both}; each holds for one "
        "cut-off chosen in advance, given the curves' shape."
    )


def _ranks(result: Analysis) -> str:
    observed = result.request.observed
    if not (observed and observed.superiority):
        return ""
    return "The probability of superiority was tested as by Brunner and Munzel (2000)."


def _inputs(result: Analysis) -> list[str]:
    request, digits = result.request, formats.Digits(result.request)
    parts = []
    if step := explanations.step_of(request):
        parts += [QUARTILES, f"The outcome's step was taken as {step}."]
    for arm in ARMS:
        if derived := explanations.derived_sd(request.group(arm)):
            parts.append(f"The {arm} group was given {derived}.")
    lowest = 0.0 if result.reach.cut_at_zero else request.options.lowest
    for name, limit in (("lowest", lowest), ("highest", request.options.highest)):
        if limit is not None:
            value = digits.as_entered(limit)
            parts.append(f"The {name} possible value was taken as {value}.")
    return parts


def methods_paragraph(result: Analysis) -> str:
    options = result.request.options
    if result.k is None:
        series = f"Because {estimate.why_none(result)}, {_SERIES}) does not exist."
    else:
        adapted_to = _adapted_to(options, bool(result.request.treatment.quartiles))
        series = _series(options, f"{result.k:,}", adapted_to)
        if result.basis == "distribution_free":
            series += " That estimate assumes normal data, and was not relied on."
    ours = (*_claims(result), _shares(result), _ranks(result))
    return paragraph(_COMPARED, series, _OURS, *ours, *_inputs(result), SOFTWARE)


def references_for(result: Analysis) -> list[Reference]:
    """Every method that the analysis and its report used."""
    request, free = result.request, result.basis == "distribution_free"
    effects = result.effect_sizes
    used = (
        (references.KULINSKAYA_HOAGLIN, True),
        (references.FIELLER, not free),
        (references.PERNG_LITTELL, not free),
        (references.WEERAHANDI, not free),
        (references.WILSON_HILFERTY, result.basis in ("skewed", "normal_and_skewed")),
        (references.WAN, request.treatment.quartiles),
        (references.SHAPIRO_WILK, request.observed and request.options.shape == "unknown"),
        (references.WESTFALL_YOUNG, free),
        (references.NEWCOMBE, are_observed(request)),
        (references.BRUNNER_MUNZEL, request.observed and request.observed.superiority),
        (references.HEDGES, effects),
        (references.WELCH, effects and effects.welch_p is not None),
    )
    return [reference for reference, applies in used if applies]
