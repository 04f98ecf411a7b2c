"""Print the requirements for `make lowest`: each dependency at its lower bound, and test tools."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]

settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
for dependency in settings["project"]["dependencies"]:
    print(dependency.replace(">=", "=="))
for pin in (ROOT / "requirements-dev.txt").read_text(encoding="utf-8").splitlines():
    if pin.partition("==")[0] in settings["dependency-groups"]["test"]:
        print(pin)
