"""The report on a pooled review, or on several that were pooled apart."""

from collections.abc import Iterator

from stochdom_core.estimate.batch import Batch
from stochdom_core.estimate.pooling.result import Apart, Pooled, pools_of
from stochdom_core.present.charts.review.forest import forest_pages, pooled_forest
from stochdom_core.present.charts.review.pooled_gap import gap_chart
from stochdom_core.present.reports import studies
from stochdom_core.present.reports.model import Block, Figure, Report, Text
from stochdom_core.present.words import studies as words_on_rows
from stochdom_core.present.words.choices import compared, quoted
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.pooling import answer, methods, notes, tables

MOST_GROUPS, MOST_FOREST_PAGES = 20, 5


def _answer(pooled: Pooled) -> list[Block]:
    return [
        *(Text(line, "answer") for line in answer.headline(pooled)),
        Text(answer.how_much(pooled)),
        Text(notes.rests_on(pooled)),
        *(Text(each, "caution") for each in notes.cautions(pooled)),
    ]


def _details(pooled: Pooled) -> list[Block]:
    return [tables.estimates(pooled), *(Text(line, "item") for line in notes.notes(pooled))]


def _left_out(pooled: Pooled) -> list[Block]:
    reasons = [Text(line, "item") for line in notes.left_out_reasons(pooled)]
    return [Text("These rows were not pooled:"), *reasons] if reasons else []


def _gap_figure(pooled: Pooled) -> Figure:
    outcome = isolated(pooled.labels.outcome)
    caption = (
        f"The gap between the groups' percentiles{outcome and f' of {outcome}'}, "
        f"pooled over {pooled.count:,} studies. {answer.gap_meaning(pooled)} The shaded interval "
        "holds for one percentile chosen in advance; the strip beneath shows what may be claimed. "
    )
    return Figure(gap_chart(pooled), caption + answer.what_it_is_about(pooled))


def _forests(pooled: Pooled) -> Iterator[Block]:
    pages = forest_pages(pooled)
    if len(pages) > MOST_FOREST_PAGES:
        yield Text("There are too many studies for forest plots here; the Excel file has them all.")
        return
    for percentile in (50, None):
        charts = (pooled_forest(pooled, percentile, page) for page in pages)
        yield from (Figure(chart, chart.description) for chart in charts)


def _overview(result: Pooled | Apart) -> list[Block]:
    if isinstance(result, Pooled):
        return []
    return [tables.groups(result), Text(notes.about_groups(result))]


def _heading(result: Pooled | Apart, pooled: Pooled) -> list[Block]:
    if isinstance(result, Pooled):
        return []
    (value,) = pooled.review.kept[result.column]
    return [Text(f"Where {quoted(result.column)} is {quoted(value)}", "heading")]


def _report(result: Pooled | Apart, blocks: list[Block]) -> Report:
    first = pools_of(result)[0]
    model = methods.MODEL_NAMES[first.plan.model].lower()
    return Report(
        first.labels.title or "The review, pooled at each percentile",
        f"{compared(first.labels)}; {model}, at the {answer.level_of(first)} level.",
        [block for block in blocks if block != Text("")],
    )


def short_report(result: Pooled | Apart) -> Report:
    """For the terminal."""
    blocks = _overview(result)
    for pooled in pools_of(result):
        blocks += [*_heading(result, pooled), *_answer(pooled), *_details(pooled)]
        blocks += _left_out(pooled)
    return _report(result, [*blocks, Text(answer.what_it_is_about(pools_of(result)[0]))])


def pooled_report(
    result: Pooled | Apart, batch: Batch | None = None, standardized: bool = True
) -> Report:
    """With a batch, each row's own analysis follows the pooled answer."""
    pools, warnings = pools_of(result), [Text(each, "caution") for each in result.review.warnings]
    blocks = _overview(result)
    if isinstance(result, Apart):
        blocks, warnings = [*warnings, *blocks], []
    if len(pools) > MOST_GROUPS:
        cut = f"Only the first {MOST_GROUPS} are reported in full; the Excel file has them all."
        blocks.append(Text(cut, "caution"))
    for pooled in pools[:MOST_GROUPS]:
        blocks += [*_heading(result, pooled), *_answer(pooled), *warnings, _gap_figure(pooled)]
        blocks += [*_details(pooled), *_forests(pooled), *_left_out(pooled)]
    paragraphs, works = [methods.methods_paragraph(*pools)], methods.references_for(*pools)
    if batch:
        blocks += [Text("Study by study", "heading"), Text(" ".join(words_on_rows.summary(batch)))]
        blocks += studies.findings(batch, standardized)
        paragraphs.append(words_on_rows.methods(batch))
        works += words_on_rows.references_for(batch)
    blocks += [
        *studies.reading(result.review),
        Text("Methods", "heading"),
        *map(Text, [*paragraphs, notes.LIMITS]),
        Text("References", "heading"),
        *(Text(each.text, "small") for each in dict.fromkeys(works)),
        Text("To reproduce the pooling", "heading"),
        *(Text(methods.python_call(pooled), "code") for pooled in pools[:MOST_GROUPS]),
    ]
    return _report(result, blocks)
