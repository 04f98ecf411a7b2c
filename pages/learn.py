"""Short lessons, each one picture that moves."""

from collections.abc import Mapping, Sequence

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

_CONTROLS = [control for lesson in LESSONS.values() for control in lesson.controls]
_START = {"lesson": "1", "seed": "0"} | {control.key: control.start for control in _CONTROLS}
_BLANK = _START | {each.key: each.link_default for each in _CONTROLS if each.link_default}
_CHOICES = {"lesson": tuple(LESSONS)} | {control.key: control.options for control in _CONTROLS}


def _of_the_open_lesson(entries: Entries) -> dict[str, str]:
    lesson = LESSONS[entries["lesson"]]
    keys = ["lesson", *(control.key for control in lesson.controls)]
    return {key: entries[key] for key in keys + ["seed"] * lesson.is_random(entries)}


class _LessonLink(LinkFormat):
    """A link is to one lesson. The others open as they do from the menu."""

    def write(self, entries: Entries) -> dict[str, str]:
        return super().write(_BLANK | _of_the_open_lesson(entries))

    def read(self, parameters: Mapping[str, Sequence[str]]) -> tuple[dict[str, str], list[str]]:
        entries, faults = super().read(parameters)
        named = {key: value for key, value in entries.items() if key in parameters}
        return _START | named | _of_the_open_lesson(entries), faults


FORM = Form("learn", _LessonLink(_BLANK, _CHOICES), _START)


def _step(label: str, target: str | None, arrow: str) -> None:
    st.button(
        label,
        on_click=FORM.change,
        args=({"lesson": target},),
        disabled=target is None,
        icon=f":material/chevron_{arrow}:",
        icon_position="left" if arrow == "left" else "right",
        width="stretch",
    )


def _navigation(current: str) -> None:
    titles = {key: lesson.title for key, lesson in LESSONS.items()}
    FORM.menu("lesson", "Lesson", titles, label_visibility="collapsed")
    path = [None, *LESSONS, None]
    with st.container(horizontal=True):
        _step("Previous", path[path.index(current) - 1], "left")
        _step("Next", path[path.index(current) + 1], "right")


def _picture(lesson: Lesson, entries: Entries, seed: int) -> None:
    picture = st.container()
    # These come first, so that they are up to date by the time that the picture frees them.
    text.say(lesson.check, "body", "Check your understanding.")
    with st.expander("Show the answer", key=f"answer {entries['lesson']}"):
        text.say(lesson.answer)
    with st.container(key="takeaway"):
        outputs.download_buttons(downloads.figures(lambda: lesson.draw(entries, seed), SLIDE))
        text.copyable("Link to this picture", FORM.url(entries))
    with picture:
        lesson_picture.show(lesson, FORM, seed)


def render() -> None:
    FORM.follow_link()
    FORM.show_link_faults()
    entries, problems = FORM.entries, Problems()
    lesson = LESSONS[entries["lesson"]]
    left, right = st.container(key="lesson").columns([3, 7], gap="medium")
    with left:
        _navigation(entries["lesson"])
        st.title(lesson.title, anchor=False)
        text.say(lesson.question)
        text.say(lesson.to_try, "body", "Try this.")
        seed = 0
        if lesson.is_random(entries):
            seed = read_options({**BLANK, "seed": entries["seed"]}, problems).seed
            about = "Everyone with the same seed sees the same picture."
            FORM.field("seed", "Seed", problems, help=about)
    with right.container():
        if not problems:
            _picture(lesson, entries, seed)
    right.markdown(f"[A 20-minute class, with exercises]({method.GUIDE_LINK})")
    FORM.write_link()


if __name__ == "__main__":
    router.route()
