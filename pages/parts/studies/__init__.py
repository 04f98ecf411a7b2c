"""Many studies: its table, the user's choices, and the pooled and single answers."""
