"""What only raw values can show: their ranks, their counts, and claims that assume no shape."""
