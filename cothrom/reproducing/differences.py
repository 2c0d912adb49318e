"""Finds the first place where a stored record and a recomputed one disagree."""

import csv
import io
import math
from collections.abc import Callable, Iterator
from typing import Any

from cothrom.records import Record

Lacks = Callable[[object, str], bool]
"""Whether a record's field, or a score, did not yet exist when a file was made."""


class MismatchError(Exception):
    """The message names the first difference."""


def _brief(value: Any) -> str:
    is_whole = isinstance(value, dict | Record)
    text = "absent" if value is None else "present" if is_whole else repr(value)
    return text if len(text) <= 200 else f"{text[:200]}…"


def require_same(
    stated: Any, actual: Any, path: str = "", lacks: Lacks = lambda holder, name: False
) -> None:
    for where, *values in _differences(stated, actual, path, lacks):
        ours, theirs = map(_brief, values)
        raise MismatchError(f"{where} is given as {ours}, but is {theirs}.")


def _differences(
    stated: Any, actual: Any, path: str, lacks: Lacks
) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(stated, dict | Record) and isinstance(actual, dict | Record):
        ours, theirs = dict(stated), dict(actual)
        for key in ours | theirs:
            if ours.get(key) is not None or not lacks(actual, key):
                where = f"{path}.{key}".removeprefix(".")
                yield from _differences(ours.get(key), theirs.get(key), where, lacks)
    elif isinstance(stated, list | tuple) and isinstance(actual, list | tuple):
        actual = [item for item in actual if not (isinstance(item, str) and lacks(actual, item))]
        for index, (one, other) in enumerate(zip(stated, actual, strict=False)):
            yield from _differences(one, other, f"{path}[{_label(other, index)}]", lacks)
        if len(stated) != len(actual):
            yield f"The length of {path}", len(stated), len(actual)
    elif isinstance(stated, float) and isinstance(actual, float):
        if not math.isclose(stated, actual, rel_tol=1e-12):
            yield path, stated, actual
    elif stated != actual:
        yield path, stated, actual


def _label(row: Any, index: int) -> str:
    names = (getattr(row, key, None) for key in ("name", "constituency", "county", "score"))
    return ", ".join(name for name in names if isinstance(name, str)) or str(index)


def require_same_table(name: str, stated: bytes, actual: bytes, *, needed: int) -> None:
    """Two CSV files, cell by cell. `stated` may stop after its first `needed` columns."""
    try:
        ours, theirs = (
            list(csv.reader(io.StringIO(content.decode(), newline="")))
            for content in (stated, actual)
        )
    except (ValueError, csv.Error) as error:
        raise MismatchError(f"{name} is not the table that it should be: {error}.") from None
    width = max(len(ours[0]) if ours else 0, needed)
    for number, (one, other) in enumerate(zip(ours, theirs, strict=False), 1):
        if one != other[:width]:
            require_same(",".join(one), ",".join(other[:width]), f"Row {number:,} of {name}")
            raise MismatchError(f"Row {number:,} of {name} has its cells in other columns.")
    require_same(len(ours), len(theirs), f"The number of rows of {name}")
