"""What a report holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from stochdom_core.present.charts.model import Chart
from stochdom_core.present.words.analysis.tables import Table
from stochdom_core.version import __version__

# “new_page” is a heading that starts a page.
Style = Literal["heading", "new_page", "answer", "caution", "body", "item", "small", "code"]

FOOTER = f"Made with stochdom {__version__}"


@dataclass(frozen=True)
class Text:
    text: str
    style: Style = "body"


@dataclass(frozen=True)
class Figure:
    chart: Chart
    caption: str = ""


Block = Text | Table | Figure


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    blocks: Sequence[Block]
