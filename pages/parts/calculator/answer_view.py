"""The answer in words, with the choices that could change it beside it."""

import streamlit as st

from pages.parts import analysis_fields, outputs, router, text
from pages.parts.form import Form
from stochdom_core.estimate.result import Analysis
from stochdom_core.present.charts.drawing import fonts
from stochdom_core.present.exports import downloads
from stochdom_core.present.words.analysis import basis, explanations, gaps, sentences
from stochdom_core.read.typed import planning_form
from stochdom_core.read.typed.after_edit import words_to_restore
from stochdom_core.read.typed.analysis_form import YES, Entries, Problems, with_its_group
from stochdom_core.read.typed.examples import example_of
from stochdom_core.request import MAX_NAME_LENGTH

_TITLE = "The report's title"


def _no_answer(problems: Problems) -> list[str]:
    """Every message is repeated here, since on a phone its field may be out of sight."""
    if "start" in problems and len(problems) == 1:
        return [text.paragraph(problems["start"], "answer")]
    messages = [with_its_group(key, why) for key, why in problems.items() if key != "start"]
    opening = text.paragraph("The answer appears when this is put right:", "answer")
    return [opening, *(text.paragraph(message, "item") for message in messages)]


def _answer(result: Analysis, entries: Entries) -> list[str]:
    lines = [*sentences.lines(result), sentences.Line("", gaps.left_open(result))]
    example = example_of(entries)
    is_old = entries["version_1"] and entries["shape"] == "normal"
    footing = (
        example.source if example else "",
        basis.rests_on(result),
        basis.VERSION_1 if is_old else "",
        basis.removed_claims(result),
        basis.unknown_ceiling(result),
    )
    cautions = (basis.may_be_a_change(result), *explanations.headline_cautions(result))
    return [
        text.answer(lines),
        text.paragraph(gaps.at_cutoff(result)),
        *(text.paragraph(message, "caution") for message in cautions),
        text.paragraph(" ".join(filter(None, footing)), "small"),
    ]


def _offers(result: Analysis, form: Form) -> None:
    options = result.request.options
    if basis.may_be_a_change(result):
        form.offer("It can be negative", {"negative": YES})
        return  # that is to be settled first
    if basis.removed_claims(result):
        form.offer("Assume normal data", {"shape": "normal"})
    if options.shape == "normal":
        form.offer("Allow for skew", {"shape": "unknown", "version_1": ""})
    if result.verdict == "cannot_tell" and result.request.has_curves:
        plan = planning_form.link_parameters(result.request)
        router.link_to("planning", "Plan a study that could tell", plan)


def _download(result: Analysis, form: Form) -> None:
    menu = st.popover("Download", icon=":material/download:", key="download", on_change="rerun")
    if menu.open:
        with menu:
            form.field("title", _TITLE, {}, placeholder="optional", max_chars=MAX_NAME_LENGTH)
            text.say(fonts.undrawable_warning(result.request.labels.text), "caution")
            zoomed_out = st.session_state.get("zoomed out", False)
            outputs.download_buttons(downloads.for_analysis(result, zoomed_out))


def show(result: Analysis | None, problems: Problems, form: Form) -> None:
    entries = form.entries
    said = _answer(result, entries) if result else _no_answer(problems)
    text.show(form.link_faults(), *said)
    if "title" in problems:  # from a link; its usual place, the download menu, is not shown
        form.field("title", _TITLE, {})
    with st.container(horizontal=True, vertical_alignment="center", key="choices"):
        analysis_fields.direction(form)
        if result:
            _download(result, form)
            _offers(result, form)
        if words := words_to_restore(entries, form.loaded):
            form.offer("Restore the example's words", words)
