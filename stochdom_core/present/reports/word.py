"""A report as a Word document, with real headings, lists and tables."""

import io
from dataclasses import replace
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from stochdom_core.present.charts.model import text_width
from stochdom_core.present.charts.printed import to_picture
from stochdom_core.present.charts.sizes import PAGE
from stochdom_core.present.reports.model import FOOTER, Figure, Report, Text
from stochdom_core.present.words.tables import Table

_WIDTH_CM = 17
_KEPT_WHOLE = 6  # a table of up to so many rows stays on one page
# For each kind of text: Word's style, its size against the body's, and the points before and after.
_STYLES = {
    "body": ("Normal", 1, 0, 4),
    "title": ("Title", 1.5, 0, 4),
    "heading": ("Heading 1", 1.15, 8, 3),
    "answer": ("Answer", 1.1, 2, 5),
    "caution": ("Caution", 1, 0, 4),
    "item": ("List Bullet", 1, 0, 2),
    "small": ("Small Text", 0.9, 0, 4),
    "code": ("Code", 0.8, 0, 0),
    "cell": ("Table Text", 0.92, 1, 1),
}


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _body_size(report: Report) -> float:
    """Word cannot be asked for its page count, so wordier reports get smaller type."""
    texts = [report.title, report.subtitle]
    for block in report.blocks:
        if isinstance(block, Text):
            texts.append(block.text)
        elif isinstance(block, Table):
            texts += (cell for row in block.rows for cell in row)
    length = text_width(" ".join(texts).replace("\n", " ")) if report.most_pages else 0
    return 9.5 if length < 4800 else 8.5 if length < 6400 else 7.5 if length < 8500 else 6.5


def _set_up(document: Any, size: float) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Cm(21), Cm(29.7)
    section.left_margin = section.right_margin = Cm((21 - _WIDTH_CM) / 2)
    section.top_margin = section.bottom_margin = Cm(1.7)
    section.footer_distance = Cm(0.9)
    for name, scale, before, after in _STYLES.values():
        if name not in document.styles:
            added = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            added.base_style = document.styles["Normal"]
        style = document.styles[name]
        style.element.get_or_add_rPr()._remove_rFonts()  # the theme's font would win
        style.font.name = "Courier New" if name == "Code" else "Times New Roman"
        style.font.size, style.font.color.rgb = Pt(round(2 * size * scale) / 2), RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    document.styles["Answer"].font.bold = True
    section.footer.paragraphs[0].text = FOOTER
    section.footer.paragraphs[0].style = "Small Text"


def _add_table(document: Any, table: Table) -> None:
    drawn = document.add_table(0, len(table.header), "Table Grid")
    drawn.autofit = False
    for column, width in zip(drawn.columns, table.widths, strict=True):
        column.width = Cm(_WIDTH_CM * width / sum(table.widths))
    cell_style = document.styles["Table Text"].style_id
    for number, texts in enumerate([table.header, *table.rows]):
        row = drawn.add_row()
        row._tr.get_or_add_trPr().append(_element("w:cantSplit" if number else "w:tblHeader"))
        for cell, text in zip(row.cells, texts, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = cell_style  # by name, each cell would search the styles
            paragraph.add_run(text).bold = number == 0
            if number == 0 or number < len(table.rows) <= _KEPT_WHOLE:
                paragraph.paragraph_format.keep_with_next = True


def _add_figure(document: Any, figure: Figure) -> None:
    picture = io.BytesIO(to_picture(figure.chart, replace(PAGE, height=2.5), "png"))
    shape = document.add_picture(picture, width=Cm(_WIDTH_CM))
    shape._inline.docPr.set("descr", figure.chart.description)
    document.add_paragraph(figure.caption, "Small Text")


def to_word(report: Report) -> bytes:
    document = docx.Document()
    _set_up(document, _body_size(report))
    about = document.core_properties
    about.title, about.author, about.comments = report.title[:255], "", FOOTER
    document.add_paragraph(report.title, "Title")
    document.add_paragraph(report.subtitle)
    for block in report.blocks:
        if isinstance(block, Table):
            _add_table(document, block)
        elif isinstance(block, Figure):
            _add_figure(document, block)
        else:
            paragraph = document.add_paragraph(style=_STYLES[block.style][0])
            if block.style == "caution":
                paragraph.add_run("Caution. ").bold = True
            paragraph.add_run(block.text)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()
