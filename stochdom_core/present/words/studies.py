"""Many studies in words and rows."""

from collections import Counter
from collections.abc import Iterator, Sequence

from stochdom_core.estimate.batch import Batch, Outcome
from stochdom_core.groups import ARMS
from stochdom_core.present.exports import records
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import formats, sentences
from stochdom_core.present.words.formats import Digits, counted
from stochdom_core.present.words.methods import procedure
from stochdom_core.present.words.tables import Table
from stochdom_core.read.typed.analysis_form import to_entries
from stochdom_core.request import MAX_NAME_LENGTH

_MOST_PROBLEMS = 200
_CAUTION_NAMES = {
    "not_normal": "far from normal",
    "likely_skew": "likely skew",
    "sd_rounding": "SDs may differ by rounding",
    "standard_errors": "standard errors as SDs?",
    "small_group": "a group under 10",
    "sd_order_uncertain": "SD order uncertain",
    "series_cut_short": "series cut short",
    "far_crossing": "crossing far out",
}


def summary(batch: Batch) -> list[str]:
    results, verdicts = batch.results, batch.verdicts
    unread = len(batch.outcomes) - len(results)
    left_out = [f"{counted(unread, 'row', 'rows')} could not be analysed."] if unread else []
    if not results:
        return left_out
    findings = Counter(sentences.finding(each) for each in results if each.verdict == "one_group")
    split = ", ".join(f"{text}: {count:,}" for text, count in findings.most_common())
    expected, seldom = batch.chance_crossings()
    lines = [
        f"Of {counted(len(results), 'study', 'studies')}, "
        f"{counted(verdicts['crossing'], 'shows', 'show')} a crossing, "
        f"{counted(verdicts['one_group'], 'favours', 'favour')} one group on a stretch of cut-offs"
        f"{f' ({split})' if split else ''}, and "
        f"{counted(verdicts['cannot_tell'], 'singles', 'single')} out no cut-off.",
        f"If no curves truly crossed, chance alone could give up to about "
        f"{formats.significant(expected, 2)} crossings on average, and seldom more than "
        f"{seldom:,}, among independent studies with normal data.",
    ]
    doubtful = sum(
        r.verdict == "crossing" and bool(sentences.headline_cautions(r)) for r in results
    )
    if doubtful:
        lines.append(f"Skew or rounded SDs could explain {doubtful:,} of the crossings shown.")
    if cut := sum(result.reach.cut_at_zero for result in results):
        lines.append(
            f"For {counted(cut, 'study', 'studies')} with positive means, 0 is taken as the lowest "
            "possible value."
        )
    return lines + left_out


def methods(batch: Batch) -> str:
    k = "min(n₂ − 2, 500)" if batch.options.k is None else f"{batch.options.k:,}"
    return f"Each study was analysed on its own. {procedure(batch.options, k)}"


def to_records(batch: Batch) -> Iterator[Record]:
    blank = dict.fromkeys((*records.INPUT_COLUMNS, *records.RESULT_COLUMNS))
    for outcome in batch.outcomes:
        values = records.to_record(outcome.result) if outcome.result else blank
        study = outcome.study
        yield {"study": study.name, **values, "row": study.row, "problem": outcome.problem}


def _claims(outcome: Outcome) -> str:
    result = outcome.result
    if result is None:
        return outcome.problem
    labels, digits = result.request.labels, Digits(result.request)
    return "; ".join(
        f"{labels.name(sentences.favoured(each.higher, labels))} {sentences.comparative(labels)} "
        f"from {digits.inward(each.low, each.high)}"
        for each in result.stretches
    )


def to_readable(outcome: Outcome) -> Record:
    """A row for reading on screen. Numbers stay numbers, so that they sort."""
    result, study = outcome.result, outcome.study
    row: Record = {
        "Row": study.row,
        "Study": study.name,
        "Finding": sentences.finding(result) if result else "Not analysed",
        "Details": _claims(outcome),
    }
    if result is None:
        return row
    digits, drawn = Digits(result.request), result.bootstrap
    row |= {
        "Âₖ": None if result.estimate is None else digits.rounded(result.estimate),
        "Âₖ is": "; ".join(sentences.doubts(result)) if drawn else "absent: equal SDs",
        "Bootstrap interval": digits.interval(drawn.low, drawn.high) if drawn else "",
        "Confidence set": digits.pieces(result.confidence_set),
        "Hedges' g": round(result.effect_sizes.hedges_g, 2) if result.effect_sizes else None,
        "Cautions": "; ".join(_CAUTION_NAMES[caution.code] for caution in result.cautions),
    }
    for arm in ARMS:
        group = result.request.group(arm)
        values = f"{formats.exact(group.mean)} ({formats.exact(group.sd)}), {group.n:,}"
        row[f"{arm.capitalize()} mean (SD), n"] = values
    return row


def to_table(outcomes: Sequence[Outcome]) -> Table:
    """For reports."""
    rows: list[tuple[str, ...]] = []
    for outcome in outcomes:
        row, result = to_readable(outcome), outcome.result
        estimate = str(row.get("Âₖ is", ""))
        if result and result.estimate is not None:
            value = f"{Digits(result.request)(result.estimate)} ({row['Bootstrap interval']})"
            estimate = f"{value}, {estimate}" if estimate else value
        inputs = " against ".join(str(row[key]) for key in row if key.endswith("(SD), n"))
        finding = row["Finding"] if not result or result.verdict != "one_group" else ""
        said = ": ".join(str(part) for part in (finding, row["Details"]) if part)
        cautions = [c.code for c in result.cautions if c.in_headline] if result else []
        said += "".join(f" ({_CAUTION_NAMES[code]})" for code in cautions)
        name = f"{outcome.study.name} (row {outcome.study.row})"
        rows.append((name, inputs, said, estimate, str(row.get("Confidence set", ""))))
    header = ("Study", "Mean (SD), n", "Finding", "Âₖ (bootstrap interval)", "Confidence set")
    return Table(header, rows, (4, 4, 6, 4, 3))


def user_text(batch: Batch) -> str:
    return " ".join([batch.labels.text, *(outcome.study.name for outcome in batch.outcomes)])


def problems(batch: Batch) -> list[str]:
    bad = [outcome for outcome in batch.outcomes if outcome.problem]
    lines = [f"Row {o.study.row:,}, {o.study.name}: {o.problem}" for o in bad[:_MOST_PROBLEMS]]
    return lines + (["The table lists the rest."] if len(bad) > _MOST_PROBLEMS else [])


def calculator_entries(outcome: Outcome) -> dict[str, str]:
    """Empty for a row that was not analysed."""
    if outcome.result is None:
        return {}
    title = f"Outcome in {outcome.study.name}"[:MAX_NAME_LENGTH]
    return to_entries(outcome.result.request) | {"outcome": title}
