"""The app's pages. They hold layout only."""
