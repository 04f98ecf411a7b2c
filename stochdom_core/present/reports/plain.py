"""A report as plain text, for the terminal. Lines are left for the terminal to wrap."""

from stochdom_core.present.reports.model import Report, Text
from stochdom_core.present.words.text_table import TextTable

_MARKS = {"caution": "\nCaution: ", "item": "- ", "small": "", "code": ""}


def _aligned(table: TextTable) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def to_text(report: Report) -> str:
    lines = list(filter(None, (report.title, report.subtitle)))
    for block in report.blocks:
        if isinstance(block, TextTable):
            lines.append(_aligned(block))
        elif isinstance(block, Text):
            lines.append(_MARKS.get(block.style, "\n") + block.text)
    return "\n".join(lines) + "\n"
