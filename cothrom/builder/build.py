"""Builds a dataset from a map, from tables, or from another dataset."""

import secrets
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from cothrom.builder.options import BuildOptions, Source, checked_options
from cothrom.builder.steps import Survey, survey
from cothrom.errors import InputError, listing
from cothrom.files import PathLike, refuse_existing, staged
from cothrom.geometry.faults import Fault
from cothrom.model.dataset import Dataset
from cothrom.model.stored_dataset import BOUNDARIES_FILE, DATASET_FILES, dataset_to_files
from cothrom.readers.gerrychain import write_gerrychain


def build_dataset(
    source: Source = None,
    *,
    out: PathLike | None = None,
    overwrite: bool = False,
    **options: Unpack[BuildOptions],
) -> Dataset:
    """Builds a dataset, or refuses with the errors that `check_dataset` lists.

    `source` is a map file, a GeoDataFrame, a polars frame with a WKB or WKT `geometry`, or a table
    of units with `edges`. To edit a dataset, it is a Dataset, its folder or a GerryChain graph;
    by default, the bundled one. `out` is a folder, which gets the polygons too, or a GerryChain
    graph if it ends in .json.
    """
    return build_with_faults(source, out, overwrite, checked_options(options))[0]


def build_with_faults(
    source: Source, out: PathLike | None, overwrite: bool, options: BuildOptions
) -> tuple[Dataset, list[Fault]]:
    if out is not None:
        _refuse_destination(Path(out), overwrite)
    found = survey(source, options)
    if found.log.errors:
        raise found.log.refusal()
    dataset = found.dataset
    if out is not None and _is_graph(Path(out)):
        write_gerrychain(dataset, out, overwrite=overwrite)
    elif out is not None:
        dataset = _save_folder(found, Path(out).resolve(), overwrite)
    return dataset, found.log.faults


def _is_graph(out: Path) -> bool:
    return out.suffix.lower() == ".json"


def _refuse_destination(out: Path, overwrite: bool) -> None:
    """`overwrite` replaces a dataset, and never anything else."""
    refuse_existing(out, overwrite=overwrite)
    if _is_graph(out) or not out.exists():
        return
    if not out.is_dir():
        raise InputError(f"{out} is a file, and a dataset is a folder. Choose another name.")
    own = (*DATASET_FILES, BOUNDARIES_FILE)
    if foreign := sorted(file.name for file in out.iterdir() if file.name not in own):
        raise InputError(
            f"{out} holds more than a dataset ({listing(foreign)}), so it is not replaced. "
            "Choose another folder."
        )


def _save_folder(found: Survey, folder: Path, overwrite: bool) -> Dataset:
    former = folder.with_name(f"{folder.name}.{secrets.token_hex(4)}.replaced")
    boundaries = found.boundaries
    with staged(folder, overwrite=overwrite) as draft:
        draft.mkdir()
        for name, content in dataset_to_files(found.dataset).items():
            (draft / name).write_bytes(content)
        if boundaries is not None:
            boundaries.to_parquet(draft / BOUNDARIES_FILE)
        _refuse_destination(folder, overwrite)
        if folder.exists():
            folder.rename(former)
    shutil.rmtree(former, ignore_errors=True)
    polygons = None if boundaries is None else folder / BOUNDARIES_FILE
    return replace(found.dataset, boundaries_path=polygons)
