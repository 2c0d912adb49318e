"""Reads a user's plan: a table of units, a list of transfers, or constituency polygons."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cothrom.errors import InputError, listing
from cothrom.geometry.boundaries import Boundaries, BoundarySource
from cothrom.geometry.formats import is_map_file
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.model.selection import Selector
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.readers.assignments import as_plan_table
from cothrom.readers.plan_columns import find_columns, header_rank, lists_units
from cothrom.readers.plan_rows import RowReader
from cothrom.readers.roster import Roster
from cothrom.readers.unit_columns import UnitColumns, with_header
from cothrom.tables.read import TableSource, read_table

if TYPE_CHECKING:
    import geopandas as gpd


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
    magnitude: int | None = None,
) -> Plan:
    """Reads a plan from a file, a frame or a dictionary, by default for the bundled dataset.

    Every id in `units` (by default, all) must be assigned; the dataset's other units may be.
    A table with a `from` or `to` column lists transfers from `baseline`, which is by default
    the enacted plan; `transfers` overrules the header. `name_column` and `seats_column` say
    where the constituencies and their seats are. Seats that are not given are `magnitude`, or
    else the baseline's. `sheet` chooses a sheet, a layer or a file in an archive.

    For a plan that is given as polygons, `boundaries` has the units' own, and `repair` settles
    overlaps and gaps. Whatever was assumed is in the plan's `notes`.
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
    selector = Selector.of(dataset)
    if not with_header(table, selector.finder.knows).rows:
        raise InputError(f"{table.source} has no rows with values. Add a row for each unit.")
    baseline = baseline or dataset.plans.get(dataset.enacted or "")
    notes = [] if features is None else _assumed(features)
    if features is not None and not lists_units(table, selector.finder, len(required)):
        from cothrom.readers.plan_polygons import plan_from_polygons

        plan = plan_from_polygons(
            features,
            table,
            Roster(table.source, baseline, magnitude=magnitude),
            required=required,
            title=title,
            name_column=name_column,
            seats_column=seats_column,
            boundaries=Boundaries.of(dataset, boundaries),
            repair=repair,
        )
        return replace(plan, notes=(*plan.notes, *notes))
    if name_column is None:
        table, assumed = as_plan_table(table, selector.finder)
        notes += assumed
    columns = find_columns(table, constituency=name_column, seats=seats_column)
    is_transfers = columns.lists_transfers if transfers is None else transfers
    taken = (columns.constituency, columns.seats)
    reader = RowReader(
        table=table,
        columns=columns,
        units=UnitColumns(table, selector, taken=taken, places=is_transfers),
        selector=selector,
        roster=Roster(table.source, baseline, magnitude=magnitude, is_transfers=is_transfers),
        required=required,
        title=title,
        notes=notes,
    )
    if not is_transfers:
        return reader.whole_plan()
    if baseline is None:
        raise InputError(
            f"{table.source} lists transfers, but there is no plan to apply them to. "
            "Give one with --baseline."
        )
    return reader.transfers_from(baseline, is_certain=bool(transfers))


def _assumed(features: "gpd.GeoDataFrame") -> list[str]:
    from cothrom.geometry.projection import ASSUMED, CRS_ASSUMED

    return [*filter(None, [features.attrs.get(CRS_ASSUMED)]), *features.attrs.get(ASSUMED, [])]


def _read_features(source: TableSource, layer: str | None) -> "gpd.GeoDataFrame | None":
    """None for a plain table, for which geopandas is not imported."""
    if not isinstance(source, str | os.PathLike):
        return source if getattr(source, "active_geometry_name", None) else None
    if not is_map_file(Path(source)):
        return None
    from cothrom.geometry.map_files import read_geofile

    return read_geofile(source, layer=layer)
