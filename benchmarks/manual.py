"""The tables in docs/calibration.md, which the benchmarks that measure them rewrite."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "calibration.md"


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def replace_table(heading: str, table: str) -> None:
    """Replace the first table under that heading."""
    pattern = rf"(?m)(^#+ {re.escape(heading)}\n(?:[^|#\n].*\n|\n)*)(?:\|.*\n)+"
    page, found = re.subn(pattern, lambda match: match[1] + table, PAGE.read_text(encoding="utf-8"))
    if found != 1:
        raise LookupError(f"{PAGE.name} has {found} tables under “{heading}”.")
    PAGE.write_text(page, encoding="utf-8")
