"""A report's blocks as plain data, for the two formats that are laid out by a template."""

from dataclasses import asdict
from typing import Any

from stochdom_core.present.charts.printed import to_picture
from stochdom_core.present.charts.sizes import PAGE
from stochdom_core.present.reports.model import FOOTER, Block, Figure, Report, Text


def _part(block: Block) -> dict[str, Any]:
    if isinstance(block, Text):
        return {"kind": block.style, "text": block.text}
    if isinstance(block, Figure):
        svg = to_picture(block.chart, PAGE, "svg").decode()
        alt = block.chart.description
        return {"kind": "figure", "svg": svg, "alt": alt, "caption": block.caption}
    return {"kind": "table", **asdict(block)}


def to_parts(report: Report) -> dict[str, Any]:
    blocks = list(map(_part, report.blocks))
    return {"title": report.title, "subtitle": report.subtitle, "footer": FOOTER, "blocks": blocks}
