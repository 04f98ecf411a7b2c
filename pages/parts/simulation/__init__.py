"""The Simulation page's views."""
