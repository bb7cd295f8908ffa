"""JavaScript modules as one text, which is how a Panel component takes its script."""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import .* from "(\..*)"\n', re.MULTILINE)


def script_beside(python_file: str) -> str:
    """The script of a component whose Python file has a twin that exports `render`."""
    return f"{joined([Path(python_file).resolve().with_suffix('.js')])}\nexport {{ render }}\n"


def joined(scripts: list[Path]) -> str:
    """These modules and all that they import, as one text that imports and exports nothing."""
    modules: dict[Path, str] = {}
    for path in scripts:
        _collect(path, modules)
    return re.sub(r"^export (default )?", "", "\n".join(modules.values()), flags=re.MULTILINE)


def _collect(path: Path, modules: dict[Path, str]) -> None:
    """Add a module after those that it imports."""
    if path not in modules:
        text = path.read_text(encoding="utf-8")
        for imported in _IMPORT.findall(text):
            _collect((path.parent / imported).resolve(), modules)
        modules[path] = _IMPORT.sub("", text)
