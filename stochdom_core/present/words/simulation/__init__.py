"""Simulations in words: bias and coverage, false claims, and study plans."""
