"""From the rows of matched columns to groups: which are compared, and which are no data."""
