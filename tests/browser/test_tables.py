import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.hosting import fresh_server

TWO_OUTCOMES = (
    "study,n_t,n_c,pain_m_t,pain_sd_t,pain_m_c,pain_sd_c,{0} m t,{0} sd t,{0} m c,{0} sd c,other\n"
    "<b>A</b>,40,42,21.5,6.1,26,6.4,1,2,3,4,7\nB,31,30,19.2,5,24.1,7,999,2,3,4,8"
).format("`![x](/x)”")
PASTE = """(field, length) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "1".repeat(length));
    const event = new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true});
    return field.dispatchEvent(event);
}"""


@pytest.fixture
def slow_address():
    with fresh_server("tests/browser/slow_app.py") as (address, _):
        yield address


def shown(page, label):
    return (
        page.get_by_test_id("stSelectbox")
        .filter(has=page.get_by_text(label, exact=True))
        .locator("input")
    )


def test_the_menus_hold_on_a_slow_server_and_the_next_table_starts_afresh(slow_address, visit):
    visitor = visit("studies", at=slow_address)
    page, use = visitor.page, visitor.page.get_by_role("button", name="Use this reading")
    visitor.click("Upload")
    visitor.upload("review.csv", TWO_OUTCOMES.encode())
    visitor.sees("<b>A</b>: treatment, mean 21.5 (SD 6.1), n = 40, against control, mean 26")
    expect(use).to_be_in_viewport()
    found = Axe().run(page, context="[data-testid=stMain]").response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []

    page.get_by_role("button", name="![x](/x)").click()
    page.get_by_role("button", name="Treat 999 as missing").click()
    visitor.sees("999 is a code for that")
    visitor.click("Undo my choices")
    visitor.choose("Control size", "other (L)")
    visitor.click("Swap treatment and control")
    visitor.sees("treatment, mean 26 (SD 6.4), n = 7, against control, mean 21.5")
    expect(shown(page, "Treatment size")).to_have_value("other (L)")
    shown(page, "Better values are").click()
    page.get_by_role("option", name="Lower", exact=True).click()
    use.click()  # before the server has answered
    visitor.sees("Pooled over 2 studies")
    expect(page.get_by_role("radio", name="Lower")).to_be_checked()

    visitor.upload("other.csv", TWO_OUTCOMES.replace("21.5", "20").encode())
    visitor.sees("treatment, mean 20 (SD 6.1), n = 40, against control, mean 26 (SD 6.4), n = 42")
    expect(shown(page, "Treatment size")).to_have_value("n_t (B)")
    expect(shown(page, "Better values are")).to_have_value("Not said")
    expect(page.get_by_role("checkbox", name="Swap treatment and control")).not_to_be_checked()


def test_a_paste_past_the_limit_is_turned_away_and_nothing_is_lost(visit):
    visitor = visit()
    visitor.choose("I have", "Raw values")
    label = "Two columns, copied from a spreadsheet"
    visitor.type(label, "drug,placebo\n1,4\n2,6\n4,5")
    assert visitor.field(label).evaluate(PASTE, 1000)
    assert not visitor.field(label).evaluate(PASTE, 26 * 2**20)
    expect(visitor.page.get_by_role("alert")).to_contain_text("the limit is 20 MB")
    expect(visitor.field(label)).to_have_value("drug,placebo\n1,4\n2,6\n4,5")
    visitor.type(label, "yoga,placebo\n1,4\n2,6\n4,5")
    expect(visitor.chart).to_contain_text("yoga")
    expect(visitor.page.get_by_text("the limit is 20 MB")).to_be_hidden()
