"""A pooled review in words: the answer, what qualifies it, its tables, and its methods."""
