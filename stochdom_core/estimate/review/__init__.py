"""A review's rows before any statistics: choosing them, counting their studies, naming them."""
