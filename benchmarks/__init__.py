"""Speed and load measurements: `make bench` and `make load`."""
