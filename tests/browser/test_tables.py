from playwright.sync_api import expect

PASTE = """(field, length) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "1".repeat(length));
    const event = new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true});
    return field.dispatchEvent(event);
}"""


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
