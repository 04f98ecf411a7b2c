import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pages.parts.router import TITLES
from tests.hosting import fresh_server

PHONE = {"viewport": {"width": 390, "height": 844}}


@pytest.mark.parametrize("name", TITLES)
def test_a_deep_link_works_as_a_servers_first_request(visit, name):
    with fresh_server() as (address, _):
        page = visit(name, at=address).page
        expect(page).to_have_title(f"{TITLES[name]} · stochdom")
        expect(page.get_by_test_id("stTopNavLink")).to_have_text(list(TITLES.values()))


@pytest.mark.parametrize("name", TITLES)
@pytest.mark.parametrize(
    "look", [{}, {"color_scheme": "dark", **PHONE}], ids=["light", "dark phone"]
)
def test_accessible(visit, name, look):
    visitor = visit(name, **look)
    page = visitor.page
    for section in page.locator("summary").all():
        section.click()
        visitor.settle()
    for chart in page.get_by_test_id("stPlotlyChart").all():
        expect(chart.locator(".main-svg").first).to_be_attached()
        assert len(chart.get_attribute("aria-label")) > 40
    page.mouse.move(0, 0)
    found = Axe().run(page, context="[data-testid=stMain]").response["violations"]
    serious = [
        (each["id"], node["html"][:200], node["failureSummary"])
        for each in found
        for node in each["nodes"]
        if each["impact"] in ("serious", "critical")
    ]
    assert serious == []
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_the_calculator_by_keyboard_alone(visit):
    visitor = visit()
    keyboard, page = visitor.page.keyboard, visitor.page

    def tab_to(name, key="Tab"):
        for _ in range(60):
            keyboard.press(key)
            focused = page.evaluate("(e => e.ariaLabel || e.innerText)(document.activeElement)")
            if name in [*filter(None, focused.splitlines())][:2]:  # an icon may come first
                return
        pytest.fail(f"Tab never reaches {name}.")

    tab_to("Treatment SD")
    keyboard.type("13")
    visitor.sees("These data cannot say")
    tab_to("Report")
    keyboard.press("Enter")
    page.get_by_role("button", name="Report (PDF)").wait_for()
    tab_to("Report (PDF)")
    with page.expect_download() as started:
        keyboard.press("Enter")
    assert started.value.suggested_filename == "stochdom-report.pdf"
