"""Prints pip constraints that pin each dependency to the lowest version that we allow."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
optional = extras["arrow"] + extras["postgres"] + extras["server"]
for requirement in project["dependencies"] + optional:
    print(re.sub(r"(\[.*\])?>=([^,;]+).*", r"==\2", requirement))
