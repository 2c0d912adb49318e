"""Finds the first place where a stored record and a recomputed one disagree."""

import csv
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from cothrom.analysis.findings import WORDING
from cothrom.model.dataset import Dataset
from cothrom.readers.plan import read_plan


class MismatchError(Exception):
    """The message names the first difference."""


@dataclass(frozen=True)
class Difference:
    path: str
    stated: Any
    actual: Any
    is_wording: bool

    def __str__(self) -> str:
        return f"{self.path} is given as {_brief(self.stated)}, but is {_brief(self.actual)}."


def _brief(value: Any) -> str:
    text = "absent" if value is None else "present" if isinstance(value, dict) else repr(value)
    return text if len(text) <= 200 else f"{text[:200]}…"


def differences(stated: Any, actual: Any, path: str, wording: bool = False) -> Iterator[Difference]:
    """Compares plain data. Only what is stated counts, so later releases can add figures."""
    if isinstance(stated, dict) and isinstance(actual, dict):
        for key, value in stated.items():
            is_wording = wording or key in WORDING
            yield from differences(value, actual.get(key), f"{path}.{key}", is_wording)
    elif isinstance(stated, list | tuple) and isinstance(actual, list | tuple):
        for index, (ours, theirs) in enumerate(zip(stated, actual, strict=False)):
            yield from differences(ours, theirs, f"{path}[{_label(theirs, index)}]", wording)
        if len(stated) != len(actual):
            yield Difference(f"The length of {path}", len(stated), len(actual), wording)
    elif not _same(stated, actual):
        # The same words around other numbers are a false figure, not a change of wording.
        yield Difference(path, stated, actual, wording and _words(stated) != _words(actual))


def _words(prose: Any) -> str:
    return re.sub(r"[0-9][0-9,.]*", "#", str(prose))


def _label(row: Any, index: int) -> str:
    keys = ("name", "constituency", "county", "score")
    names = [row[key] for key in keys if row.get(key)] if isinstance(row, dict) else []
    return ", ".join(names) or str(index)


def _same(stated: Any, actual: Any) -> bool:
    if isinstance(stated, float) and isinstance(actual, float):
        return math.isclose(stated, actual, rel_tol=1e-12)
    return bool(stated == actual)


def require_same(stated: Any, actual: Any, path: str) -> list[str]:
    """Raises at the first figure that differs. Returns where the prose differs."""
    reworded = []
    for difference in differences(stated, actual, path):
        if not difference.is_wording:
            raise MismatchError(str(difference))
        reworded.append(str(difference))
    return reworded


def require_plan_file(name: str, content: bytes, plan_id: str, region: Dataset) -> None:
    try:
        rows = list(csv.DictReader(io.StringIO(content.decode(), newline="")))
        plan = read_plan(pl.DataFrame(rows), region, transfers=False)
    except (ValueError, TypeError, csv.Error, pl.exceptions.PolarsError) as error:
        raise MismatchError(f"{name} is not the manifest's plan: {error}") from None
    require_same(plan.id, plan_id, f"The id of the plan in {name}")
