"""Draw any chart: with Plotly for the screen, and Matplotlib for print."""
