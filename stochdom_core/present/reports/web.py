"""A report as one self-contained HTML file."""

import base64
from pathlib import Path

import jinja2

from stochdom_core.present.reports.model import Report
from stochdom_core.present.reports.parts import to_parts


def to_html(report: Report) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True
    )
    environment.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
    return environment.get_template("report.html").render(to_parts(report)).encode()
