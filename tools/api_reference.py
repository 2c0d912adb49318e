"""Writes docs/api.md from the docstrings and signatures of the public names.

python tools/api_reference.py
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, Unpack, get_args, get_origin

import cothrom

ROOT = Path(__file__).resolve().parents[1]
OPENING = """# Python API

Every name is an attribute of `cothrom`; the modules behind them are not public. A `plan` is a
`Plan`, a file, `"enacted"` or the key of a bundled plan. `problem` defaults to all of Ireland.
`python tools/api_reference.py` makes this page from the docstrings."""


def sections() -> Iterator[tuple[str, list[str]]]:
    """The headings and names of `__all__`, in its order."""
    listed = (ROOT / "cothrom" / "__init__.pyi").read_text("utf-8").partition("__all__")[2]
    for heading, names in re.findall(r"^    # (.*)\n((?:    \".*\n)+)", listed, flags=re.M):
        yield heading, re.findall(r"\w+", names)


def definition(thing: Any) -> Any:
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def signature(name: str, function: ast.FunctionDef) -> str:
    """Without the types, which an editor shows better."""
    for argument in ast.walk(function.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    arguments = re.sub(r"^(self|cls)(, )?", "", ast.unparse(function.args))
    result = ast.unparse(function.returns).strip("'") if function.returns else "None"
    return f"{name}({arguments})" + ("" if result == "None" else f" -> {result}")


def members(kind: type) -> Iterator[str]:
    body = definition(kind).body
    for node, following in pairwise([*body, None]):
        if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            name = node.target.id
            text = following.value.value if isinstance(following, ast.Expr) else ""
        elif isinstance(node, ast.FunctionDef):
            is_property = any("property" in ast.unparse(each) for each in node.decorator_list)
            name = node.name if is_property else signature(node.name, node)
            text = ast.get_docstring(node) or ""
        else:
            continue
        if not name.startswith("_"):
            yield f"- `{name}`" + (f": {' '.join(text.split())}" if text else "")


def option_members(options: type) -> Iterator[str]:
    yield from members(options)
    for base in getattr(options, "__orig_bases__", ()):
        if inspect.isclass(base):
            yield from option_members(base)


def entry(name: str, described: dict[type, str]) -> Iterator[str]:
    thing = getattr(cothrom, name)
    yield f"### `{name}`"
    if not callable(thing):
        yield "Each [score](scores.md) by name, with its `title`, `definition` and `source`."
        return
    node = definition(thing)
    calls = [node, *(each for each in node.body if getattr(each, "name", "") == "__init__")]
    if isinstance(calls[-1], ast.FunctionDef):
        lines = textwrap.fill(signature(name, calls[-1]), 96, subsequent_indent="    ")
        yield f"```text\n{lines}\n```"
    yield inspect.cleandoc(thing.__doc__)
    if inspect.isclass(thing):
        yield "\n".join(members(thing))
        return
    for annotation in thing.__annotations__.values():
        if get_origin(annotation) is Unpack:
            (options,) = get_args(annotation)
            if described.setdefault(options, name) == name:
                yield "Options:\n\n" + "\n".join(option_members(options))
            else:
                yield f"The options are those of `{described[options]}`."


def reference() -> str:
    parts, described = [OPENING], dict[type, str]()
    for heading, names in sections():
        parts += [f"## {heading}", *(part for name in names for part in entry(name, described))]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    (ROOT / "docs" / "api.md").write_text(reference(), "utf-8")
