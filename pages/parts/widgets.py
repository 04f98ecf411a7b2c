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


def _kept(key: str) -> dict[str, Any]:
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
    chosen: T = st.radio(label, **_choice(key, titles), **{"horizontal": True} | settings)
    return chosen


def check_box(key: str, label: str, **settings: Any) -> bool:
    return st.checkbox(label, st.session_state.get(key, False), **_kept(key), **settings)
