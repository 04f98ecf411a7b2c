"""The bare page with as many idle widgets as the calculator has: what Streamlit alone costs."""

import runpy
from pathlib import Path

import streamlit as st

left, right = st.columns([3, 7])
for number in range(13):
    left.text_input(f"Field {number}", live=True)
left.radio("Radio", list("abc"), horizontal=True)
for number in range(2):
    left.selectbox(f"Menu {number}", list("abc"))
with right:
    runpy.run_path(str(Path(__file__).with_name("bare_page.py")))
    st.segmented_control("View", list("abc"))
for number in range(7):
    right.button(f"Button {number}")
for number in range(5):
    right.expander(f"Section {number}")
