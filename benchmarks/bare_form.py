"""The bare page with as many idle widgets as the calculator has: what Streamlit alone costs."""

import runpy
from pathlib import Path

import streamlit as st

left, right = st.columns([3, 7])
with right:
    runpy.run_path(str(Path(__file__).with_name("bare_page.py")))
    st.tabs(list("abcde"))
for number in range(10):
    left.text_input(f"Field {number}", live=True)
for number in range(2):
    left.radio(f"Radio {number}", list("abc"), horizontal=True)
    left.selectbox(f"Menu {number}", list("abc"))
for number in range(5):
    right.button(f"Button {number}")
    right.expander(f"Section {number}")
