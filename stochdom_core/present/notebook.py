"""A result as a notebook shows it: the answer, and a small table."""

from collections.abc import Iterable
from html import escape

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.present.words import sentences, tables

# With these classes, Jupyter does not typeset what stands between a user's two dollar signs.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


def _row(cells: Iterable[str], tag: str) -> str:
    content = "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{content}</tr>"


def to_html(result: object) -> str:
    assert isinstance(result, Analysis)
    table = tables.estimates(result)
    body = "".join(_row(row, "td") for row in table.rows)
    return (
        f'<div class="{_NO_MATHS}"><p>{escape(sentences.results_text(result))}</p>'
        f"<table><thead>{_row(table.header, 'th')}</thead><tbody>{body}</tbody></table></div>"
    )
