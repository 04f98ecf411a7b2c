"""What a widget shows is what the answer uses, however slow the server or the line."""

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.hosting import fresh_server

LINK = "?mean_t=55&sd_t=47&n_t=155&mean_c=75&sd_c=64&n_c=156&better=lower&lowest=0&v=3"
DIRECTIONS = {"Not said": None, "Higher": "higher", "Lower": "lower"}


def check_agreement(visitor):
    """The address bar holds what the server analysed."""
    visitor.settle()
    page = visitor.page
    used = dict(parse_qsl(urlsplit(page.url).query))
    radios = {name: page.get_by_role("radio", name=name) for name in DIRECTIONS}
    (shown,) = (DIRECTIONS[name] for name, radio in radios.items() if radio.is_checked())
    assert shown == used.get("better")
    for label, entry in (("Treatment mean", "mean_t"), ("Control SD", "sd_c"), ("Unit", "unit")):
        assert visitor.field(label).input_value() == used.get(entry, "")
    return used


def test_an_impatient_visitor_on_a_busy_server(visit):
    with fresh_server("tests/browser/slow_app.py") as (address, _):
        visitor = visit(LINK, at=address)
        page = visitor.page
        for text in ("Method", "Calculator", "Options"):  # each cuts the last one's run short
            page.get_by_text(text, exact=True).first.click()
        visitor.field("Control SD").fill("-3")  # a message comes and goes
        page.get_by_role("alert").first.wait_for()
        visitor.field("Control SD").fill("65")
        visitor.field("Unit").fill("days")
        page.get_by_text("Options", exact=True).click()
        expect(visitor.answer).to_contain_text("days")
        assert check_agreement(visitor)["better"] == "lower"
        visitor.click("Difference")
        expect(visitor.answer).to_contain_text("Treatment is better")


def test_a_click_that_crosses_the_servers_reply_on_the_way(visit):
    visitor, held, sockets = visit(LINK), None, []

    def relay(socket):
        sockets.append(socket)
        server = socket.connect_to_server()
        server.on_message(lambda reply: socket.send(reply) if held is None else held.append(reply))

    page = visitor.page
    page.route_web_socket("**/stream", relay)
    page.reload()
    expect(visitor.answer).to_contain_text("Treatment is better")
    visitor.settle()

    held = []
    page.get_by_role("button", name="Clear", exact=True).click()
    page.wait_for_timeout(1500)
    cleared = len(held)
    page.get_by_text("Options", exact=True).click()  # sends the entries as they were before Clear
    page.wait_for_timeout(1500)
    for replies in (held[:cleared], held[cleared:]):
        for reply in replies:
            sockets[-1].send(reply)
        page.wait_for_timeout(500)
    held = None
    is_answered = "Treatment is better" in visitor.answer.inner_text()
    assert ("better" in check_agreement(visitor)) == is_answered
