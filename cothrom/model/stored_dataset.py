"""The stored form of a dataset: a few text files, in a folder or attached to a report."""

import csv
import io
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from cothrom.errors import InputError
from cothrom.files import PathLike, asset_folder, read_bytes, staged
from cothrom.model.columns import Columns, FrameColumns, Schema
from cothrom.model.dataset import CORNER_SCHEMA, EDGE_SCHEMA, FACE_SCHEMA, TOWN_SCHEMA, Dataset
from cothrom.model.plan import Plan, PlanRecord
from cothrom.records import Record

_ALWAYS = ("dataset.json", "units.csv", "edges.csv", "corners.csv", "faces.csv")
DATASET_FILES = (*_ALWAYS, "water.csv", "towns.csv")
BOUNDARIES_FILE = "boundaries.parquet"
MAX_FILE_BYTES = 500_000_000

_Kind = Literal["text", "integer", "number"]
_TYPES: dict[_Kind, type] = {"text": str, "integer": int, "number": float}
_SinceVersion2 = Annotated[bool | None, Field(exclude_if=lambda value: value is None)]


class _Header(Record):
    format: Literal["cothrom-dataset"] = "cothrom-dataset"
    format_version: Literal[1, 2] = 2
    """The oldest that will do, so that a plain dataset opens in any release."""
    name: str
    hash: str
    crs: str | None
    credits: tuple[str, ...]
    notes: tuple[str, ...]
    unit_columns: dict[str, _Kind]
    has_faces: bool
    has_water: _SinceVersion2 = None
    has_towns: _SinceVersion2 = None
    has_guards: _SinceVersion2 = None
    """Whether text that a spreadsheet would run as a formula has an apostrophe before it."""
    enacted: str | None
    plans: dict[str, PlanRecord]


def dataset_to_files(dataset: Dataset) -> dict[str, bytes]:
    """The content of those of `DATASET_FILES` that it needs."""
    from cothrom.model.stored_tables import guarded, kind_of, table_to_csv

    faces = dataset.faces
    if faces is None:
        faces = Columns({title: [] for title in FACE_SCHEMA}, FACE_SCHEMA).frame
    every = (dataset.units, dataset.edges, dataset.corners, faces, dataset.water, dataset.towns)
    tables = {
        name: table
        for name, table in zip(DATASET_FILES[1:], every, strict=True)
        if table is not None
    }
    safe = {name: guarded(table) for name, table in tables.items()}
    is_guarded = any(safe[name] is not table for name, table in tables.items())
    header = _Header(
        format_version=2 if is_guarded or tables.keys() - _ALWAYS else 1,
        name=dataset.name,
        hash=dataset.hash,
        crs=dataset.crs,
        credits=dataset.credits,
        notes=dataset.notes,
        unit_columns={name: kind_of(dtype) for name, dtype in dataset.units.schema.items()},
        has_faces=dataset.faces is not None,
        has_water=dataset.water is not None or None,
        has_towns=dataset.towns is not None or None,
        has_guards=is_guarded or None,
        enacted=dataset.enacted,
        plans={key: plan.to_record() for key, plan in dataset.plans.items()},
    )
    contents = {name: table_to_csv(table) for name, table in safe.items()}
    return {"dataset.json": header.to_json(), **contents}


def dataset_from_files(
    files: Mapping[str, bytes], source: str, *, is_bundled: bool = False
) -> Dataset:
    """The inverse of `dataset_to_files`; `source` says in an error where they came from."""

    def content(name: str) -> bytes:
        if name not in files:
            raise InputError(f"{source} lacks {name}, so it holds no whole dataset.")
        return files[name]

    def table(name: str, schema: Schema) -> Columns:
        stored = content(name)
        try:
            if is_bundled:
                return _plain_table(stored, schema)
            from cothrom.model.stored_tables import table_from_csv

            return FrameColumns(table_from_csv(stored, schema, has_guards=bool(header.has_guards)))
        except ValueError as error:
            fault = str(error).splitlines()[0]
            raise InputError(f"{name} of {source} is damaged: {fault}.") from None

    header = _Header.from_json(content("dataset.json"), f"dataset.json of {source}")
    if next(iter(header.unit_columns), None) != "unit_id":
        raise InputError(f"dataset.json of {source} is damaged: units must start with unit_id.")
    unit_schema = {name: _TYPES[kind] for name, kind in header.unit_columns.items()}
    units, faces = table("units.csv", unit_schema), table("faces.csv", FACE_SCHEMA)
    ids = tuple(unit for unit in units["unit_id"] if unit is not None)
    dataset = Dataset(
        name=header.name,
        units=units,
        edges=table("edges.csv", EDGE_SCHEMA),
        corners=table("corners.csv", CORNER_SCHEMA),
        faces=faces if header.has_faces else None,
        water=table("water.csv", CORNER_SCHEMA) if header.has_water else None,
        towns=table("towns.csv", TOWN_SCHEMA) if header.has_towns else None,
        plans={key: Plan.from_record(plan, ids) for key, plan in header.plans.items()},
        enacted=header.enacted,
        crs=header.crs,
        credits=header.credits,
        notes=header.notes,
    )
    if dataset.hash != header.hash:
        raise InputError(
            f"The dataset in {source} was edited or damaged: its figures do not match its hash. "
            "Build it again with `cothrom data build`."
        )
    return dataset


def _plain_table(stored: bytes, schema: Schema) -> Columns:
    """Without polars. It cannot tell empty text from none, and the bundled files have no such."""
    parsers: dict[Any, Any] = {
        bool: "true".__eq__,
        list[int]: lambda cell: list(map(int, cell.split())),
    }
    rows = csv.reader(io.StringIO(stored.decode(), newline=""))
    cells = {column[0]: column[1:] for column in zip(*rows, strict=True)}
    if list(cells) != list(schema):
        raise ValueError("its header is wrong")
    lists = {}
    for title, kind in schema.items():
        parse, column = parsers.get(kind) or kind, cells[title]
        if "" in column:
            lists[title] = [parse(cell) if cell else None for cell in column]
        else:
            lists[title] = list(column if kind is str else map(parse, column))
    return Columns(lists, schema)


def save_dataset(dataset: Dataset, folder: PathLike) -> None:
    """Writes a new dataset folder, without polygons."""
    with staged(folder) as draft:
        draft.mkdir()
        for name, content in dataset_to_files(dataset).items():
            (draft / name).write_bytes(content)


def read_dataset_folder(folder: Path, *, is_bundled: bool = False) -> Dataset:
    present = [name for name in DATASET_FILES if (folder / name).exists()]
    files = {name: read_bytes(folder / name, MAX_FILE_BYTES) for name in present}
    dataset = dataset_from_files(files, str(folder), is_bundled=is_bundled)
    polygons = folder / BOUNDARIES_FILE
    return replace(dataset, boundaries_path=polygons) if polygons.is_file() else dataset


@cache
def bundled_dataset() -> Dataset:
    """Ireland's 3,420 Electoral Divisions at Census 2022, in the latest edition."""
    return read_dataset_folder(asset_folder("data") / "ireland-2022", is_bundled=True)
