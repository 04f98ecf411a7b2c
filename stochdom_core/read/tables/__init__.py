"""From a grid of cells to studies or raw values: the header, each column's role, the rows."""
