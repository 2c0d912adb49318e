"""Splits units along lines, with stated populations, as the Acts did at the M50."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import geopandas as gpd
import numpy as np
import polars as pl
import shapely
import shapely.ops

from cothrom.builder.options import MapSource
from cothrom.errors import InputError
from cothrom.geometry.adjacency import Geometries, Indices, Mesh
from cothrom.geometry.faults import FaultLog
from cothrom.geometry.map_files import as_map, map_name
from cothrom.geometry.repair import snapped
from cothrom.model.dataset import CORNER_SCHEMA, EDGE_SCHEMA, UNIT_SCHEMA, Dataset
from cothrom.model.plan import Plan
from cothrom.model.unit_finder import UnitFinder
from cothrom.tables.cells import clean, fold, read_whole_number

_AXES = {("west", "east"): 0, ("south", "north"): 1}
_OVERSHOOT = 1.0
"""Metres added to each end of a line, so that one drawn just to the border still crosses it."""
_PROBE = 0.01
_LEAST_SEPARATION = 0.2
"""The share of the distance between two parts that must lie along the compass axis."""


@dataclass(frozen=True)
class _Piece:
    figures: dict[str, Any]
    shape: shapely.Geometry
    origin: int
    """Its row, or that of the unit it was cut from, before any split."""


def split_units(
    dataset: Dataset, polygons: gpd.GeoSeries, source: MapSource, tolerance: float, log: FaultLog
) -> tuple[Dataset, gpd.GeoSeries, list[int]]:
    """The dataset and its polygons after the splits, and each unit's former row."""
    if dataset.units["perimeter_mm"].has_nulls() or dataset.edges["length_mm"].has_nulls():
        raise InputError(f"{dataset.name} has no measures. Build it from polygons to split it.")
    rows = zip(dataset.units.iter_rows(named=True), polygons, strict=True)
    pieces = {unit["unit_id"]: _Piece(unit, shape, row) for row, (unit, shape) in enumerate(rows)}
    lines, finder = as_map(source).to_crs(polygons.crs), UnitFinder(dataset)
    for number, line in enumerate(lines.to_dict("records"), start=1):
        cells = {fold(str(title)): clean(value) for title, value in line.items()}
        text = cells.get("unit") or cells.get("unitid", "")
        try:
            unit = text if text in pieces else finder.find(text, cells.get("county"))
            _split(pieces, unit, line[lines.active_geometry_name], cells, log)
        except InputError as error:
            raise InputError(f"{map_name(source)}, row {number}: {error}") from None
    ordered = [pieces[unit] for unit in sorted(pieces)]
    coverage = snapped(np.array([piece.shape for piece in ordered]), tolerance)
    if shapely.is_empty(coverage).any():
        raise InputError(f"{map_name(source)} cuts off a part that has no width. Move the line.")
    split = _reassembled(dataset, ordered, coverage)
    log.name_units(split.units)
    return split, gpd.GeoSeries(coverage, crs=polygons.crs), [piece.origin for piece in ordered]


def inherited(plan: Plan, unit_ids: tuple[str, ...], origins: list[int]) -> Plan:
    """The plan in which the parts of a unit stay where the unit was."""
    return replace(plan, unit_ids=unit_ids, labels=plan.labels[origins])


def _split(
    pieces: dict[str, _Piece], unit: str, line: Any, cells: dict[str, str], log: FaultLog
) -> None:
    if unit not in pieces:
        raise InputError(f"{log.descriptions[unit]} is split already. Name one of its parts by id.")
    whole = pieces.pop(unit)
    name, total = log.descriptions.get(unit, unit), whole.figures["population"]
    stated = {
        side: read_whole_number(cells[side]) for axis in _AXES for side in axis if cells.get(side)
    }
    people = {side: count for side, count in stated.items() if count is not None and count >= 0}
    if tuple(stated) not in _AXES or people != stated:
        raise InputError(
            f"give the people of {name} as whole numbers, in the columns north and south, "
            "or else east and west."
        )
    if sum(people.values()) != total:
        raise InputError(
            f"the parts of {name} add up to {sum(people.values()):,} people, "
            f"and it has {total:,}. Correct them."
        )
    first, second = people
    shapes = _by_compass(_cut(whole.shape, line, name), (first, second), name)
    shares = _shares(whole.figures, people[first] / total if total else 0.5)
    for side, shape, figures in zip(people, shapes, shares, strict=True):
        part = f"{unit}-{side}"
        if part in pieces:
            raise InputError(f"a part of {name} would be {part}, which is another unit's id.")
        own = {"unit_id": part, "name": f"{figures['name']} ({side})", "population": people[side]}
        pieces[part] = _Piece(figures | own, shape, whole.origin)
    log.notes.append(
        f"{name} is split along a line, with stated populations: {people[first]:,} to the "
        f"{first} and {people[second]:,} to the {second}."
        + (
            " Its other figures are shared in that proportion."
            if shares[0] != whole.figures
            else ""
        )
    )


