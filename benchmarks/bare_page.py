"""The yardstick for redrawing: one input and one chart of two curves."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from scipy.special import ndtr

mean = float(st.text_input("Treatment mean", "72", live=True) or 72)
x = np.linspace(40, 100, 200)
curves = [go.Scatter(x=x, y=ndtr((centre - x) / sd)) for centre, sd in ((mean, 8), (70, 13))]
st.plotly_chart(go.Figure(curves), key="curves")
