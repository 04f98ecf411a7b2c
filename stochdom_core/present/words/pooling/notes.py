"""What qualifies a pooled answer. Each line appears only where it changes what to conclude."""

import math

from stochdom_core.estimate.pooling.claims import Row, extent, form_of, leaders
from stochdom_core.estimate.pooling.effects import PERCENTILES
from stochdom_core.estimate.pooling.result import (
    MOST_ROWS_LEFT_OUT,
    MOST_STUDIES_LEFT_OUT,
    Apart,
    Pooled,
)
from stochdom_core.estimate.review import kind_of
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis.basis import LONG_TAILS
from stochdom_core.present.words.choices import joined, quoted, reasons, some_of
from stochdom_core.present.words.formats import counted
from stochdom_core.present.words.pooling import answer

LIMITS = (
    "Each study's two groups must be independent: not paired, before-and-after or clustered. "
    f"{LONG_TAILS} Pooling mends neither bias in the studies nor the absence of unpublished ones."
)
_FEW_STUDIES = 5
_SD_RANGE_OF_ONE_SCALE = 3
_RARE_GAP = 2  # SDs
_MOST_COLUMNS = 3
_MOSTLY_KEPT = 0.75  # of the claimed percentiles; a smaller trim changes no conclusion


def mixed_columns(pooled: Pooled) -> dict[str, list[str]]:
    return dict(list(pooled.review.mixed_columns.items())[:_MOST_COLUMNS])


def _mixed_rows(pooled: Pooled) -> str:
    columns = [f"{quoted(c)} ({some_of(values, 2)})" for c, values in mixed_columns(pooled).items()]
    if not columns:
        return ""
    return (
        f"The rows differ in {joined(columns)}. One pooled answer mixes them all: keep some rows, "
        "or pool them apart."
    )


def _sd(row: Row) -> float:
    return math.hypot(*(reading.scale for reading in row.normal)) / math.sqrt(2)


def _different_scales(pooled: Pooled) -> str:
    if pooled.plan.measure != "md":
        return ""
    sds = [_sd(row) for trial in pooled.read for row in trial]
    named = [column for column in pooled.review.mixed_columns if kind_of(column) == "scale"]
    if max(sds) > _SD_RANGE_OF_ONE_SCALE * min(sds):
        low, high = (formats.significant(each, 2) for each in (min(sds), max(sds)))
        sign = f"The studies' SDs run from {low} to {high}"
    elif named or pooled.turned:
        sign = f"The rows differ in {quoted(named[0]) if named else 'direction'}"
    else:
        return ""
    return (
        f"{sign}, so they may be on different scales. Raw differences can be pooled only on one "
        "scale; otherwise pool in SDs."
    )


def _about_the_model(pooled: Pooled) -> str:
    if pooled.plan.model == "common":
        return (
            "A common effect speaks of these studies only. Where studies truly differ (here I² is "
            f"{formats.percent(pooled.at(50).i2, 0)} at the median), it claims far too much about "
            "any other."
        )
    if pooled.count >= _FEW_STUDIES:
        return ""
    return (
        f"With {pooled.count} studies it is barely known how much studies differ (τ²), so a small "
        "change in one of them can change the answer."
    )


def _hanging(pooled: Pooled) -> str:
    changes = pooled.hangs_on or {}
    overturned = {k: v for k, v in changes.items() if leaders(v) != leaders(pooled.stretches)}
    if not changes:
        return ""
    name, *others = overturned or changes
    what = "The verdict" if overturned else "“Every percentile”"
    return (
        f"{what} hangs on a single study. Without {quoted(name)}, "
        f"{answer.in_brief(changes[name], pooled.labels)}."
        + (f" It also changes without {some_of(others, 4, 'or')}." if others else "")
    )


def _left_out(pooled: Pooled) -> str:
    rows = pooled.left_out
    if not rows:
        return ""
    names = some_of(list(dict.fromkeys(row.name for row in rows)))
    return f"{counted(len(rows), 'row', 'rows')} could not be pooled, from {names}."


def left_out_reasons(pooled: Pooled) -> list[str]:
    return reasons([(row.row, row.name, row.problem) for row in pooled.left_out])


def cautions(pooled: Pooled) -> list[str]:
    """What must stand beside the answer, apart from the warnings on how the table was read."""
    each = (_mixed_rows, _different_scales, _about_the_model, _hanging, _left_out)
    return list(filter(None, (caution(pooled) for caution in each)))


def warnings(result: Pooled | Apart) -> list[str]:
    """For someone who takes only the numbers."""
    if isinstance(result, Pooled):
        return [*filter(None, [_turned(result)]), *cautions(result), *left_out_reasons(result)]
    return [
        f"{quoted(value)}: {line}"
        for value, part in result.parts.items()
        for line in ([part] if isinstance(part, str) else warnings(part))
    ]


