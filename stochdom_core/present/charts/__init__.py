"""A chart is worked out once, as data. `screen` and `printed` only draw it."""
