import pytest
from playwright.sync_api import expect

from pages.parts.router import TITLES
from tests.browser.visitor import DESK, PHONE
from tests.hosting import fresh_server


def check_title_and_menu(page, name):
    expect(page).to_have_title(f"{TITLES[name]} · stochdom")
    expect(page.get_by_test_id("stTopNavLink")).to_have_text(list(TITLES.values()))


def test_a_deep_link_works_as_a_servers_first_request(visit):
    """That every other page calls the router too needs no browser, and is tested without."""
    with fresh_server() as (address, _):
        check_title_and_menu(visit("learn", at=address).page, "learn")


@pytest.mark.parametrize("name", TITLES)
def test_accessible_on_a_light_desk_and_a_dark_phone(visit, name):
    visitor = visit(name)
    page = visitor.page
    check_title_and_menu(page, name)
    for section in page.locator("summary").all():
        section.click()
        visitor.settle()
    for chart in page.get_by_test_id("stPlotlyChart").all():
        expect(chart.locator(".main-svg").first).to_be_attached()
        assert len(chart.get_attribute("aria-label")) > 40
    for screen, theme in ((DESK, "light"), (PHONE, "dark")):
        page.set_viewport_size(screen)
        page.emulate_media(color_scheme=theme)
        expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", theme)
        visitor.settle()
        assert visitor.barriers() == []
        assert page.get_by_test_id("stMain").evaluate("it => it.scrollWidth <= it.clientWidth")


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
