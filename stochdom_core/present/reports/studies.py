"""The report on many studies."""

from stochdom_core.estimate.batch import Batch
from stochdom_core.present.charts.forest import forest_axis, forest_chart, pages_of
from stochdom_core.present.reports.model import Block, Figure, Report, Text
from stochdom_core.present.words import explanations, formats, methods, studies

MOST_LISTED = 1000
_LINES_A_PAGE = 34


def studies_report(batch: Batch, notes: list[str], standardized: bool) -> Report:
    listed = batch.outcomes[:MOST_LISTED]
    first, *rest = studies.summary(batch)
    blocks: list[Block] = [Text(first, "answer"), *map(Text, rest)]
    if len(listed) < len(batch.outcomes):
        cut = (
            f"Only the first {MOST_LISTED:,} rows are drawn and listed; the CSV file has them all."
        )
        blocks.append(Text(cut, "caution"))
    if batch.results:
        x = forest_axis(batch.results, standardized)
        caption = (
            "Each strip spans one study's reach. A diamond alone is no evidence of a crossing."
        )
        pages = pages_of(listed, _LINES_A_PAGE)
        blocks += [Figure(forest_chart(page, x, standardized), caption) for page in pages]
    blocks += [
        Text("The studies", "heading"),
        studies.to_table(listed),
        Text("How the table was read", "heading"),
        *(Text(note, "item") for note in notes),
        Text("Methods", "heading"),
        Text(studies.methods(batch)),
        Text(explanations.LIMITS),
        Text(methods.PAPER, "small"),
    ]
    labels, level = batch.labels, formats.level(batch.options.confidence_level)
    subtitle = f"{labels.treatment_name} against {labels.control_name}, at the {level} level."
    return Report("Where the survival curves cross, study by study", subtitle, blocks)
