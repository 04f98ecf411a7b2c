"""One server for a whole class: how it starts, and how visitors share its memory and its time."""