def _shares(figures: dict[str, Any], share: float) -> tuple[dict[str, Any], dict[str, Any]]:
    first, second = dict(figures), dict(figures)
    for title, value in figures.items():
        if title not in UNIT_SCHEMA and isinstance(value, int | float):
            first[title] = round(value * share) if isinstance(value, int) else value * share
            second[title] = value - first[title]
    return first, second


def _cut(shape: shapely.Geometry, line: Any, name: str) -> list[shapely.Geometry]:
    """What lies to the left of the line, and to its right. An islet goes with the nearer."""
    line = shapely.line_merge(shapely.force_2d(line))
    if not isinstance(line, shapely.LineString) or line.is_closed:
        raise InputError(f"{name} needs one unbroken line with two ends. Draw it again.")
    points = shapely.get_coordinates(shapely.remove_repeated_points(line))
    for end, before in ((0, 1), (-1, -2)):
        step = points[end] - points[before]
        points[end] += step * _OVERSHOOT / np.linalg.norm(step)
    parts = shapely.get_parts(shapely.ops.split(shape, shapely.LineString(points)))
    left, right = (shapely.intersects(parts, probes) for probes in _probes(shape, points))
    if not left.any() or not right.any() or (left & right).any():
        raise InputError(
            f"the line does not cut {name} in two. Draw it right across, with both ends outside."
        )
    gaps = [shapely.distance(parts, shapely.union_all(parts[side])) for side in (left, right)]
    left |= ~right & (gaps[0] <= gaps[1])
    return [shapely.union_all(parts[side]) for side in (left, ~left)]


def _probes(shape: shapely.Geometry, points: Geometries) -> list[shapely.MultiPoint]:
    """Points just to the left, and just to the right, of each stretch of the line in the shape."""
    left, right = [], []
    for start, end in pairwise(points):
        east, north = (end - start) * _PROBE / np.linalg.norm(end - start)
        for stretch in shapely.get_parts(shape.intersection(shapely.LineString([start, end]))):
            if stretch.length > 10 * _PROBE:
                x, y = stretch.centroid.coords[0]
                left.append((x - north, y + east))
                right.append((x + north, y - east))
    return [shapely.MultiPoint(left), shapely.MultiPoint(right)]


def _by_compass(
    halves: list[shapely.Geometry], sides: tuple[str, str], name: str
) -> list[shapely.Geometry]:
    step = np.diff(shapely.get_coordinates(shapely.centroid(halves)), axis=0)[0]
    along = step[_AXES[sides]]
    if abs(along) <= _LEAST_SEPARATION * np.linalg.norm(step):
        (other,) = set(_AXES) - {sides}
        raise InputError(
            f"neither part of {name} is clearly {sides[1]} of the other. "
            f"Give the people {other[1]} and {other[0]} of the line."
        )
    return halves if along > 0 else halves[::-1]


