"""Results as words, charts, reports, exports and lessons. Nothing here decides a claim."""
