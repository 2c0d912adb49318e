"""Reads a table of towns, with a row for each town and unit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from pyproj import Transformer

from cothrom import law
from cothrom.errors import InputError, listing
from cothrom.geometry.faults import FaultLog
from cothrom.model.dataset import MAX_POPULATION, TOWN_SCHEMA, Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.tables.cells import fold, read_whole_number
from cothrom.tables.read import Table, TableSource, read_table

_TOWN, _TOWN_ID = ("town", "townname", "settlement"), ("townid", "towncode")
_UNIT = ("unitid", "unit", "edguid", "division", "ed")
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_LARGEST_CONSTITUENCY = max(law.MAGNITUDES) * law.MOST_PEOPLE_A_SEAT


def with_towns(dataset: Dataset, source: TableSource, log: FaultLog) -> Dataset:
    """They take the place of any towns that the dataset has."""
    table = read_table(source, header_rank=_has_the_columns)
    if not _has_the_columns(table.header) or not table.rows:
        raise InputError(
            f"{table.source} needs the columns town and unit_id, and a row for each unit of each "
            f"town. It has {listing(table.header, 12)}."
        )
    towns = _read(table, dataset)
    too_large = pl.sum("people").over("town_id") > _LARGEST_CONSTITUENCY
    by_default = ~too_large if dataset.covers_the_state else pl.lit(True)
    said = pl.col("counted").min().over("town_id")
    towns = towns.with_columns(counted=said.fill_null(by_default)).sort("town_id", "unit")
    if left_out := sorted(set(towns.filter(~pl.col("counted"))["name"])):
        log.notes.append(f"town_cutoff leaves out these towns: {listing(left_out)}.")
    for unit, people in towns.group_by("unit").agg(pl.sum("people")).sort("unit").iter_rows():
        if people > (population := dataset.units["population"][unit]):
            detail = f"it has {population:,} people, and its towns have {people:,} there."
            log.add("town_over_unit", "warning", detail, [dataset.unit_ids[unit]])
    return replace(dataset, towns=towns)


def _has_the_columns(header: Sequence[str]) -> bool:
    titles = set(map(fold, header))
    return bool(titles.intersection(_TOWN) and titles.intersection(_UNIT))


def _cells(table: Table, titles: Sequence[str]) -> list[str] | None:
    found = [title for title in titles if title in map(fold, table.header)]
    return table.values(table.column(found[0])) if found else None


def _read(table: Table, dataset: Dataset) -> pl.DataFrame:
    finder, blank = UnitFinder(dataset), [""] * len(table.rows)
    counts = _cells(table, ["people", "population"])
    kinds = (_TOWN, _TOWN_ID, _UNIT, ["county"], ["counted"])
    cells = zip(*(_cells(table, titles) or blank for titles in kinds), strict=True)
    points, names, rows = _points(table, dataset), dict[str, str](), {}
    for at, (name, town, text, county, counted) in enumerate(cells):
        try:
            unit = dataset.row_of[text if text in dataset.row_of else finder.find(text, county)]
            people = read_whole_number(counts[at]) if counts else dataset.units["population"][unit]
            town = town or name
            if not name or names.setdefault(town, name) != name:
                raise InputError("give the town one name, on each of its rows.")
            if people is None or not 0 <= people <= MAX_POPULATION:
                raise InputError(f"give the people of {name} as a whole number, of 0 or more.")
            if counted and fold(counted) not in _ANSWERS:
                raise InputError(f"counted is {counted!r}. Write yes or no.")
            if (town, unit) in rows:
                raise InputError(f"an earlier row has this unit for {name}. Keep one.")
        except InputError as error:
            raise InputError(f"{table.source}, row {table.rows[at].number}: {error}") from None
        rows[town, unit] = (town, name, *points[at], _ANSWERS.get(fold(counted)), unit, people)
    return pl.DataFrame(list(rows.values()), TOWN_SCHEMA, orient="row")


def _points(table: Table, dataset: Dataset) -> list[list[float | None]]:
    """To the metre, in the dataset's coordinates."""
    degrees = [_cells(table, ["longitude", "lon"]), _cells(table, ["latitude", "lat"])]
    if None in degrees or dataset.crs is None:
        return [[None, None]] * len(table.rows)
    east, north = (pl.Series(cells).cast(pl.Float64, strict=False).to_numpy() for cells in degrees)
    projected = Transformer.from_crs("EPSG:4326", dataset.crs, always_xy=True).transform(
        east, north
    )
    points = np.column_stack(projected).round()
    return [point.tolist() if np.isfinite(point).all() else [None, None] for point in points]


def recounted_towns(dataset: Dataset, units: pl.DataFrame, log: FaultLog) -> pl.DataFrame | None:
    """Under new counts, a town keeps its share of each unit's people."""
    towns, before, after = dataset.towns, dataset.units["population"], units["population"]
    if towns is None or before.equals(after):
        return towns
    log.notes.append("Each town keeps its former share of each unit's people.")
    growth = (after / before.clip(1)).gather(towns["unit"])
    return towns.with_columns(people=(towns["people"] * growth).round().cast(pl.Int64))
