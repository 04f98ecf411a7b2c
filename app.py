"""Streamlit's entry: `streamlit run app.py`."""

from pages.parts import router

router.route()
