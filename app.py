"""Streamlit's entry: `streamlit run app.py`."""

from pages.parts.router import route

route()
