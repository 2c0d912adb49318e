"""The stored form of a dataset: a few text files, in a folder or attached to a report."""

import io
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

import polars as pl

from cothrom.errors import InputError
from cothrom.files import PathLike, asset_folder, read_bytes, staged
from cothrom.model.dataset import CORNER_SCHEMA, EDGE_SCHEMA, Dataset
from cothrom.model.plan import Plan, PlanRecord
from cothrom.records import Record

DATASET_FILES = ("dataset.json", "units.csv", "edges.csv", "corners.csv", "faces.csv")
BOUNDARIES_FILE = "boundaries.parquet"
MAX_FILE_BYTES = 500_000_000

_Kind = Literal["text", "integer", "number"]
_DTYPES: dict[_Kind, pl.DataType] = {
    "text": pl.String(),
    "integer": pl.Int64(),
    "number": pl.Float64(),
}
_STORED_FACE_SCHEMA = pl.Schema({"units": pl.String(), "weight": pl.Int64()})


class _Header(Record):
    format: Literal["cothrom-dataset"] = "cothrom-dataset"
    format_version: Literal[1] = 1
    name: str
    hash: str
    crs: str | None
    credits: tuple[str, ...]
    notes: tuple[str, ...]
    unit_columns: dict[str, _Kind]
    has_faces: bool
    enacted: str | None
    plans: dict[str, PlanRecord]


def _kind(dtype: pl.DataType) -> _Kind:
    return "integer" if dtype.is_integer() else "number" if dtype.is_float() else "text"


def dataset_to_files(dataset: Dataset) -> dict[str, bytes]:
    """The content of each of `DATASET_FILES`."""
    header = _Header(
        name=dataset.name,
        hash=dataset.hash,
        crs=dataset.crs,
        credits=dataset.credits,
        notes=dataset.notes,
        unit_columns={name: _kind(dtype) for name, dtype in dataset.units.schema.items()},
        has_faces=dataset.faces is not None,
        enacted=dataset.enacted,
        plans={key: plan.to_record() for key, plan in dataset.plans.items()},
    )
    faces = pl.DataFrame(schema=_STORED_FACE_SCHEMA)
    if dataset.faces is not None:
        faces = dataset.faces.with_columns(pl.col("units").cast(pl.List(pl.String)).list.join(" "))
    tables = (dataset.units, dataset.edges, dataset.corners, faces)
    contents = (header.to_json(), *(table.write_csv().encode() for table in tables))
    return dict(zip(DATASET_FILES, contents, strict=True))


def dataset_from_files(files: Mapping[str, bytes], source: str) -> Dataset:
    """The inverse of `dataset_to_files`; `source` says in an error where they came from."""
    for name in DATASET_FILES:
        if name not in files:
            raise InputError(f"{source} lacks {name}, so it holds no whole dataset.")
    header = _Header.from_json(files["dataset.json"], f"dataset.json of {source}")

    def table(name: str, schema: pl.Schema, *conversions: pl.Expr) -> pl.DataFrame:
        try:
            # polars would inflate a compressed file without limit, and none starts like this.
            if not files[name].startswith(next(iter(schema), "?").encode()):
                raise ValueError("its header is wrong")
            text = pl.read_csv(io.BytesIO(files[name]), infer_schema=False)
            typed = text.select(pl.col(column).cast(dtype) for column, dtype in schema.items())
            return typed.with_columns(conversions)
        except (pl.exceptions.PolarsError, ValueError) as error:
            fault = str(error).splitlines()[0]
            raise InputError(f"{name} of {source} is damaged: {fault}.") from None

    if next(iter(header.unit_columns), None) != "unit_id":
        raise InputError(f"dataset.json of {source} is damaged: units must start with unit_id.")
    unit_schema = pl.Schema({name: _DTYPES[kind] for name, kind in header.unit_columns.items()})
    units = table("units.csv", unit_schema)
    as_list = pl.col("units").str.split(" ").cast(pl.List(pl.Int64))
    dataset = Dataset(
        name=header.name,
        units=units,
        edges=table("edges.csv", EDGE_SCHEMA),
        corners=table("corners.csv", CORNER_SCHEMA),
        faces=table("faces.csv", _STORED_FACE_SCHEMA, as_list) if header.has_faces else None,
        crs=header.crs,
        credits=header.credits,
        notes=header.notes,
    )
    plans = {key: Plan.from_record(plan, dataset.unit_ids) for key, plan in header.plans.items()}
    dataset = replace(dataset, plans=plans, enacted=header.enacted)
    if dataset.hash != header.hash:
        raise InputError(
            f"The dataset in {source} was edited or damaged: its figures do not match its hash. "
            "Build it again with `cothrom data build`."
        )
    return dataset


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
    """Ireland's 3,420 Electoral Divisions at Census 2022."""
    return read_dataset_folder(asset_folder("data") / "ireland-2022")
