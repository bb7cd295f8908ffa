"""Print each lower bound of pyproject.toml as a constraint for pip, which pins that version."""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    text = (Path(__file__).parent.parent / "pyproject.toml").read_text()
    project = tomllib.loads(text)["project"]
    for requirement in [*project["dependencies"], *project["optional-dependencies"]["dask"]]:
        print(re.sub(r"(\[.*\])?>=", "==", requirement))
