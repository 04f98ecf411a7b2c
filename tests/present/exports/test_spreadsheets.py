import io

import openpyxl

from stochdom_core.present.exports.spreadsheets import to_excel


def test_a_name_that_looks_like_the_workbooks_own_markup_stays_text():
    """XlsxWriter before 3.3.5 wrote it as raw XML."""
    book = openpyxl.load_workbook(io.BytesIO(to_excel({"Results": [{"study": "<r>a & b</r>"}]})))
    assert book["Results"]["A2"].value == "<r>a & b</r>"
