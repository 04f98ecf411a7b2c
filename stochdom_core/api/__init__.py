"""The public functions that join the layers: a table in, or words, a chart or a file out."""
