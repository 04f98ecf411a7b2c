"""Single cells and columns of them: numbers, labels, and codes for a missing value."""
