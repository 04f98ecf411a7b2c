import csv
import io
import json
import re
from urllib.parse import urlencode

from PIL import Image
from playwright.sync_api import expect

from tests.read.samples import saved_as
from tests.support import AWKWARD_NAMES, markup_text, pdf_pages, squeezed, word_text

STROKE = {"mean_t": 19, "sd_t": 7, "n_t": 57, "mean_c": 18, "sd_c": 4, "n_c": 52}


def link(**more):
    return "?" + urlencode(STROKE | more | {"v": 1})


def test_the_first_screen_holds_inputs_answer_and_chart(visit):
    visitor = visit()
    name = visitor.page.get_by_role("heading", name="stochdom")
    download = visitor.page.get_by_role("button", name="Download")
    for part in (name, visitor.field("Control size (n)"), visitor.answer, visitor.chart, download):
        expect(part).to_be_in_viewport(ratio=1)
    expect(visitor.answer).to_contain_text("93 in 100")
    expect(visit(viewport={"width": 390, "height": 664}).answer).to_be_in_viewport(ratio=1)


def test_a_click_on_the_chart_sets_the_cutoff(visit):
    visitor = visit()
    for cutoff, share in (("60", "93.3%"), ("80", "15.9%")):
        tick = visitor.chart.locator(".xtick", has_text=cutoff).bounding_box()
        place = tick["x"] + tick["width"] / 2, tick["y"] - 120
        visitor.page.mouse.move(*place)
        expect(visitor.page.locator(".hoverlayer")).to_contain_text(f"Above {cutoff}")
        visitor.page.mouse.click(*place)
        expect(visitor.field("A cut-off of your own")).to_have_value(cutoff)
        visitor.sees(f"cut-off of {cutoff} points, {share} are above it")
        expect(visitor.chart).to_contain_text(f"Chosen cut-off, {cutoff}")
        visitor.settle()


def test_an_open_question_leads_to_a_plan_with_its_numbers(visit):
    visitor = visit()
    visitor.choose("Example", "Cannot tell: stroke care")
    visitor.click("Plan a study that could tell")
    expect(visitor.page).to_have_url(re.compile("planning.*sd_t=45"))


def test_typing_changes_the_sentence_and_the_chart(visit):
    visitor = visit()
    expect(visitor.chart).to_contain_text("Âₖ = 75.1")
    visitor.field("Treatment mean").fill("")
    visitor.field("Treatment mean").press_sequentially("73,5")  # no Enter, and no Run button
    expect(visitor.answer).to_contain_text("cross at about 78.9")  # the plug-in is 79.1
    expect(visitor.chart).to_contain_text("Âₖ = 78.9")
    visitor.chart.hover()
    expect(visitor.page.locator(".hoverlayer")).to_contain_text(
        re.compile("Treatment: .*%Control: .*%")
    )
    visitor.type("Treatment SD", "eight")
    expect(visitor.page.get_by_role("alert")).to_contain_text("“eight” is not a number")
    expect(visitor.chart).to_have_count(0)


def test_a_pasted_pair_fills_both_fields(visit):
    visitor = visit()
    visitor.field("Treatment mean").fill("71.5 (7.1)")
    expect(visitor.field("Treatment SD")).to_have_value("7.1")
    expect(visitor.field("Treatment mean")).to_have_value("71.5")


def test_inputs_survive_a_reload_and_another_page(visit):
    visitor = visit(link(seed=7))
    visitor.type("Unit", "days")
    visitor.click("Learn")
    visitor.click("Calculator")
    expect(visitor.page).to_have_url(re.compile("unit=days"))
    for _ in range(2):
        expect(visitor.answer).to_contain_text("cross at about 16.8 days")
        visitor.click("Options")
        expect(visitor.field("Seed")).to_have_value("7")
        visitor.page.reload()


def test_a_mangled_link_says_so(visit):
    visit(link()[:-5]).sees("cut short")


def test_each_download_has_the_pages_numbers(visit):
    visitor = visit(link(unit="days", better="lower"))
    answer = visitor.answer.inner_text()
    shown = list(map(float, re.search(r"about (\S+) .*interval (\S+) to (\S+)\)", answer).groups()))
    visitor.click("Download")
    assert squeezed(answer) in squeezed("".join(pdf_pages(visitor.download("Report (PDF)"))))
    assert squeezed(answer) in squeezed(word_text(visitor.download("Report (Word)")))
    assert squeezed(answer) in squeezed(markup_text(visitor.download("Report (HTML)")))
    assert f"= {shown[0]}" in markup_text(visitor.download("Figure (SVG)"))
    assert f"= {shown[0]}" in pdf_pages(visitor.download("Figure (PDF)"))[0]
    assert Image.open(io.BytesIO(visitor.download("Figure (PNG)"))).width == 1050

    def rows(label):
        return list(csv.DictReader(visitor.download(label).decode("utf-8-sig").splitlines()))

    (results,), (estimate, interval, *_) = rows("Results (CSV)"), rows("Figure (CSV)")
    saved = visitor.download("Results (JSON)")
    document = json.loads(saved)
    for numbers in (
        [results[name] for name in ("estimate", "bootstrap_low", "bootstrap_high")],
        [estimate["cutoff"], interval["cutoff"], interval["cutoff_end"]],
        [document["estimate"], document["bootstrap"]["low"], document["bootstrap"]["high"]],
    ):
        assert [round(float(number), 1) for number in numbers] == shown

    colleague = visit()
    colleague.click("Open a saved analysis")
    colleague.upload("analysis.json", saved)
    expect(colleague.answer).to_have_text(answer, use_inner_text=True)


def test_one_click_copies(visit):
    visitor = visit()
    visitor.click("Text for a paper, references and a link")
    for number, start in enumerate(
        ["For Exam score, the mean was", "We compared", "http://127.0.0.1"]
    ):
        block = visitor.page.get_by_test_id("stCode").nth(number)
        block.hover()
        block.get_by_role("button").click()
        assert visitor.page.evaluate("navigator.clipboard.readText()").startswith(start)


def test_names_appear_as_typed(visit):
    visitor = visit(link())
    for names in zip(AWKWARD_NAMES[::2], AWKWARD_NAMES[1::2], strict=True):
        visitor.type("Treatment name", names[0])
        visitor.type("Control name", names[1])
        for name in names:
            expect(visitor.answer).to_contain_text(f"{name} is higher")
            expect(visitor.chart.locator(".infolayer")).to_contain_text(name)


def test_raw_values_from_an_spss_file(visit, tmp_path):
    rows = (f"{arm},{value},{value**2}" for arm in "abc" for value in range(ord(arm) - 96, 30))
    visitor = visit()
    visitor.click("Raw values")
    visitor.click("Upload")
    visitor.upload("trial.sav", saved_as("sav", "arm,week,pain\n" + "\n".join(rows), tmp_path))
    visitor.choose("Treatment group", "c")
    visitor.choose("Control group", "a")
    visitor.sees("27 values used")
    expect(visitor.chart).to_contain_text("Observed values")
    visitor.click("Analyse on the log scale")
    visitor.click("Method")
    visitor.click("Calculator")
    expect(visitor.chart).to_contain_text("pain (log scale)")


def test_one_click_simulates_a_design_like_ones_own(visit):
    visitor = visit(link())
    visitor.click("Simulate studies like this one")
    expect(visitor.answer).to_contain_text("The true crossing is at 16.67")
    expect(visitor.field("Control size")).to_have_value("52")
