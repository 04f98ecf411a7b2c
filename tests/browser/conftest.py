from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import DESK, Visitor
from tests.hosting import chromium, fresh_server

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def address():
    with fresh_server() as (served, _):
        yield served


@pytest.fixture(scope="session")
def slow_address():
    """Its tests are in the xdist group "slow server", so that only one is started."""
    with fresh_server("tests/browser/slow_app.py") as (served, _):
        yield served


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def tab(browser):
    """Shared, because a new tab spends seconds on compiling Streamlit's and Plotly's scripts."""
    return browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()


@pytest.fixture
def own_tab(browser):
    """With a touch screen, and for changes to a tab that cannot be undone."""
    with browser.new_context(has_touch=True) as context:
        yield context.new_page()


@pytest.fixture
def visit(tab, address):
    """Start a visit, which ends the last. It must show no traceback, and ask no other host."""

    def leave(visitor):
        tracebacks = visitor.page.get_by_test_id("stException").count()
        visitor.leave_for(f"{address}/_stcore/health")
        assert (tracebacks, visitor.elsewhere) == (0, [])

    def arrive(path="", at=address, screen=DESK, page=tab):
        current.close()
        page.set_viewport_size(screen)
        page.emulate_media(color_scheme="light")
        visitor = Visitor(page, at)
        current.callback(leave, visitor)
        visitor.open(path)
        return visitor

    with ExitStack() as current:
        yield arrive
