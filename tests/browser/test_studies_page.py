import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.hosting import fresh_server
from tests.read.samples import CLEAN, HEADER, saved_as
from tests.support import ROOT, markup_text, pdf_pages

SLOW_APP = f"""
import runpy, time
import pages.parts
from stochdom_core.estimate.pooling import claims

if not hasattr(claims, "at_full_speed"):
    claims.at_full_speed = claims.read_both_ways
    claims.read_both_ways = lambda *row: time.sleep(0.15) or claims.at_full_speed(*row)
runpy.run_path({str(ROOT / "app.py")!r}, run_name="__main__")
"""
CUT_OFF = """plot => [plot, ...plot.querySelectorAll("td, th, span")].filter(each => {
    const box = each.getBoundingClientRect(), spills = each.scrollWidth > each.clientWidth + 1;
    return box.left < 0 || box.right > innerWidth || (spills && !each.matches(".plot, .axis"));
}).map(each => each.textContent)"""


def table_of(name, mean):
    rows = (f"{name} {i},{mean},9,80,50,9,{80 + i}" for i in range(6))
    return "\n".join([HEADER, *rows]).encode()


@pytest.fixture
def slow_address(tmp_path):
    (script := tmp_path / "slow_app.py").write_text(SLOW_APP, encoding="utf-8")
    with fresh_server(str(script)) as (served, _):
        yield served


def test_on_a_slow_server_the_direction_shown_is_the_one_used(visit, slow_address):
    visitor = visit("studies", at=slow_address)
    directions = visitor.page.get_by_role("radiogroup", name="Which values are better?")

    def shows(direction, verdict):
        for _ in range(2):  # the next click anywhere sends what the browser shows
            expect(directions.get_by_role("radio", name=direction)).to_be_checked(timeout=5000)
            expect(visitor.answer).to_contain_text(f"{verdict} at every", timeout=5000)
            visitor.click("Options")

    visitor.click("Upload")
    visitor.upload("anxiety.csv", table_of("Anxiety", 44))
    visitor.click("Lower")
    shows("Lower", "Treatment is better")
    visitor.upload("height.csv", table_of("Height", 56))
    shows("Not said", "Treatment is higher")

    directions.get_by_text("Lower").click()  # and another click, while the server is still busy
    visitor.page.wait_for_timeout(300)
    visitor.click("Forest plot")
    shows("Lower", "Control is better")


def test_studies_from_a_workbook_to_a_saved_review_and_the_calculator(visit, tmp_path):
    visitor = visit("studies")
    visitor.click("Upload")
    visitor.upload("review.xlsx", saved_as("xlsx", CLEAN, tmp_path, sheets=("Pain", "Sleep")))
    visitor.sees("Several sheets hold data")
    visitor.choose("Sheet", "Sleep")
    visitor.click("Lower")
    visitor.click("Forest plot")
    sheet = openpyxl.load_workbook(io.BytesIO(visitor.download("Results (Excel)")))["Results"]
    assert [cell.value for cell in sheet[3][:4]] == ["Oslo", 1234.5, 16, 110]
    saved = visitor.download("Review (JSON)")
    report = " ".join(pdf_pages(visitor.download("Report (PDF)")))
    assert re.search("Pooled over 2 studies.*review.xlsx.*'Sleep'", report, re.DOTALL)
    assert "Favours Treatment" in markup_text(visitor.download("Figure (SVG)"))
    visitor.page.keyboard.press("Escape")

    visitor.click("Each study")
    expect(visitor.chart).to_contain_text("Umeå")
    visitor.click("Open in the calculator")
    expect(visitor.field("Control size (n)")).to_have_value("1250")
    visitor.click("Many studies")
    visitor.sees("Still using review.xlsx")
    expect(visitor.page.get_by_role("radio", name="Lower")).to_be_checked()
    answer = visitor.answer.text_content()

    visitor.page.reload()
    visitor.click("Saved review")
    visitor.upload("kept.json", saved)
    expect(visitor.answer).to_have_text(answer)
    expect(visitor.page.get_by_role("radio", name="Lower")).to_be_checked()


def test_on_a_phone_nothing_of_the_forest_plot_is_cut_off(visit):
    visitor = visit("studies", viewport={"width": 390, "height": 844})
    visitor.choose("Example", "Stroke units")
    visitor.click("Forest plot")
    plot = visitor.page.locator(".forest")
    expect(plot).to_contain_text("Favours Specialist care")
    assert plot.evaluate(CUT_OFF) == []
    assert plot.locator("tbody .plot").first.bounding_box()["width"] > 130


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
