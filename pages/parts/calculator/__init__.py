"""The calculator's inputs, its answer, and what lies below that."""
