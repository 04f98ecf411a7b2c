"""Kulinskaya and Hoaglin's method and nothing else: the lemma, the series, the bootstrap."""
