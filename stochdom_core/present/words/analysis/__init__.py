"""One analysis in words: the answer, what it rests on, its tables and its methods."""
