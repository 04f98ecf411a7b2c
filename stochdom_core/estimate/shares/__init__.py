"""Each group's share above a cut-off, and the gap between them, as drawn and printed."""
