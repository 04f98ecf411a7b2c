"""Which column holds what: read from the names, the structure and the values, or chosen."""
