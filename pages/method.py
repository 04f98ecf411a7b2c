"""The method and its validation, from the manual's own page."""

from pathlib import Path

import streamlit as st

from pages.parts import router

_SOURCE = Path(__file__).parents[1] / "docs" / "method.md"


def render() -> None:
    with st.container(horizontal_alignment="center"), st.container(width=860):
        st.markdown(_SOURCE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    router.route()
