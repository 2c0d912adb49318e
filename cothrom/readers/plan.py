"""Reads a user's plan: a table of units, a list of transfers, or constituency polygons."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cothrom.errors import InputError, listing
from cothrom.geometry.boundaries import Boundaries, BoundarySource
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.readers.plan_columns import find_columns, header_rank, lists_units
from cothrom.readers.plan_rows import RowReader
from cothrom.readers.roster import Roster
from cothrom.tables.read import TableSource, read_table

if TYPE_CHECKING:
    import geopandas as gpd

_MAP_ENDINGS = (
    ".geojson",
    ".json",
    ".topojson",
    ".gpkg",
    ".shp",
    ".zip",
    ".parquet",
    ".geoparquet",
)


def read_plan(
    source: TableSource,
    dataset: Dataset | None = None,
    *,
    units: Iterable[str] | None = None,
    baseline: Plan | None = None,
    transfers: bool | None = None,
    name_column: str | None = None,
    seats_column: str | None = None,
    sheet: str | None = None,
    boundaries: BoundarySource = None,
    repair: bool = False,
) -> Plan:
    """Reads a plan from a file or a frame, for the bundled dataset unless another is given.

    Every id in `units` (by default, all) must be assigned; the dataset's other units may be.
    A table with a `from` or `to` column lists transfers from `baseline`, which is by default
    the enacted plan; `transfers` overrules the header. `name_column` and `seats_column` say
    where the constituencies and their seats are. `boundaries` has the units' polygons, for a
    plan that is given as polygons. `sheet` chooses a workbook's sheet or a GeoPackage's layer.
    """
    dataset = dataset or bundled_dataset()
    required = frozenset(dataset.unit_ids if units is None else units)
    if strays := sorted(required.difference(dataset.unit_ids)):
        raise InputError(f"{dataset.name} has no units {listing(strays)}. Correct `units`.")
    is_file = isinstance(source, str | os.PathLike)
    title = Path(str(source)).stem if is_file else "Plan"
    features = _read_features(source, sheet)
    rank = partial(header_rank, constituency=name_column)
    table = read_table(source if features is None else features, header_rank=rank, sheet=sheet)
    if is_file and features is not None:
        table = replace(table, source=str(source))
    if not table.rows:
        raise InputError(f"{table.source} has no rows with values. Add a row for each unit.")
    finder = UnitFinder(dataset)
    if features is not None and not lists_units(table, finder, len(required)):
        from cothrom.readers.plan_polygons import plan_from_polygons

        return plan_from_polygons(
            features,
            table,
            Roster(table.source),
            required=required,
            title=title,
            name_column=name_column,
            seats_column=seats_column,
            boundaries=Boundaries.of(dataset, boundaries),
            repair=repair,
        )
    columns = find_columns(table, finder, constituency=name_column, seats=seats_column)
    reader = RowReader(
        table=table, columns=columns, dataset=dataset, finder=finder, required=required, title=title
    )
    if not (columns.lists_transfers if transfers is None else transfers):
        return reader.whole_plan()
    baseline = baseline or dataset.plans.get(dataset.enacted or "")
    if baseline is None:
        raise InputError(
            f"{table.source} lists transfers, but there is no plan to apply them to. "
            "Give one with --baseline."
        )
    return reader.transfers_from(baseline, is_certain=bool(transfers))


def _read_features(source: TableSource, layer: str | None) -> "gpd.GeoDataFrame | None":
    """None for a plain table, for which geopandas is not imported."""
    if not isinstance(source, str | os.PathLike):
        return source if getattr(source, "active_geometry_name", None) else None
    if Path(source).suffix.lower() not in _MAP_ENDINGS:
        return None
    from cothrom.geometry.map_files import read_geofile

    return read_geofile(source, layer=layer)
