"""The stored form of a dataset: a few text files, in a folder or attached to a report."""

import io
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

import polars as pl
from pydantic import Field

from cothrom.errors import InputError
from cothrom.files import PathLike, asset_folder, read_bytes, staged
from cothrom.model.dataset import CORNER_SCHEMA, EDGE_SCHEMA, FACE_SCHEMA, TOWN_SCHEMA, Dataset
from cothrom.model.plan import Plan, PlanRecord
from cothrom.records import Record
from cothrom.tables.cells import guard_formula

_ALWAYS = ("dataset.json", "units.csv", "edges.csv", "corners.csv", "faces.csv")
DATASET_FILES = (*_ALWAYS, "water.csv", "towns.csv")
BOUNDARIES_FILE = "boundaries.parquet"
MAX_FILE_BYTES = 500_000_000

_Kind = Literal["text", "integer", "number"]
_DTYPES: dict[_Kind, pl.DataType] = {
    "text": pl.String(),
    "integer": pl.Int64(),
    "number": pl.Float64(),
}
_STORED_FACE_SCHEMA = pl.Schema({"units": pl.String(), "weight": pl.Int64()})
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


def _kind(dtype: pl.DataType) -> _Kind:
    return "integer" if dtype.is_integer() else "number" if dtype.is_float() else "text"


def _with_text(table: pl.DataFrame, change: Callable[[str], str]) -> pl.DataFrame:
    """Changes the titles, and each cell of text."""
    return pl.DataFrame(
        pl.Series(change(column.name), [text and change(text) for text in column], pl.String)
        if column.dtype == pl.String
        else column.alias(change(column.name))
        for column in table
    )


def _unguarded(text: str) -> str:
    """The exact inverse of `guard_formula`."""
    return text[1:] if text[:1] == "'" and guard_formula(text[1:]) == text else text


def dataset_to_files(dataset: Dataset) -> dict[str, bytes]:
    """The content of those of `DATASET_FILES` that it needs."""
    faces = pl.DataFrame(schema=_STORED_FACE_SCHEMA)
    if dataset.faces is not None:
        faces = dataset.faces.with_columns(pl.col("units").cast(pl.List(pl.String)).list.join(" "))
    every = (dataset.units, dataset.edges, dataset.corners, faces, dataset.water, dataset.towns)
    tables = {
        name: table
        for name, table in zip(DATASET_FILES[1:], every, strict=True)
        if table is not None
    }
    guarded = {name: _with_text(table, guard_formula) for name, table in tables.items()}
    is_guarded = any(not guarded[name].equals(table) for name, table in tables.items())
    header = _Header(
        format_version=2 if is_guarded or tables.keys() - _ALWAYS else 1,
        name=dataset.name,
        hash=dataset.hash,
        crs=dataset.crs,
        credits=dataset.credits,
        notes=dataset.notes,
        unit_columns={name: _kind(dtype) for name, dtype in dataset.units.schema.items()},
        has_faces=dataset.faces is not None,
        has_water=dataset.water is not None or None,
        has_towns=dataset.towns is not None or None,
        has_guards=is_guarded or None,
        enacted=dataset.enacted,
        plans={key: plan.to_record() for key, plan in dataset.plans.items()},
    )
    contents = {name: table.write_csv().encode() for name, table in guarded.items()}
    return {"dataset.json": header.to_json(), **contents}


def dataset_from_files(files: Mapping[str, bytes], source: str) -> Dataset:
    """The inverse of `dataset_to_files`; `source` says in an error where they came from."""

    def content(name: str) -> bytes:
        if name not in files:
            raise InputError(f"{source} lacks {name}, so it holds no whole dataset.")
        return files[name]

    def table(name: str, schema: pl.Schema) -> pl.DataFrame:
        stored = content(name)
        try:
            # polars would inflate a compressed file without limit, and none starts like this.
            if not stored.startswith(next(iter(schema)).encode()):
                raise ValueError("its header is wrong")
            # As a header, polars would leave doubled quotation marks in the titles.
            text = pl.read_csv(io.BytesIO(stored), infer_schema=False, has_header=False)
            text = text[1:].rename(dict(zip(text.columns, map(str, text.row(0)), strict=True)))
            if header.has_guards:
                text = _with_text(text, _unguarded)
            return pl.DataFrame(_typed(text[column], dtype) for column, dtype in schema.items())
        except (pl.exceptions.PolarsError, ValueError) as error:
            fault = str(error).splitlines()[0]
            raise InputError(f"{name} of {source} is damaged: {fault}.") from None

    header = _Header.from_json(content("dataset.json"), f"dataset.json of {source}")
    if next(iter(header.unit_columns), None) != "unit_id":
        raise InputError(f"dataset.json of {source} is damaged: units must start with unit_id.")
    unit_schema = pl.Schema({name: _DTYPES[kind] for name, kind in header.unit_columns.items()})
    units, faces = table("units.csv", unit_schema), table("faces.csv", FACE_SCHEMA)
    ids = tuple(units["unit_id"].drop_nulls())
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


def _typed(text: pl.Series, dtype: pl.DataType) -> pl.Series:
    if dtype == pl.Boolean:
        return text.replace_strict({"true": True, "false": False}, return_dtype=dtype)
    return (text.str.split(" ") if dtype == pl.List else text).cast(dtype)


def save_dataset(dataset: Dataset, folder: PathLike) -> None:
    """Writes a new dataset folder, without polygons."""
    with staged(folder) as draft:
        draft.mkdir()
        for name, content in dataset_to_files(dataset).items():
            (draft / name).write_bytes(content)


def read_dataset_folder(folder: Path) -> Dataset:
    present = [name for name in DATASET_FILES if (folder / name).exists()]
    files = {name: read_bytes(folder / name, MAX_FILE_BYTES) for name in present}
    dataset = dataset_from_files(files, str(folder))
    polygons = folder / BOUNDARIES_FILE
    return replace(dataset, boundaries_path=polygons) if polygons.is_file() else dataset


@cache
def bundled_dataset() -> Dataset:
    """Ireland's 3,420 Electoral Divisions at Census 2022, in the latest edition."""
    return read_dataset_folder(asset_folder("data") / "ireland-2022")
