"""Inputs that show what the server holds, and keep it for the visit.

Streamlit sends a value once. A widget that the browser builds afresh, because it moved or because
its run was cut short, shows its default, and the next click anywhere sends that to the server. So
each of these has its present value as its default.
"""

from collections.abc import Mapping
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


def _kept(key: str) -> dict[str, Any]:
    # A click made while our change was on its way brings back the old value, and the browser then
    # shows the new one. So send the old one again.
    replaced = st.session_state.get(_REPLACED, {})
    if key in replaced and replaced[key] == st.session_state.get(key):
        st.session_state[key] = replaced.pop(key)
    return {"key": key, "persist_state": "session"}


def _choice(key: str, titles: Mapping[T, str]) -> dict[str, Any]:
    options, held = list(titles), st.session_state.get(key)
    index = options.index(held) if held in options else 0
    return {"options": options, "index": index, "format_func": titles.__getitem__, **_kept(key)}


def field(key: str, label: str, **settings: Any) -> str:
    settings = {"live": _TYPING_PAUSE, "autocomplete": "off"} | settings
    return st.text_input(label, st.session_state.get(key, ""), **_kept(key), **settings) or ""


def menu(key: str, label: str, titles: Mapping[T, str], **settings: Any) -> T:
    chosen: T = st.selectbox(label, **_choice(key, titles), **settings)
    return chosen


def buttons(key: str, label: str, titles: Mapping[T, str], **settings: Any) -> T:
    settings.setdefault("horizontal", True)
    chosen: T = st.radio(label, **_choice(key, titles), **settings)
    return chosen


def segments(key: str, label: str, titles: Mapping[T, str]) -> T:
    """Joined buttons, for a choice of view. The label is for screen readers."""
    choice = _choice(key, titles)
    held: T = choice["options"][choice.pop("index")]
    chosen: T = st.segmented_control(
        label, default=held, required=True, label_visibility="collapsed", **choice
    )
    return chosen


def check_box(key: str, label: str, **settings: Any) -> bool:
    return st.checkbox(label, st.session_state.get(key, False), **_kept(key), **settings)
