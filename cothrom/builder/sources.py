"""Makes a first dataset from each kind of source: polygons, tables, or a dataset to edit."""

import os
import re
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import shapely

from cothrom.builder.links import read_edges
from cothrom.builder.options import TOLERANCE, BuildOptions, Source, refuse_options
from cothrom.builder.towns import recounted_towns
from cothrom.builder.units import unit_table, with_counts, with_kept_columns
from cothrom.errors import InputError
from cothrom.geometry.adjacency import Mesh
from cothrom.geometry.boundaries import Boundaries
from cothrom.geometry.faults import FaultLog
from cothrom.geometry.map_files import as_map, is_graph_json
from cothrom.geometry.projection import ASSUMED, CRS_ASSUMED, crs_doubt, metric_crs
from cothrom.geometry.repair import repair, snapped
from cothrom.model.dataset import EDGE_SCHEMA, UNIT_SCHEMA, Dataset
from cothrom.readers.dataset import load_dataset
from cothrom.readers.gerrychain import read_gerrychain
from cothrom.tables.cells import fold
from cothrom.tables.read import TableSource, read_table

_MAP_OPTIONS = ("crs", "layer")
_COLUMN_OPTIONS = ("id_column", "name_column", "county_column", "fold_counties")
_EDITS = (
    "counts", "population", "splits", "min_border", "corner_contact", "links", "remove_links",
    "water", "towns", "plans", "enacted", "keep",
)  # fmt: skip


def is_built(source: Source) -> bool:
    """Whether it has a graph already."""
    if isinstance(source, str | os.PathLike):
        return Path(source).is_dir() or is_graph_json(Path(source))
    return source is None or isinstance(source, Dataset)


def first_dataset(
    source: Source, options: BuildOptions, log: FaultLog
) -> tuple[Dataset, gpd.GeoSeries | None]:
    """The dataset before any edit, and its polygons as a coverage, if it has any."""
    if "select" in options and "counts" not in options:
        raise InputError("--select chooses rows of a table of counts. Give that as --counts.")
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if is_built(source):
        if path is None or path.is_dir():
            dataset = source if isinstance(source, Dataset) else load_dataset(path)
            return _from_dataset(dataset, options, log)
        rest = options.copy()
        column = None if "counts" in options else rest.pop("population", None)
        graph = read_gerrychain(path, population=column, county=rest.pop("county_column", None))
        return _from_dataset(graph, rest, log)
    name = "Dataset" if path is None else path.stem
    if "edges" in options:
        return _from_tables(source, name, options, log), None
    refuse_options(options, ["boundaries"], "a source that has polygons")
    if isinstance(source, pl.DataFrame):
        source = _with_geometry(source)
    frame = as_map(source, crs=options.get("crs"), layer=options.get("layer"))
    return _from_map(frame, name, options, log)


def _from_dataset(
    dataset: Dataset, options: BuildOptions, log: FaultLog
) -> tuple[Dataset, gpd.GeoSeries | None]:
    refuse_options(options, [*_MAP_OPTIONS, *_COLUMN_OPTIONS, "edges"], "a built dataset")
    log.name_units(dataset.units)
    units = dataset.units
    if "counts" in options:
        units = with_counts(units, options, log)
    elif "population" in options:
        units = with_counts(units, options, log, own=read_table(units), id_column="unit_id")
    if any(map(options.__contains__, _EDITS)):
        dataset = dataset.edited()
    towns = None if "towns" in options else recounted_towns(dataset, units, log)
    dataset = replace(dataset, units=with_kept_columns(units, options), towns=towns)
    polygons = None
    if dataset.boundaries_path or options.keys() & {"boundaries", "splits", "water"}:
        polygons = Boundaries.of(dataset, options.get("boundaries")).polygons()
    if polygons is None:
        return dataset, None
    coverage = snapped(np.asarray(polygons), options.get("tolerance", TOLERANCE))
    if lost := [dataset.unit_ids[row] for row in np.flatnonzero(shapely.is_empty(coverage))]:
        log.add("no_polygon", "error", "other polygons cover these. Correct the boundaries.", lost)
        return dataset, None
    return dataset, gpd.GeoSeries(coverage, crs=polygons.crs)


