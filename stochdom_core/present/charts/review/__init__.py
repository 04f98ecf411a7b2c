"""A review's charts: the pooled gap, its forest plots, and a strip for each study."""
