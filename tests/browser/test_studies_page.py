import io

import openpyxl
from playwright.sync_api import expect

from tests.read.samples import CLEAN, saved_as
from tests.support import markup_text, pdf_pages


def test_studies_from_a_workbook_to_the_calculator(visit, tmp_path):
    visitor = visit("studies")
    visitor.click("Upload")
    visitor.upload("review.xlsx", saved_as("xlsx", CLEAN, tmp_path, sheets=("Pain", "Sleep")))
    visitor.sees("Several sheets hold data")
    visitor.choose("Sheet", "Sleep")
    visitor.click("Strips")
    expect(visitor.chart).to_contain_text("Umeå")
    visitor.click("Download")
    sheet = openpyxl.load_workbook(io.BytesIO(visitor.download("Results (Excel)")))["Results"]
    assert [cell.value for cell in sheet[3][:4]] == ["Oslo", 1234.5, 16, 110]
    assert "Pooled over 2 studies" in pdf_pages(visitor.download("Report (PDF)"))[0]
    assert "Umeå" in markup_text(visitor.download("Figure (SVG)"))
    visitor.page.keyboard.press("Escape")
    visitor.click("Open in the calculator")
    expect(visitor.field("Control size (n)")).to_have_value("1250")
    visitor.click("Many studies")
    visitor.sees("Still using review.xlsx")
    expect(visitor.answer).to_contain_text("Pooled over 2 studies")


def test_an_edited_table_is_kept(visit):
    visitor = visit("studies")
    visitor.click("Edit")
    visitor.click("Start from the template")
    visitor.sees("Of 1 study, 1 shows a crossing")
    visitor.page.locator(".dvn-scroller").first.dblclick(position={"x": 80, "y": 50})
    visitor.page.locator("#portal textarea").fill("My trial")
    visitor.page.keyboard.press("Enter")
    expect(visitor.chart).to_contain_text("My trial")
    visitor.click("Learn")
    visitor.click("Many studies")
    expect(visitor.chart).to_contain_text("My trial")
