"""The files that hold a review's results."""

from functools import partial

from stochdom_core.estimate.batch import Batch
from stochdom_core.present.exports.downloads import Download, reports
from stochdom_core.present.exports.spreadsheets import to_csv, to_excel
from stochdom_core.present.reports.studies import studies_report
from stochdom_core.present.words import studies


def for_studies(batch: Batch, notes: list[str], standardized: bool) -> list[Download]:
    def workbook() -> bytes:
        about = (
            {"about": line} for line in (*studies.summary(batch), studies.methods(batch), *notes)
        )
        return to_excel({"Results": studies.to_records(batch), "About": about})

    return [
        Download("results", "csv", lambda: to_csv(studies.to_records(batch))),
        Download("results", "xlsx", workbook),
        *reports(partial(studies_report, batch, notes, standardized)),
    ]
