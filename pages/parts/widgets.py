"""Inputs that show what the server holds, and keep it for the visit.

Streamlit sends a value once. A widget that the browser builds afresh, because it moved or because
its run was cut short, shows its default, and the next click anywhere sends that to the server. So
each of these has its present value as its default.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

T = TypeVar("T")

_TYPING_PAUSE = "250ms"
_REPLACED = "replaced values"


def put(key: str, value: object) -> None:
    """Change an input from the server's side."""
    if (held := st.session_state.get(key, value)) != value:
        st.session_state.setdefault(_REPLACED, {})[key] = held
    st.session_state[key] = value


def _kept(key: str, **settings: Any) -> dict[str, Any]:
    # A click made while our change was on its way brings back the old value, and the browser then
    # shows the new one. So send the old one again.
    replaced = st.session_state.get(_REPLACED, {})
    if key in replaced and replaced[key] == st.session_state.get(key):
        st.session_state[key] = replaced.pop(key)
    return {"key": key, "persist_state": "session", **settings}


def _choice(key: str, titles: Mapping[T, str], **settings: Any) -> dict[str, Any]:
    options, held = list(titles), st.session_state.get(key)
    index = options.index(held) if held in options else 0
    return _kept(key, options=options, index=index, format_func=titles.__getitem__, **settings)


def field(key: str, label: str, **settings: Any) -> str:
    settings = {"live": _TYPING_PAUSE, "autocomplete": "off"} | settings
    return st.text_input(label, st.session_state.get(key, ""), **_kept(key, **settings)) or ""


def menu(key: str, label: str, titles: Mapping[T, str], **settings: Any) -> T:
    chosen: T = st.selectbox(label, **_choice(key, titles, **settings))
    return chosen


def buttons(key: str, label: str, titles: Mapping[T, str], **settings: Any) -> T:
    chosen: T = st.radio(label, horizontal=True, **_choice(key, titles, **settings))
    return chosen


def segments(key: str, label: str, titles: Mapping[T, str]) -> T:
    """Joined buttons, for a choice of view. The label is for screen readers."""
    choice = _choice(key, titles, required=True, label_visibility="collapsed")
    held: T = choice["options"][choice.pop("index")]
    chosen: T = st.segmented_control(label, default=held, **choice)
    return chosen


def check_box(key: str, label: str, **settings: Any) -> bool:
    return st.checkbox(label, st.session_state.get(key, False), **_kept(key, **settings))


def several(key: str, label: str, options: Sequence[str], **settings: Any) -> list[str]:
    held = [each for each in st.session_state.get(key, ()) if each in options]
    return st.multiselect(label, options, held, **_kept(key, **settings))


def slider(key: str, label: str, lowest: int, highest: int, start: int) -> int:
    return int(st.slider(label, lowest, highest, st.session_state.get(key, start), **_kept(key)))


def page_index(name: str, count: int) -> int:
    """Which of these pages is wanted, from 0."""
    if count <= 1:
        return 0
    key = f"{name} page of {count}"
    return st.pagination(count, default=st.session_state.get(key, 1), key=key) - 1
