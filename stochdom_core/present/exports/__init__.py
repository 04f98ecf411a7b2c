"""Results as files: rows, JSON, spreadsheets, and the list of every download."""
