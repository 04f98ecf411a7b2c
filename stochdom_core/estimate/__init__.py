"""The statistics: checked inputs in, results out, and no text read. Start at `analysis`."""
