"""What the pages share. Every entry imports this package before any other part of the app.

Each visitor has a thread, and those who arrive together wait here for the first. Otherwise two
threads that enter a package by different modules can deadlock, and Plotly can look into a library
that is half loaded.
"""

import importlib

for _library in ("stochdom_core", "pandas", "PIL.Image", "plotly.graph_objects", "plotly.io"):
    importlib.import_module(_library)
