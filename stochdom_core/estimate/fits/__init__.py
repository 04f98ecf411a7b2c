"""Summaries as normal curves on a working scale, and which fits an analysis uses."""
