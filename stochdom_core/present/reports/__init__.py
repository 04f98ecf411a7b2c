"""A report is assembled once, as blocks. Each format only lays them out."""