def _from_tables(source: TableSource, name: str, options: BuildOptions, log: FaultLog) -> Dataset:
    refuse_options(options, [*_MAP_OPTIONS, "boundaries", "corner_contact"], "--edges")
    table = read_table(source)
    units, numbers = unit_table(table, set(), options, log)
    cells = {row.number: row.cells for row in table.rows}
    measures = (
        pl.DataFrame(schema=UNIT_SCHEMA).drop(units.columns, strict=False).clear(units.height)
    )
    if "aream2" in map(fold, table.header):
        at = table.column("area_m2")
        areas = pl.Series([cells[number][at] for number in numbers]).cast(pl.Float64, strict=False)
        measures = measures.with_columns(area_m2=areas.round().cast(pl.Int64, strict=False))
    no_edges = pl.DataFrame(schema=EDGE_SCHEMA)
    dataset = Dataset(name=name, units=_in_order(units.hstack(measures)), edges=no_edges)
    return replace(dataset, edges=read_edges(options["edges"], dataset))


def _with_geometry(frame: pl.DataFrame) -> gpd.GeoDataFrame:
    titles = [title for title in frame.columns if re.fullmatch("geom(etry)?|wk[bt]", fold(title))]
    if len(titles) != 1:
        raise InputError(
            "The frame needs one column called geometry, of WKB or WKT, or else a table of `edges`."
        )
    cells = frame[titles[0]].to_list()
    parse = shapely.from_wkt if frame[titles[0]].dtype == pl.String else shapely.from_wkb
    try:
        shapes = parse(cells, on_invalid="fix")
    except (TypeError, shapely.errors.ShapelyError):
        raise InputError(f"The frame's column {titles[0]} is not WKB or WKT.") from None
    table = pd.DataFrame(frame.drop(titles).to_dict(as_series=False), dtype=object)
    return gpd.GeoDataFrame(table, geometry=shapes)


def _from_map(
    frame: gpd.GeoDataFrame, name: str, options: BuildOptions, log: FaultLog
) -> tuple[Dataset, gpd.GeoSeries]:
    if assumed := frame.attrs.get(CRS_ASSUMED):
        log.add("crs", "warning", f"{assumed} If that is wrong, give the right one with --crs.")
    if doubt := crs_doubt(frame.geometry):
        log.add("crs", "warning", doubt)
    log.notes += filter(None, [assumed])
    for note in frame.attrs.get(ASSUMED, ()):
        log.add("reading", "repaired", note)
        log.notes.append(note)
    table = replace(read_table(frame), source=log.source)
    shapeless = {int(row) + 1 for row in np.flatnonzero(frame.geometry.count_coordinates() == 0)}
    units, numbers = unit_table(table, shapeless, options, log)
    blank = set(range(1, len(frame) + 1)) - shapeless - {row.number for row in table.rows}
    for number in sorted(blank):
        log.add("no_id", "error", f"Row {number} has no id. Give it one, or delete it.")
    crs = metric_crs(frame.geometry)
    shapes = frame.geometry.iloc[np.array(numbers) - 1]
    tolerance = options.get("tolerance", TOLERANCE)
    coverage = repair(shapes, units["unit_id"].to_list(), crs, tolerance, log)
    present = ~shapely.is_empty(coverage)
    if not present.any():
        raise log.refusal()
    mesh = Mesh.of(coverage[present])
    dataset = Dataset(
        name=name,
        units=_in_order(units.filter(present).hstack(mesh.measures())),
        edges=mesh.borders.with_columns(kind=pl.lit("border")),
        corners=mesh.corners().drop("points"),
        crs=crs.to_string(),
    )
    return dataset, gpd.GeoSeries(coverage[present], crs=crs)


def _in_order(units: pl.DataFrame) -> pl.DataFrame:
    return units.select(*UNIT_SCHEMA, pl.exclude(*UNIT_SCHEMA))
