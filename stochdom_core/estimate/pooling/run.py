"""One whole pooling of a review, readable top to bottom."""

from collections.abc import Sequence
from dataclasses import replace

from stochdom_core.estimate.pooling import claims
from stochdom_core.estimate.pooling.result import Apart, Plan, Pooled
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.review import Review, by_trial, trial_of
from stochdom_core.groups import InputError
from stochdom_core.request import Better, Options, Request
from stochdom_core.study import Study


def _checked(row: Study, options: Options) -> Study:
    if row.treatment is None or row.control is None:
        return replace(row, problem=row.problem or "The row has no two groups.")
    try:
        Request(row.treatment, row.control, options)
    except InputError as error:
        return replace(row, problem=str(error))
    return row


def _check_count(trials: Sequence[Sequence[Study]], left_out: Sequence[Study]) -> None:
    if len(trials) > 1:
        return
    message = "There is no row that can be pooled."
    if trials:
        rows = len(trials[0])
        shared = f" Its {rows:,} rows share that name, so they count once." if rows > 1 else ""
        name = trial_of(trials[0][0])
        message = f"Pooling takes two studies or more, and “{name}” is the only one.{shared}"
    if left_out:
        first, others = left_out[0], len(left_out) - 1
        also = f", with {others:,} more" if others else ""
        message += f" Row {first.row:,} is left out{also}: {first.problem}"
    raise InputError(message, "studies")


def _directions(rows: Sequence[Study], otherwise: Better | None) -> set[Better | None]:
    found = {row.better or otherwise for row in rows}
    if None in found and len(found) > 1:
        silent = [row for row in rows if not row.better]
        raise InputError(
            f"Some rows say which values are better, and {len(silent):,} of the {len(rows):,} do "
            f"not (the first is row {silent[0].row:,}). Say whether higher or lower is better "
            "in those.",
            "better",
        )
    return found


def pool_review(review: Review, plan: Plan) -> Pooled:
    options, labels = plan.options, plan.labels
    # A pooling takes no k, and reads normally a row that has no skewed reading.
    lenient = replace(options, k=None, shape="normal")
    rows = [_checked(row, lenient) for row in review.rows]
    usable, left_out = [row for row in rows if not row.problem], [r for r in rows if r.problem]
    trials = by_trial(usable)
    _check_count(trials, left_out)

    directions = _directions(usable, labels.better)
    mixed = len(directions) > 1
    read = [
        [
            claims.read_both_ways(row, options, mixed and (row.better or labels.better) == "lower")
            for row in trial
        ]
        for trial in trials
    ]
    return Pooled(
        review=review,
        plan=plan,
        labels=replace(labels, better="higher" if mixed else directions.pop()),
        trials=trials,
        left_out=left_out,
        read=read,
        found=claims.find(read, plan.measure, plan.model, options.confidence_level),
        rows_in_all=len(review.rows),
    )


def pool_apart(review: Review, column: str, plan: Plan, progress: Progress | None = None) -> Apart:
    column = review.column(column)
    groups = review.split(column)
    parts: dict[str, Pooled | str] = {}
    for value, rows in groups.items():
        try:
            parts[value] = replace(pool_review(rows, plan), rows_in_all=len(review.rows))
        except InputError as error:
            if error.field == "better":
                raise
            parts[value] = str(error)
        if progress:
            progress(len(parts), len(groups))
    if not any(isinstance(part, Pooled) for part in parts.values()):
        raise InputError(f"No value of “{column}” has two studies that can be pooled.", "by")
    return Apart(review, column, parts)
