"""The checked inputs, in which `read` and `estimate` meet."""