def removed_by_skew(pooled: Pooled) -> str:
    shown, kept = pooled.found.normal_stretches, pooled.stretches
    if form_of(shown) == form_of(kept) and extent(kept) >= _MOSTLY_KEPT * extent(shown):
        return ""
    return (
        f"Normal curves alone would show that {answer.in_brief(shown, pooled.labels)}. But some "
        "means lie near a limit of the scale, so the outcome may be skewed, and only what holds "
        "both ways is claimed."
    )


def rests_on(pooled: Pooled) -> str:
    if not pooled.stretches or removed_by_skew(pooled):
        return removed_by_skew(pooled)
    if pooled.basis == "normal":
        return "This assumes that each study's data are normal."
    trimmed = pooled.stretches != pooled.found.normal_stretches
    alone = ", which alone would claim a little more" if trimmed else ""
    return (
        f"This holds for normal and for skewed curves. The gaps come from the normal ones{alone}."
    )


def _unclaimed_band(pooled: Pooled) -> str:
    chance = 1 - pooled.plan.options.confidence_level
    if pooled.found.normal_stretches or all(pooled.at(p).p_value >= chance for p in PERCENTILES):
        return ""
    return (
        "The interval excludes 0 at some percentiles, but neither the medians nor the SDs clearly "
        "differ, and among so many percentiles that happens by chance."
    )


def _new_study(pooled: Pooled) -> str:
    middle = pooled.at(50)
    if middle.prediction is None or not middle.tau2:
        return ""
    low, high = middle.prediction
    either = ", so either group could be ahead there" if low < 0 < high else ""
    return (
        f"At the median, {formats.percent(middle.i2, 0)} of the studies' scatter is beyond chance "
        f"(I²). In a new study the true gap there could be from "
        f"{answer.prediction(middle, pooled)}{either}."
    )


def _sign_change(pooled: Pooled) -> str:
    if pooled.crossing is None or pooled.verdict == "crossing":
        return ""
    return (
        f"The estimate changes sign at about the {answer.ordinal(pooled.crossing)} percentile, but "
        "that is not to be relied on: the true curves may not cross."
    )


def _rows(pooled: Pooled) -> str:
    if pooled.row_count == pooled.count:
        return ""
    return (
        f"The {pooled.row_count:,} rows are {pooled.count:,} studies. Rows that share a name are "
        "averaged, so that each study counts once."
    )


def _quartiles(pooled: Pooled) -> str:
    if not pooled.quartile_rows:
        return ""
    return (
        f"{counted(pooled.quartile_rows, 'row gives', 'rows give')} medians and quartiles. Gaps "
        "from those are approximations, and have less weight."
    )


def _far_apart(pooled: Pooled) -> str:
    def is_far(row: Row) -> bool:
        return abs(row.normal[0].location - row.normal[1].location) > _RARE_GAP * _sd(row)

    rows = zip(pooled.names, pooled.read, strict=True)
    names = [name for name, trial in rows if any(map(is_far, trial))]
    if not names:
        return ""
    return (
        f"In {some_of(names)} the means are more than two SDs apart, which is rare. Check that "
        "standard errors were not entered as SDs."
    )


def _turned(pooled: Pooled) -> str:
    if not pooled.turned:
        return ""
    return (
        f"{counted(pooled.turned, 'row', 'rows')} in which lower is better "
        f"{'was' if pooled.turned == 1 else 'were'} turned to agree with the others, so the "
        "percentiles run from the worst outcomes to the best."
    )


def _steady(pooled: Pooled) -> str:
    if pooled.hangs_on is None and pooled.count > 2:
        return (
            f"Leaving each study out in turn stops at {MOST_STUDIES_LEFT_OUT} studies or "
            f"{MOST_ROWS_LEFT_OUT:,} rows in all, so it was not tried."
        )
    return "The verdict is the same whichever study is left out." if pooled.hangs_on == {} else ""


def notes(pooled: Pooled) -> list[str]:
    on_the_rows = (_turned, _rows, _quartiles, _far_apart)
    on_the_answer = (_unclaimed_band, _new_study, _sign_change, _steady)
    return list(filter(None, (note(pooled) for note in (*on_the_rows, *on_the_answer))))


def about_groups(apart: Apart) -> str:
    return (
        f"Each value of {quoted(apart.column)} is pooled on its own. That their answers differ is "
        "no test that they differ, and the more there are, the likelier a claim by chance."
    )


def results_text(pooled: Pooled) -> str:
    """The answer with all that must travel with it, ready to paste."""
    doubts = (*pooled.review.warnings, *cautions(pooled))
    lines = (*answer.answer_lines(pooled), rests_on(pooled), *doubts, *notes(pooled))
    return " ".join(filter(None, lines))


def user_text(result: Pooled | Apart) -> str:
    """The user's words that the charts and reports print."""
    if isinstance(result, Apart):
        return " ".join([*result.parts, *map(user_text, result.pools.values())])
    chosen = (text for column, values in result.review.kept.items() for text in (column, *values))
    return " ".join([result.labels.text, *result.names, *chosen])
