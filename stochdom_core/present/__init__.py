"""Step 3: turn results into numbers, sentences, charts and files."""
