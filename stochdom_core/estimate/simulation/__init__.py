"""Studies drawn from a known truth: the paper's grid, any other design, and planning."""
