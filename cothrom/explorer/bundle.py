"""Joins the page's JavaScript modules into one script, so that users need no Node.

It reads the two forms that the modules keep to, each at the start of a line:
`import { a, b } from "./file.js";`, and `export` before a declaration.
"""

import re
from graphlib import TopologicalSorter
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)


def joined_script(entry: Path) -> str:
    """Each module keeps a scope of its own, and comes after those that it imports."""
    entry = entry.resolve()
    sources: dict[Path, str] = {}
    imports: dict[Path, list[Path]] = {}
    waiting = [entry]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path] = path.read_text(encoding="utf-8")
            imports[path] = [_imported(path, found) for found in _IMPORT.finditer(sources[path])]
            waiting += imports[path]

    def slot(path: Path) -> str:
        return f'modules["{path.relative_to(entry.parent).as_posix()}"]'

    def scoped(path: Path) -> str:
        names = ", ".join(name for _, name in _EXPORT.findall(sources[path]))
        body = _EXPORT.sub(r"\1", sources[path])
        body = _IMPORT.sub(lambda it: f"const {it[1]} = {slot(_imported(path, it))};", body)
        return f"{slot(path)} = (() => {{\n{body}return {{ {names} }};\n}})();\n"

    modules = map(scoped, TopologicalSorter(imports).static_order())
    return '"use strict";\nconst modules = {};\n' + "\n".join(modules)


def _imported(importer: Path, statement: re.Match[str]) -> Path:
    return (importer.parent / statement[2]).resolve()
