"""A lesson's picture, controls and sentence, which move together in the browser."""

from pathlib import Path

import streamlit as st

from pages.parts.form import Form
from stochdom_core.present.lessons.frames import frames_around
from stochdom_core.present.lessons.model import Lesson

_MOST_BUTTONS = 4  # a control with more options is a slider

_COMPONENT = st.components.v2.component(
    "lesson_picture",
    js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"),
    css=Path(__file__).with_suffix(".css").read_text(encoding="utf-8"),
    isolate_styles=False,
)


def show(lesson: Lesson, form: Form, seed: int) -> None:
    key, entries = f"picture {lesson.title}", form.entries

    def last_move() -> dict[str, str]:
        move: dict[str, str] = st.session_state.get(key, {}).get("move") or {}
        return move

    def keep_move() -> None:
        move = last_move()
        form.change({c.key: move[c.key] for c in lesson.controls if move.get(c.key) in c.options})

    controls = [
        {
            "key": control.key,
            "label": control.label,
            "options": control.options,
            "chosen": entries[control.key],
            "isSlider": len(control.options) > _MOST_BUTTONS,
            "isCutoff": control.is_cutoff,
        }
        for control in lesson.controls
    ]
    data = {"controls": controls, "heard": last_move().get("stamp")}
    _COMPONENT(
        key=key, data=data | {**frames_around(lesson, entries, seed)}, on_move_change=keep_move
    )
