"""Results kept for one visitor. Each slot holds one value, so the memory is bounded."""

from collections.abc import Callable
from typing import TypeVar, cast

import streamlit as st

T = TypeVar("T")


def remembered(slot: str, inputs: object, compute: Callable[[], T]) -> T:
    """The slot's value, computed afresh when the inputs have changed."""
    key = f"remembered {slot}"
    held = st.session_state.get(key)
    if held is None or held[0] != inputs:
        st.session_state[key] = held = None  # free the old value first
        st.session_state[key] = held = (inputs, compute())
    return cast(T, held[1])
