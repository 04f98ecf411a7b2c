"""A review pooled at each percentile: the studies' effects, their meta-analysis, and the claims."""
