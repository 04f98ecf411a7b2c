import pytest
from playwright.sync_api import expect

from tests.browser.visitor import Visitor
from tests.hosting import chromium, fresh_server

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def address():
    with fresh_server() as (served, _):
        yield served


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, request):
    """Open a page. Afterwards it must show no traceback, and have asked no other host."""
    visitors = []

    def open_page(path="", at=None, **settings):
        settings = {"viewport": {"width": 1366, "height": 768}} | settings
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], **settings)
        visitors.append(Visitor(context.new_page(), at or request.getfixturevalue("address"), path))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        tracebacks = visitor.page.get_by_test_id("stException").count()
        visitor.page.context.close()
        assert (tracebacks, visitor.elsewhere) == (0, [])
