"""Marks the borders that lie in open water."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import polars as pl
import shapely

from cothrom.builder.links import read_links
from cothrom.builder.options import TOLERANCE, BuildOptions, MapSource
from cothrom.errors import InputError
from cothrom.geometry.faults import FaultLog
from cothrom.geometry.map_files import as_map, map_name
from cothrom.model.dataset import CORNER_SCHEMA, Dataset

_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")
_Pairs = list[tuple[int, int]]


def with_water(
    dataset: Dataset, polygons: gpd.GeoSeries | None, options: BuildOptions, log: FaultLog
) -> Dataset:
    """Adds to any marks that the dataset has."""
    source = options["water"]
    borders = dataset.borders.rows()
    if isinstance(source, pl.DataFrame) or str(source).lower().endswith(_TABLE_ENDINGS):
        wet = _listed(source, dataset, set(borders))
    elif polygons is None:
        raise InputError(
            "Polygons of water need the units' polygons. Give them as --boundaries, "
            "or give --water a table of the borders, with the columns unit_a and unit_b."
        )
    else:
        wet = _covered(source, polygons, borders, options.get("tolerance", TOLERANCE))
    if not wet:
        log.add("no_water", "warning", "No border lies wholly in the water given. Check the file.")
    marks = {*wet, *([] if dataset.water is None else dataset.water.rows())}
    log.notes.append(f"Borders marked as open water in building this dataset: {len(set(wet)):,}.")
    return replace(dataset, water=pl.DataFrame(sorted(marks), CORNER_SCHEMA, orient="row"))


def _listed(source: MapSource, dataset: Dataset, borders: set[tuple[int, int]]) -> _Pairs:
    links = read_links(source, dataset)
    for link in links:
        if (link.a, link.b) not in borders:
            raise InputError(
                f"{link.place}: {link.ends(dataset)} share no border, so it cannot be water. "
                "Check the names."
            )
    return [(link.a, link.b) for link in links]


def _covered(
    source: MapSource, polygons: gpd.GeoSeries, borders: _Pairs, tolerance: float
) -> _Pairs:
    """The borders of which no part is on land."""
    shapes = shapely.get_parts(shapely.make_valid(as_map(source).to_crs(polygons.crs).geometry))
    shapes = shapes[shapely.area(shapes) > 0]
    if not len(shapes):
        raise InputError(
            f"{map_name(source)} has no polygons. Give the water as areas: "
            "lines such as rivers are for --features."
        )
    water = shapely.union_all(shapely.buffer(shapes, tolerance))
    shapely.prepare(water)
    units = np.asarray(polygons)
    by_water = shapely.intersects(water, units)
    near = [(a, b) for a, b in borders if by_water[a] and by_water[b]]
    outlines = shapely.boundary(units)
    return [(a, b) for a, b in near if water.covers(outlines[a].intersection(outlines[b]))]
