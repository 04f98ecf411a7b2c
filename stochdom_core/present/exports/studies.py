"""The files that hold a review's results."""

from collections.abc import Iterable
from functools import partial

from stochdom_core.estimate.batch import Batch
from stochdom_core.estimate.pooling.result import Apart, Pooled, pools_of
from stochdom_core.present.charts.drawing.sizes import PAGE
from stochdom_core.present.charts.review.pooled_gap import gap_chart
from stochdom_core.present.exports import pooling
from stochdom_core.present.exports.downloads import Download, figures, reports
from stochdom_core.present.exports.spreadsheets import Rows, to_csv, to_excel
from stochdom_core.present.reports.pooling import pooled_report
from stochdom_core.present.reports.studies import studies_report
from stochdom_core.present.words import studies
from stochdom_core.present.words.pooling import methods, notes


def _about(lines: Iterable[str]) -> Rows:
    return ({"about": line} for line in lines)


def _rows_file(batch: Batch) -> Download:
    return Download("results", "csv", lambda: to_csv(studies.to_records(batch)))


def for_batch(batch: Batch, standardized: bool = True) -> list[Download]:
    def workbook() -> bytes:
        review = batch.review
        about = (*studies.summary(batch), *review.warnings, studies.methods(batch), *review.notes)
        return to_excel({"Results": studies.to_records(batch), "About": _about(about)})

    return [
        *reports(partial(studies_report, batch, standardized)),
        _rows_file(batch),
        Download("results", "xlsx", workbook),
    ]


def _pooled_workbook(result: Pooled | Apart, batch: Batch | None) -> bytes:
    pools = pools_of(result)
    about = [*map(notes.results_text, pools), methods.methods_paragraph(*pools)]
    sheets: dict[str, Rows] = {
        "Pooled": pooling.to_records(result),
        "Studies": pooling.study_records(result),
        "Rows": pooling.row_records(result),
    }
    if batch:
        sheets["Results"] = studies.to_records(batch)
        about += [*studies.summary(batch), studies.methods(batch)]
    return to_excel(sheets | {"About": _about([*about, *result.review.notes])})


def pooled_documents(
    result: Pooled | Apart, batch: Batch | None = None, standardized: bool = True
) -> list[Download]:
    """With a batch, they hold each row's own analysis too."""
    return [
        *reports(partial(pooled_report, result, batch, standardized)),
        Download("results", "xlsx", partial(_pooled_workbook, result, batch)),
        *([_rows_file(batch)] if batch else []),
    ]


def pooled_numbers(result: Pooled | Apart) -> list[Download]:
    return [
        Download("pooled", "csv", lambda: to_csv(pooling.to_records(result))),
        Download("pooled", "json", lambda: pooling.to_json(result).encode()),
    ]


def for_pool(result: Pooled | Apart) -> list[Download]:
    """A picture holds one pooling, so several have none."""
    pictures = figures(partial(gap_chart, result), PAGE) if isinstance(result, Pooled) else []
    return [*pooled_documents(result), *pooled_numbers(result), *pictures]
