"""Short lessons, each one picture that moves."""

import streamlit as st

from pages import method
from pages.parts import lesson_picture, outputs, router, text
from pages.parts.form import Form
from stochdom_core.present.charts.drawing.sizes import SLIDE
from stochdom_core.present.exports import downloads
from stochdom_core.present.lessons import LESSONS
from stochdom_core.present.lessons.model import Lesson
from stochdom_core.read.typed.analysis_form import BLANK, Entries, Problems, read_options
from stochdom_core.read.typed.links import LinkFormat

_LESSONS = {str(number): lesson for number, lesson in enumerate(LESSONS, start=1)}
_CONTROLS = [control for lesson in LESSONS for control in lesson.controls]
_START = {"lesson": "1", "seed": "0"} | {control.key: control.start for control in _CONTROLS}
_CHOICES = {"lesson": tuple(_LESSONS)} | {control.key: control.options for control in _CONTROLS}
FORM = Form("learn", LinkFormat(_START, _CHOICES), _START)


def _step(label: str, number: int, arrow: str) -> None:
    st.button(
        label,
        on_click=FORM.change,
        args=({"lesson": str(number)},),
        disabled=str(number) not in _LESSONS,
        icon=f":material/chevron_{arrow}:",
        icon_position="left" if arrow == "left" else "right",
        width="stretch",
    )


def _navigation(number: int) -> None:
    titles = {key: f"{key}. {each.title}" for key, each in _LESSONS.items()}
    FORM.menu("lesson", "Lesson", titles, label_visibility="collapsed")
    with st.container(horizontal=True):
        _step("Previous", number - 1, "left")
        _step("Next", number + 1, "right")


def _takeaway(lesson: Lesson, entries: Entries, seed: int) -> None:
    own = ["lesson", *(control.key for control in lesson.controls)]
    own += ["seed"] if lesson.is_random(entries) else []
    outputs.download_buttons(downloads.figures(lambda: lesson.draw(entries, seed), SLIDE))
    text.copyable("Link to this picture", FORM.url(_START | {key: entries[key] for key in own}))


def render() -> None:
    FORM.follow_link()
    FORM.show_link_faults()
    entries = FORM.entries
    lesson = _LESSONS[entries["lesson"]]
    problems: Problems = {}
    seed = read_options({**BLANK, "seed": entries["seed"]}, problems).seed
    left, right = st.container(key="lesson").columns([3, 7], gap="medium")
    with left:
        _navigation(int(entries["lesson"]))
        st.title(lesson.title, anchor=False)
        text.say(lesson.question)
        text.say(lesson.to_try, "body", "Try this.")
        if lesson.is_random(entries):
            about = "Everyone with the same seed sees the same picture."
            FORM.field("seed", "Seed", problems, help=about)
    if not (problems and lesson.is_random(entries)):
        picture, check = right.container(), right.container()
        # These come first, so that they are up to date by the time that the picture frees them.
        with right.container(key="takeaway"):
            _takeaway(lesson, entries, seed)
        with picture:
            lesson_picture.show(lesson, FORM, seed)
        with check:
            text.say(lesson.check, "body", "Check your understanding.")
            with st.expander("Show the answer", key=f"answer {entries['lesson']}"):
                text.say(lesson.answer)
    right.markdown(f"[A 20-minute class, with exercises]({method.GUIDE_LINK})")
    FORM.write_link()


if __name__ == "__main__":
    router.route()
