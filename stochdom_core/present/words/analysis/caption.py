"""A caption for the main chart that can stand alone."""

from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS
from stochdom_core.present.words.analysis import estimate
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.terms import comparative, level_of, named, range_name


def _curves(result: Analysis) -> str:
    request, labels = result.request, result.request.labels
    only_points = result.basis == "distribution_free" and not result.raw_values
    looks = ("filled", "hollow") if only_points else ("solid", "dashed")
    groups = " and ".join(
        f"{named(arm, labels)} ({look}; n = {request.group(arm).n:,})"
        for arm, look in zip(ARMS, looks, strict=True)
    )
    source = "medians and quartiles" if request.treatment.quartiles else "means and SDs"
    how = {
        "distribution_free": "as observed" + " at the cut-offs that were saved" * only_points,
        "skewed": f"from skewed curves fitted to the {source}",
    }.get(result.basis, f"from normal curves fitted to the {source}")
    logs = " of the logs" * (request.options.log_scale and result.basis == "normal")
    outcome = f" of {isolated(labels.outcome)}" if labels.outcome else ""
    return f"The share above each cut-off{outcome} with {groups}, {how}{logs}."


def _crossing(result: Analysis) -> str:
    if result.bootstrap is None:
        return ""
    interval = f"its {level_of(result)} bootstrap interval"
    if estimate.stands_out(result):
        return f"The diamond is the estimated crossing (Âₖ), and the shaded band {interval}."
    return (
        f"Above the curves are the estimated crossing (Âₖ) and {interval}, which do not show that "
        "the curves cross there."
    )


def caption(result: Analysis) -> str:
    both = ", for normal and for skewed curves alike" * (result.basis == "normal_and_skewed")
    strip = (
        f"The strip spans {range_name(result)}, and shows where one group is "
        f"{comparative(result.request.labels)} at the {level_of(result)} level{both}."
    )
    return " ".join(filter(None, (_curves(result), _crossing(result), strip)))
