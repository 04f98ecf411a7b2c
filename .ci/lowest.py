"""Print the requirements for `make lowest`: each dependency at its lower bound, and test tools."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Type stubs, which would ask for a newer NumPy.
TYPES_ONLY = re.compile(r"stubs|typing|optype")

project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for dependency in project["dependencies"]:
    print(dependency.replace(">=", "=="))
for line in (ROOT / "requirements-dev.txt").read_text(encoding="utf-8").splitlines():
    if "==" in line and not TYPES_ONLY.search(line):
        print(line)
