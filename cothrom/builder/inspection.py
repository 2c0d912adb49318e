"""Finds what is odd about a finished graph and its polygons. Nothing here changes a dataset."""

import shlex

import geopandas as gpd
import numpy as np
import polars as pl
import shapely

from cothrom.geometry.adjacency import Geometries, Indices, Mesh, components
from cothrom.geometry.faults import FaultLog
from cothrom.geometry.repair import point_in
from cothrom.model.dataset import Dataset

_SHORT_BORDER_MM = 20_000
_MOST_SUGGESTIONS = 200
_NEAR_MISS = 20
"""In tolerances."""


def log_detached_groups(dataset: Dataset, polygons: gpd.GeoSeries | None, log: FaultLog) -> None:
    """Suggests for each the nearest link to a larger group, so that together they join the map."""
    group_of = components(dataset.units.height, dataset.edges["a"], dataset.edges["b"])
    rank_of = np.argsort(np.argsort(-np.bincount(group_of), kind="stable"))[group_of]
    groups = np.split(np.argsort(rank_of, kind="stable"), np.cumsum(np.bincount(rank_of))[:-1])
    points = dataset.units.select("x", "y").to_numpy()
    shapes = shapely.points(points) if np.isfinite(points).all() else None
    shapes = shapes if polygons is None else np.asarray(polygons)
    for rank, rows in enumerate(groups[1:], start=1):
        fault = "it has no neighbour" if len(rows) == 1 else "they are cut off from the rest"
        remedy = "Join it to the map with --link."
        if shapes is not None and rank <= _MOST_SUGGESTIONS:
            near, far, metres = _nearest(shapes, rows, np.flatnonzero(rank_of < rank))
            a, b = dataset.unit_ids[near], dataset.unit_ids[far]
            remedy = (
                f"The nearest link is to {dataset.describe(b)}, {metres:,.0f} m away. If people "
                f"really travel that way, add --link {shlex.quote(f'{a}={b}')}"
            )
        kind = "island" if len(rows) == 1 else "detached_group"
        log.add(kind, "warning", f"{fault}. {remedy}", _ids(dataset, *rows))


def _nearest(shapes: Geometries, rows: Indices, others: Indices) -> tuple[int, int, float]:
    tree = shapely.STRtree(shapes[others])
    (near, far), distances = tree.query_nearest(shapes[rows], return_distance=True)
    best = np.lexsort((far, near, distances))[0]
    return int(rows[near[best]]), int(others[far[best]]), float(distances[best])


def _ids(dataset: Dataset, *rows: int) -> list[str]:
    return [dataset.unit_ids[row] for row in rows]


def log_graph(dataset: Dataset, log: FaultLog) -> None:
    """Short borders, units inside others, and units without people."""
    borders = dataset.edges.filter(kind="border").drop_nulls()
    for a, b, length, _ in borders.filter(pl.col("length_mm") < _SHORT_BORDER_MM).iter_rows():
        detail = f"their border is only {length / 1000:.2f} m long. --min-border can leave it out."
        log.add("short_border", "note", detail, _ids(dataset, a, b))
    perimeters = dataset.units["perimeter_mm"].to_list()
    for a, b, length, _ in borders.iter_rows():
        for inner, outer in ((a, b), (b, a)):
            if length == perimeters[inner]:
                detail = "the first lies inside the second, its only neighbour."
                log.add("enclosed_unit", "note", detail, _ids(dataset, inner, outer))
    for unit in dataset.units.filter(population=0)["unit_id"]:
        log.add("no_people", "note", "nobody lives there.", [unit])


def log_shapes(
    dataset: Dataset, polygons: Geometries, mesh: Mesh, tolerance: float, log: FaultLog
) -> None:
    """Units in several parts, repeated point contacts, near misses and gaps."""
    parts = np.bincount(mesh.unit_of)
    main_share = shapely.area(mesh.parts[mesh.main_parts]) / shapely.area(polygons)
    for row in np.flatnonzero(parts > 1).tolist():
        detail = (
            f"it has {parts[row]:,} parts, which count as one connected unit. "
            f"The largest has {main_share[row]:.1%} of its area."
        )
        log.add("several_parts", "note", detail, _ids(dataset, row))
    corners = mesh.corners()
    unjoined = corners.join(dataset.edges, on=["a", "b"], how="anti", maintain_order="left")
    for a, b, points in unjoined.filter(pl.col("points") > 1).iter_rows():
        detail = f"they touch at {points} separate points, share no border, and are not adjacent."
        log.add("point_contacts", "note", detail, _ids(dataset, a, b))
    touching = {
        pair for table in (corners, mesh.borders, dataset.edges) for pair in table["a", "b"].rows()
    }
    _log_near_misses(dataset, polygons, touching, tolerance, log)
    _log_gaps(dataset, polygons, log)


def _log_near_misses(
    dataset: Dataset,
    polygons: Geometries,
    touching: set[tuple[int, int]],
    tolerance: float,
    log: FaultLog,
) -> None:
    typical_width = float(np.sqrt(np.median(shapely.area(polygons))))
    reach = min(_NEAR_MISS * tolerance, typical_width / _NEAR_MISS)
    boxes = shapely.box(*(shapely.bounds(polygons) + reach * np.array([-1, -1, 1, 1])).T)
    for a, b in sorted(shapely.STRtree(polygons).query(boxes).T.tolist()):
        if a < b and (a, b) not in touching and shapely.dwithin(polygons[a], polygons[b], reach):
            gap = shapely.shortest_line(polygons[a], polygons[b])
            detail = (
                f"they come within {gap.length:.2f} m, but are not adjacent. "
                "If they should be, raise --tolerance or add a link."
            )
            log.add("near_miss", "warning", detail, _ids(dataset, a, b), point_in(gap))


def _log_gaps(dataset: Dataset, polygons: Geometries, log: FaultLog) -> None:
    land = shapely.get_parts(shapely.coverage_union_all(polygons))
    gaps = [shapely.Polygon(ring) for part in land for ring in part.interiors]
    tree = shapely.STRtree(polygons)
    for gap in sorted(gaps, key=lambda gap: -gap.area):
        detail = (
            f"they surround {gap.area:,.1f} m² that is in no unit: a lake, or a gap in the map."
        )
        rows = sorted(tree.query(gap.exterior, "intersects"))
        log.add("gap", "note", detail, _ids(dataset, *rows), point_in(gap))


def log_differences(dataset: Dataset, other: Dataset, other_name: str, log: FaultLog) -> None:
    """The units and the edges that only one of two datasets has."""
    common = set(dataset.unit_ids) & set(other.unit_ids)
    ours, others = [
        {tuple(_ids(one, a, b)): (length, kind) for a, b, length, kind in one.edges.iter_rows()}
        for one in (dataset, other)
    ]
    sides = ((dataset, log.source, ours, others), (other, other_name, others, ours))
    for one, name, own, theirs in sides:
        for unit in sorted(set(one.unit_ids) - common):
            log.descriptions[unit] = one.describe(unit)
            log.add("different_unit", "warning", f"only {name} has it.", [unit])
        for pair, (length, kind) in own.items():
            if pair not in theirs and common.issuperset(pair):
                size = f" of {length / 1000:,.2f} m" if length else ""
                detail = f"they are adjacent only in {name}, by a {kind}{size}."
                log.add("different_edge", "warning", detail, pair)