def _reassembled(dataset: Dataset, pieces: list[_Piece], coverage: Geometries) -> Dataset:
    """The parts are measured. Every other figure stays, even if the polygons would differ."""
    mesh, origins = Mesh.of(coverage), [piece.origin for piece in pieces]
    is_part = np.bincount(origins)[origins] > 1
    units = pl.DataFrame([piece.figures for piece in pieces], dataset.units.schema)
    units = units.with_columns(
        column.zip_with(pl.Series(is_part), units[column.name]) for column in mesh.measures()
    )
    edges, corners = _relations(dataset, origins, mesh, coverage)
    # A neighbour's border, measured in two parts, may differ a little from the whole.
    change = (
        _border_totals(edges, len(origins)) - _border_totals(dataset.edges, len(origins))[origins]
    )
    units = units.with_columns(pl.col("perimeter_mm") + pl.Series(np.where(is_part, 0, change)))
    ids = tuple(units["unit_id"])
    plans = {key: inherited(plan, ids, origins) for key, plan in dataset.plans.items()}
    return replace(
        dataset,
        units=units,
        edges=edges,
        corners=corners,
        faces=None,
        water=None if dataset.water is None else _water(dataset.water, edges, origins),
        towns=None if dataset.towns is None else _towns(dataset.towns, units, origins),
        plans=plans,
    )


def _water(water: pl.DataFrame, edges: pl.DataFrame, origins: list[int]) -> pl.DataFrame:
    """Each part of a border in water is in water."""
    wet, pairs = set(map(frozenset, water.rows())), edges.select("a", "b")
    return pairs.filter([frozenset((origins[a], origins[b])) in wet for a, b in pairs.rows()])


def _towns(towns: pl.DataFrame, units: pl.DataFrame, origins: list[int]) -> pl.DataFrame:
    """A town's people in a unit are shared between its parts as the unit's people are."""
    parts = units.select(part=pl.int_range(pl.len()), weight=pl.col("population"))
    parts = parts.with_columns(unit=pl.Series(origins, dtype=pl.Int64))
    group = ("town_id", "unit")
    weight = pl.when(pl.sum("weight").over(group) > 0).then("weight").otherwise(1)
    so_far = (pl.col("people") * pl.cum_sum("weight") // pl.sum("weight")).over(group)
    return (
        towns.join(parts, on="unit")
        .sort("town_id", "part")
        .with_columns(weight=weight)
        .with_columns(people=so_far)
        .with_columns(
            people=pl.col("people") - pl.col("people").shift(fill_value=0).over(group), unit="part"
        )
        .select(towns.columns)
    )


def _border_totals(edges: pl.DataFrame, count: int) -> Indices:
    totals = sum(np.bincount(edges[end], edges["length_mm"], count) for end in "ab")
    return np.asarray(totals, dtype=np.int64)


def _relations(
    dataset: Dataset, origins: list[int], mesh: Mesh, coverage: Geometries
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Edges and corners. A border goes to the parts that have it, and a link to the nearest."""
    heirs = defaultdict(list)
    found: dict[frozenset[int], list[tuple[Any, ...]]] = defaultdict(list)
    for row, origin in enumerate(origins):
        heirs[origin].append(row)
    for a, b, length in mesh.borders.iter_rows():
        if len(heirs[origins[a]]) > 1 or len(heirs[origins[b]]) > 1:
            found[frozenset((origins[a], origins[b]))].append((a, b, length, "border"))

    def nearest(a: int, b: int) -> list[int]:
        pairs = list(product(heirs[a], heirs[b]))
        if len(pairs) > 1:
            pairs.sort(key=lambda pair: shapely.distance(coverage[pair[0]], coverage[pair[1]]))
        return sorted(pairs[0])

    rows = [edge for family, own in found.items() if len(family) == 1 for edge in own]
    for a, b, length, kind in dataset.edges.iter_rows():
        measured = found.get(frozenset((a, b))) if kind == "border" else None
        rows += measured or [(*nearest(a, b), length, kind)]
    edges = pl.DataFrame(rows, EDGE_SCHEMA, orient="row").sort("a", "b")
    touching = [nearest(a, b) for a, b in dataset.corners.iter_rows()] + [
        [a, b]
        for a, b, _ in mesh.corners().iter_rows()
        if len(heirs[origins[a]]) > 1 or len(heirs[origins[b]]) > 1
    ]
    corners = pl.DataFrame(touching, CORNER_SCHEMA, orient="row").unique()
    return edges, corners.join(edges, on=["a", "b"], how="anti").sort("a", "b")
