"""Prints each requirement of pyproject.toml that users or tests need, pinned to its lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [requirements for name, requirements in project["optional-dependencies"].items() if name != "dev"]
for requirement in (line for group in [project["dependencies"], *extras] for line in group):
    if not requirement.startswith(f"{project['name']}["):
        pinned, bounds = re.subn(">=", "==", requirement, count=1)
        if not bounds:
            raise SystemExit(f"pyproject.toml: {requirement} has no lower bound")
        print(pinned)
