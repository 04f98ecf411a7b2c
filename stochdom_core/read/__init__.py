"""Step 1: turn typed text, links and files into checked inputs."""
