"""JSON as a table: a list of records, or a dictionary such as GerryChain and Districtr write."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cothrom.errors import InputError
from cothrom.tables.cells import clean
from cothrom.tables.delimited import decode
from cothrom.tables.grid import Grid, Row, check_size

_START = re.compile(
    rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(\{\s*["}]|\[\s*([{\[\]"]|-?\d+\s*[,\]]))'
)


def is_json(content: bytes) -> bool:
    return bool(_START.match(content[:1000].replace(b"\0", b"")))


def read_json_table(content: bytes, source: str) -> Grid:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if found.setdefault(key, value) != value:
                raise InputError(f"{source} gives {key!r} twice. Keep one.")
        return found

    text, code_page = decode(content, source)
    try:
        top = json.loads(text, object_pairs_hook=without_repeats)
        # An escape such as \ud800 is half a character, which no table can hold.
        json.dumps(top, ensure_ascii=False).encode()
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not one valid JSON value ({error}). Correct it.") from None
    return replace(grid_of(top, source), code_page=code_page)


def grid_of(top: Any, source: str) -> Grid:
    """The header is row 0, and the entries count from 1."""
    header, records = _records(top, source)
    rows = [Row(n, tuple(map(clean, cells))) for n, cells in enumerate([header, *records])]
    check_size(source, rows=len(rows), cells=len(rows) * len(header))
    return Grid([rows[0], *(row for row in rows[1:] if any(row.cells))], starts_with_header=True)


def _records(top: Any, source: str) -> tuple[Sequence[str], Iterable[Sequence[object]]]:
    if isinstance(top, Mapping) and isinstance(top.get("assignment"), Mapping | list):
        names = _part_names(top.get("parts"))
        pairs = _pairs(top["assignment"], source)
        return ("unit_id", "assignment"), ((k, names.get(clean(v), v)) for k, v in pairs)
    if isinstance(top, Mapping) and isinstance(top.get("nodes"), list):
        top = top["nodes"]
    if isinstance(top, list) and all(isinstance(item, Mapping) for item in top):
        header = list(dict.fromkeys(key for item in top for key in item))
        check_size(source, rows=len(top), cells=len(top) * len(header))
        return header, ([item.get(key) for key in header] for item in top)
    if isinstance(top, list) and all(isinstance(item, list) and len(item) == 2 for item in top):
        return ("unit_id", "value"), top
    pairs = _pairs(top, source)
    # Districtr puts a unit's one district in a list. Longer lists are of a district's units.
    if isinstance(top, Mapping) and len(pairs) > len(top) and all(map(_is_list, top.values())):
        return ("unit_id", "group"), ((unit, group) for group, unit in pairs)
    return ("unit_id", "value"), pairs


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset)


def _pairs(assignment: Any, source: str) -> list[tuple[object, object]]:
    """A list gives the values of nodes 0, 1, 2 and so on."""
    entries = assignment.items() if isinstance(assignment, Mapping) else enumerate(assignment)
    pairs = [
        (key, item) for key, value in entries for item in (value if _is_list(value) else [value])
    ]
    if any(isinstance(item, Mapping | list) for _, item in pairs):
        raise InputError(
            f'{source} is JSON, but not a table. Write it as {{"unit": value, ...}}, as '
            '{"assignment": {...}}, or as a list of records.'
        )
    return pairs


def _part_names(parts: object) -> dict[str, object]:
    """Districtr stores districts from 0, and shows them from 1 or by name."""
    records = [part for part in parts if isinstance(part, dict)] if isinstance(parts, list) else []
    for key in ("name", "displayNumber"):
        names = {clean(p.get("id")): p.get(key) or p.get("displayNumber") for p in records}
        if all(names.values()) and len(set(map(clean, names.values()))) == len(names):
            return names
    return {}
