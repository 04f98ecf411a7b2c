from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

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


def test_a_question_a_code_and_a_role_are_each_settled_in_place(visit):
    visitor = visit("studies")
    page, table = visitor.page, visitor.page.get_by_role("region", name="Your table")
    visitor.click("Upload")
    visitor.upload("review.csv", TWO_OUTCOMES.encode())
    visitor.sees("Which is meant")
    expect(table).to_contain_text("<b>A</b>")
    found = Axe().run(page, context="[data-testid=stMain]").response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []

    page.get_by_role("button", name="![x](/x)").click()
    expect(page.locator(".said.caution").first).to_contain_text("999 (in row 3) may be a code")
    page.get_by_role("button", name="Treat 999 as missing").click()
    visitor.sees("999 is a code for that")

    table.get_by_label("Role of other").select_option(label="Control size")
    expect(table.get_by_label("Role of n_c")).to_have_value("")
    visitor.click("Swap treatment and control")
    expect(table.locator("thead td.used").last).to_contain_text("Treatment size")
    visitor.click("Undo my choices")
    visitor.sees("Which is meant")


def test_a_paste_past_the_limit_is_turned_away_and_nothing_is_lost(visit):
    visitor = visit()
    visitor.click("Raw values")
    label = "Two columns, copied from a spreadsheet"
    visitor.type(label, "drug,placebo\n1,4\n2,6\n4,5")
    assert visitor.field(label).evaluate(PASTE, 1000)
    assert not visitor.field(label).evaluate(PASTE, 26 * 2**20)
    expect(visitor.page.get_by_role("alert")).to_contain_text("the limit is 20 MB")
    expect(visitor.field(label)).to_have_value("drug,placebo\n1,4\n2,6\n4,5")
    visitor.type(label, "yoga,placebo\n1,4\n2,6\n4,5")
    expect(visitor.chart).to_contain_text("yoga")
    expect(visitor.page.get_by_text("the limit is 20 MB")).to_be_hidden()
