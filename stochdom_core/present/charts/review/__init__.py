"""A review's charts: the pooled gap, the forest plot with its two drawers, and a strip a row."""
