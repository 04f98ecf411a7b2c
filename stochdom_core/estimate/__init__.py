"""Step 2: the statistics. docs/method.md derives each formula."""
