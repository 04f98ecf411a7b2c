"""Charts, download buttons, progress bars, and sections that cost nothing while folded."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial

import streamlit as st

from pages.parts import memory, text
from pages.parts.hosting.jobs import Job
from stochdom_core.estimate.progress import Progress
from stochdom_core.present.charts.drawing import fonts
from stochdom_core.present.charts.drawing.screen import SendOnly
from stochdom_core.present.charts.model import Chart
from stochdom_core.present.exports.downloads import Download, Purpose

_ICONS: dict[Purpose, str] = {"Report": "description", "Figure": "image", "Save": "download"}


def _clicked(key: str, on_click: Callable[[float], None]) -> None:
    for point in st.session_state[key].selection.points[:1]:
        on_click(point["x"])


def chart(
    content: Chart, key: str, height: int = 400, on_click: Callable[[float], None] | None = None
) -> None:
    """`on_click` gets the x that the readout showed. Streamlit keeps it, so it must be small."""
    st.plotly_chart(
        SendOnly(content, height),
        key=key,
        config={"displayModeBar": False},
        alt=content.description,
        on_select=partial(_clicked, key, on_click) if on_click else "ignore",
        selection_mode="points",
    )


def download_buttons(files: Iterable[Download]) -> None:
    with st.container(horizontal=True):
        for file in files:
            st.download_button(
                file.label,
                memory.kept_with_the_table(file.file_name, file.build),
                file.file_name,
                file.mime,
                key=f"download {file.file_name}",
                on_click="ignore",
                icon=":material/download:",
            )


def download_menus(
    files: Callable[[], Iterable[Download]],
    user_text: Callable[[], str] = str,
    settings: Mapping[Purpose, Callable[[], object]] | None = None,
) -> None:
    """Report, Figure and Save, each with its formats inside. Nothing is called until one is open.

    A menu's `settings` are drawn before `files` is called. `user_text` is what the files print of
    the user's own, for a warning if no font has its letters.
    """
    row = st.container(horizontal=True, gap="xsmall", wrap=False, width="content", key="downloads")
    for purpose, icon in _ICONS.items():
        key = f"{st.session_state.get('page')} menu {purpose}"
        menu = row.popover(purpose, icon=f":material/{icon}:", key=key, on_change="rerun")
        if menu.open:
            with menu:
                if settings and purpose in settings:
                    settings[purpose]()
                if purpose != "Save":
                    text.say(fonts.undrawable_warning(user_text()), "caution")
                download_buttons(file for file in files() if file.purpose == purpose)


def folded(title: str, content: Callable[[], object], unfold: bool = False) -> None:
    key = f"{st.session_state.get('page')} section {title}"
    if unfold:
        st.session_state[key] = True
    section = st.expander(title, key=key, on_change="rerun")
    if section.open:
        with section:
            content()


@contextmanager
def progress_bar(activity: str) -> Iterator[Progress]:
    """It appears only if the work is slow. Each update lets an edit, or another's job, come in."""
    place, due, share = st.empty(), time.monotonic() + 0.15, 0.0
    job = Job(lambda why: place.progress(share, f"{activity}: {share:.0%}. {why}"))

    def report(done: int, total: int) -> None:
        nonlocal due, share
        if time.monotonic() > due and done < total:
            share = done / total
            job.go_on()
            place.progress(share, f"{activity}: {share:.0%}")
            due = time.monotonic() + 0.15

    try:
        yield report
    finally:
        job.end()
    place.empty()
