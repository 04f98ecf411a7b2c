"""The time from an edit to the redrawn chart, in Chromium."""

from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import Browser, Page

from tests.hosting import chromium, fresh_server

_EDITS, _WARM_UP = 30, 3
# From the last key press to the first frame in which a curve has moved.
_STOPWATCH = """() => {
  const lines = () => [...document.querySelectorAll('.js-line')];
  const curves = () => lines().map(line => line.getAttribute('d')).join();
  const before = curves();
  let pressed;
  document.onkeydown = event => { pressed = event.timeStamp; };
  window.redrawn = new Promise(done => {
    const look = () => lines().length && curves() != before
      ? done(performance.now() - pressed) : requestAnimationFrame(look);
    look();
  });
}"""


@contextmanager
def _opened(browser: Browser, script: str) -> Iterator[Page]:
    with fresh_server(script) as (address, _):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(address)
        page.locator(".js-line").first.wait_for(state="attached")
        yield page


def _edit(page: Page, number: int, press_enter: bool) -> float:
    page.get_by_role("textbox", name="Treatment mean").select_text()
    page.wait_for_timeout(500)
    page.evaluate(_STOPWATCH)
    page.keyboard.type(str(71 + number % 2 + number / 100) + "\n" * press_enter)
    return float(page.evaluate("window.redrawn")) / 1000


def redraw_seconds() -> dict[str, list[float]]:
    """The median for the calculator, the bare page and the bare form, edited by turns."""
    medians = {}
    with (
        chromium() as browser,
        _opened(browser, "app.py") as app,
        _opened(browser, "benchmarks/bare_page.py") as bare,
        _opened(browser, "benchmarks/bare_form.py") as form,
    ):
        for way, press_enter in (("typing", False), ("Enter", True)):
            times = [
                [_edit(page, i, press_enter) for page in (app, bare, form)] for i in range(_EDITS)
            ]
            medians[way] = [median(each) for each in zip(*times[_WARM_UP:], strict=True)]
    return medians
