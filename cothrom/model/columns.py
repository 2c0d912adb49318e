"""Tables that become polars frames only when a frame is asked for.

Importing polars takes longer than reading the bundled dataset and scoring a plan.
"""

from collections.abc import Mapping
from dataclasses import MISSING
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import polars as pl

Schema = Mapping[str, Any]
"""Python's types, which polars takes for String, Int64, Float64, Boolean and lists of those."""

_TYPES = {"String": str, "Int64": int, "Float64": float, "Boolean": bool, "List(Int64)": list[int]}
_Frame = TypeVar("_Frame")


class Columns:
    """A table as lists, by title. Without a `schema`, polars infers the frame's."""

    def __init__(self, lists: Mapping[str, list[Any]], schema: Schema | None = None) -> None:
        self._lists, self.schema = lists, schema or {}

    def __getitem__(self, title: str) -> list[Any]:
        return self._lists[title]

    @cached_property
    def frame(self) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self._lists, self.schema or None)

    def rows(self, *titles: str) -> list[tuple[Any, ...]]:
        return list(zip(*(self[title] for title in titles), strict=True))

    def has_nulls(self, title: str) -> bool:
        return None in self[title]

    def integers(self, title: str) -> NDArray[np.int64]:
        return np.array(self[title], dtype=np.int64)


class FrameColumns(Columns):
    def __init__(self, frame: "pl.DataFrame") -> None:
        self.frame = frame
        self.schema = {title: _TYPES.get(str(dtype)) for title, dtype in frame.schema.items()}

    def __getitem__(self, title: str) -> list[Any]:
        return self.frame[title].to_list()

    def has_nulls(self, title: str) -> bool:
        return self.frame[title].has_nulls()

    def integers(self, title: str) -> NDArray[np.int64]:
        return self.frame[title].to_numpy()


class FrameField(Generic[_Frame]):
    """A field of a dataclass that reads as a frame. It may be given as one, or as `Columns`."""

    def __init__(self, default: object = MISSING) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, holder: object, owner: type) -> _Frame:
        # A dataclass looks for the default on the class.
        value: Any = self._default if holder is None else vars(holder)[self._name]
        if value is MISSING:
            raise AttributeError(self._name)
        shown: _Frame = value.frame if holder is not None and value is not None else value
        return shown

    def __set__(self, holder: object, table: "_Frame | Columns") -> None:
        given: Any = table
        is_frame = table is not None and not isinstance(table, Columns)
        vars(holder)[self._name] = FrameColumns(given) if is_frame else table


def columns_of(holder: object, field: str) -> Columns:
    """A `FrameField`'s table, without making a frame of it."""
    columns: Columns = vars(holder)[field]
    return columns


def has_table(holder: object, field: str) -> bool:
    return vars(holder)[field] is not None
