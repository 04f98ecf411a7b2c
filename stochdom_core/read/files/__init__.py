"""From a file's bytes to a grid of cells: encodings, delimiters, workbooks, Stata and SPSS."""
