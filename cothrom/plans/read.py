"""Reads a user's plan: a table of units, a list of transfers, or constituency polygons."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cothrom.data.dataset import Dataset
from cothrom.data.identify import UnitFinder
from cothrom.data.store import bundled_dataset
from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.plans.columns import find_columns, header_rank
from cothrom.plans.plan import Plan
from cothrom.plans.rows import RowReader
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
    boundaries: "PathLike | gpd.GeoDataFrame | None" = None,
) -> Plan:
    """Reads a plan from a file or a frame, for the bundled dataset unless another is given.

    Every id in `units` (by default, all) must be assigned; the dataset's other units may be.
    A table with a `from` or `to` column lists transfers from `baseline`, which is by default
    the enacted plan; `transfers` overrules the header. `name_column` and `seats_column` say
    where the constituencies and their seats are. `boundaries` has the units' polygons, for a
    plan that is given as polygons.
    """
    dataset = dataset or bundled_dataset()
    required = frozenset(dataset.unit_ids if units is None else units)
    if strays := sorted(required.difference(dataset.unit_ids)):
        raise InputError(f"{dataset.name} has no units {listing(strays)}. Correct `units`.")
    title = Path(source).stem if isinstance(source, str | os.PathLike) else "Plan"
    rank = partial(header_rank, constituency=name_column)
    table = read_table(source, header_rank=rank, sheet=sheet)
    if not table.rows:
        raise InputError(f"{table.source} has no rows under its header. Add a row for each unit.")
    finder = UnitFinder(dataset)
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
