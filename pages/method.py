"""The method, its calibration and the guide for teachers, from the manual's own pages."""

import re
from pathlib import Path

import streamlit as st

from pages.parts import router

GUIDE_LINK = "method?part=For+teachers"

_MANUAL = Path(__file__).parents[1] / "docs"
_PARTS = {"The method": "method.md", "Calibration": "calibration.md", "For teachers": "teaching.md"}
_LINK_TO_THE_MANUAL = re.compile(r"\[([^]]+)\]\((?!http|#)[^)]+\)")  # which the app does not serve


def render() -> None:
    with st.container(horizontal_alignment="center"), st.container(width=860):
        tabs = st.tabs(list(_PARTS), key="part", bind="query-params", on_change="rerun")
        for tab, file in zip(tabs, _PARTS.values(), strict=True):
            if tab.open:
                page = (_MANUAL / file).read_text(encoding="utf-8")
                tab.markdown(_LINK_TO_THE_MANUAL.sub(r"\1", page))


if __name__ == "__main__":
    router.route()
