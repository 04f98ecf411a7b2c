"""Six short lessons, each one picture that moves."""

import streamlit as st

from pages.parts import outputs, router, text
from pages.parts.form import Form
from stochdom_core.present.charts.sizes import SLIDE
from stochdom_core.present.exports import downloads
from stochdom_core.present.lessons import LESSONS
from stochdom_core.present.lessons.model import Lesson
from stochdom_core.read.typed.analysis_form import BLANK, Problems, read_options
from stochdom_core.read.typed.links import LinkFormat

_LESSONS = {str(number): lesson for number, lesson in enumerate(LESSONS, start=1)}
_CONTROLS = [control for lesson in LESSONS for control in lesson.controls]
_START = {"lesson": "1", "seed": "0"} | {control.key: control.start for control in _CONTROLS}
_CHOICES = {"lesson": tuple(_LESSONS)} | {control.key: control.options for control in _CONTROLS}
FORM = Form("learn", LinkFormat(_START, _CHOICES), _START)


def _controls(lesson: Lesson, problems: Problems) -> None:
    for control in lesson.controls:
        if len(control.options) > 4:
            FORM.slider(control.key, control.label)
        else:
            FORM.buttons(control.key, control.label, {each: each for each in control.options})
    about = (
        "Everyone with the same seed sees the same picture. Lessons 1 to 3 draw nothing at random."
    )
    FORM.field("seed", "Seed", problems, help=about)
    text.say(lesson.to_try, "body", "Try this.")


def render() -> None:
    FORM.follow_link()
    FORM.show_link_faults()
    entries = FORM.entries
    problems: Problems = {}
    seed = read_options({**BLANK, "seed": entries["seed"]}, problems).seed
    lesson = _LESSONS[entries["lesson"]]
    left, right = st.container(key="lesson").columns([3, 7], gap="medium")
    with left:
        FORM.menu(
            "lesson", "Lesson", {key: f"{key}. {each.title}" for key, each in _LESSONS.items()}
        )
        st.title(lesson.title, anchor=False)
        text.say(lesson.question)
        _controls(lesson, problems)
    with right:
        if not problems:
            chart = lesson.draw(entries, seed)
            text.say(chart.description, "answer")
            outputs.chart(chart, "lesson chart", 470, 16)
            text.say(lesson.check, "body", "Check your understanding.")
            with st.expander("Show the answer", key=f"answer {entries['lesson']}"):
                text.say(lesson.answer)
            outputs.download_buttons(downloads.figures(lambda: chart, SLIDE))
            text.copyable("Link to this picture", FORM.url(entries))
    FORM.write_link()


if __name__ == "__main__":
    router.route()
