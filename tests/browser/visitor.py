"""What a person does on a page."""

from playwright.sync_api import expect


class Visitor:
    def __init__(self, page, address, path):
        self.page, self.elsewhere = page, []
        own = (address, "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(own) or self.elsewhere.append(r.url))
        page.goto(f"{address}/{path}")
        self.answer = page.locator(".said.answer")
        self.chart = page.locator(".js-plotly-plot").first
        page.locator("h1").wait_for()
        self.settle()

    def settle(self):
        self.page.wait_for_timeout(400)
        self.page.wait_for_selector("[data-test-script-state=notRunning]", timeout=60_000)
        # A widget's code loads on first use, and a placeholder stands for it until then.
        expect(self.page.get_by_test_id("stSkeleton")).to_have_count(0, timeout=60_000)

    def field(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).blur()
        self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).first.click()
        self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def upload(self, name, data):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator("input[type=file]").set_input_files(file)
        self.settle()

    def download(self, label):
        """From its menu, which is opened if need be."""
        button = self.page.get_by_role("button", name=label)
        if not button.is_visible():
            self.page.keyboard.press("Escape")
            self.click(next((m for m in ("Report", "Figure") if label.startswith(m)), "Save"))
        with self.page.expect_download(timeout=60_000) as started:
            button.click()
        return started.value.path().read_bytes()

    def sees(self, text):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text)
