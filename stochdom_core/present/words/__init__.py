"""Results as sentences and tables of text. Rounding happens in `formats` alone."""
