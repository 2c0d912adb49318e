"""A plan from constituency polygons: each unit goes to the one that covers most of it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.geometry.boundaries import Boundaries
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.readers.plan_columns import districtbuilder_ids, find_polygon_columns
from cothrom.readers.polygon_cover import Cover, Shares
from cothrom.readers.roster import Roster
from cothrom.tables.read import Table

SHAPES_COLUMN = "shapes"
"""In the files that cothrom writes, it says whether the shapes are real or schematic."""

_SHORE_METRES = 100.0
"""A coarse coastline may leave a unit's point this far out at sea."""
_POINTS_NOTE = (
    "Read from polygons, by the one that holds a point inside each unit, and not by largest "
    "overlap. Units that the polygons split are not known, and may be on the smaller side. "
    "Give the units' real boundaries to find them."
)


def plan_from_polygons(
    frame: gpd.GeoDataFrame,
    table: Table,
    roster: Roster,
    *,
    required: Collection[str],
    title: str,
    name_column: str | None,
    seats_column: str | None,
    boundaries: Boundaries,
    repair: bool,
) -> Plan:
    """`table` has the attributes of `frame`."""
    dataset = boundaries.dataset
    keys = _feature_keys(frame, table, roster, name_column, seats_column)
    polygons = None if _is_schematic(table) else boundaries.covering(required)
    units = _points(dataset, table.source) if polygons is None else polygons
    outlines = _outlines(frame, keys, units.crs, table.source)
    shapes = units.to_numpy()
    if polygons is None:
        shares = _holding(outlines, shapes, dataset.unit_ids, _SHORE_METRES)
    else:
        shares = _overlapping(outlines, shapes, dataset.unit_ids)
        shares |= _beyond_the_boundaries(outlines, shapes, dataset)
    cover = Cover(dataset, roster, shares, {key: shape.area for key, shape in outlines.items()})
    chosen, assumed = cover.settled(required, table.source, repair=repair)
    notes = [_POINTS_NOTE if polygons is None else cover.splits_note(chosen), *assumed]
    # Our own files follow the units exactly, so no crossing in them is an accident of drawing.
    if SHAPES_COLUMN not in table.header:
        notes += cover.breach_warnings(chosen, splits_known=polygons is not None)
    unused = {roster.name(key): outlines[key] for key in set(outlines) - set(chosen.values())}
    notes += _unused_notes(unused, shapes, table.source)
    return roster.plan(chosen, title=title, notes=notes)


def _is_schematic(table: Table) -> bool:
    """A schematic is drawn around the units' points, and does not fit their real polygons."""
    return SHAPES_COLUMN in table.header and any(
        value.startswith("Schematic") for value in table.values(table.column(SHAPES_COLUMN))
    )


def _feature_keys(
    frame: gpd.GeoDataFrame, table: Table, roster: Roster, name: str | None, seats: str | None
) -> list[str | None]:
    """None for the feature that holds what is unassigned."""
    name_at, seats_at = find_polygon_columns(table, constituency=name, seats=seats)
    cells_of = dict(table.rows)
    keys: list[str | None] = []
    numbers_at = districtbuilder_ids(table)
    for number, shape in enumerate(frame.geometry, start=1):
        where, cells = f"feature {number}", cells_of.get(number)
        if cells and numbers_at is not None and cells[numbers_at] == "0":
            keys.append(None)
            continue
        try:
            if not cells or not cells[name_at]:
                raise InputError(f"its {table.header[name_at]} is blank. Name its constituency.")
            if shape is None or shape.is_empty or shapely.get_dimensions(shape) != 2:
                raise InputError(f"{cells[name_at]} has no polygon. Draw one, or remove it.")
            stated = "" if seats_at is None else cells[seats_at]
            keys.append(roster.add(cells[name_at], stated, where))
        except InputError as error:
            raise InputError(f"{table.source}, {where}: {error}") from None
    return keys


def _points(dataset: Dataset, source: str) -> gpd.GeoSeries:
    x, y = dataset.units["x"], dataset.units["y"]
    if x.has_nulls() or y.has_nulls():
        raise InputError(
            f"{source} is a plan of polygons, but {dataset.name} does not say where its units "
            "are. Give their polygons with --boundaries."
        )
    return gpd.GeoSeries(shapely.points(x, y), crs=dataset.crs)


def _outlines(
    frame: gpd.GeoDataFrame, keys: list[str | None], crs: Any, source: str
) -> dict[str, Any]:
    """One valid shape for each constituency, in the units' coordinates."""
    if frame.crs is None and crs is not None:
        raise InputError(f"{source} has no coordinate system. Set one, such as EPSG:2157.")
    shapes = frame.geometry.force_2d()
    shapes = shapes if crs is None else shapes.to_crs(crs)
    if not np.isfinite(shapes.total_bounds).all():
        raise InputError(f"The coordinates of {source} do not fit its coordinate system. Set it.")
    parts = defaultdict(list)
    for key, shape in zip(keys, shapes.make_valid(method="structure"), strict=True):
        if key is not None:
            parts[key].append(shape)
    return {key: shapely.union_all(parts[key]) for key in sorted(parts)}


def _overlapping(outlines: dict[str, Any], units: NDArray[Any], ids: tuple[str, ...]) -> Shares:
    shares: Shares = defaultdict(dict)
    tree, areas = shapely.STRtree(units), shapely.area(units)
    for key, outline in outlines.items():
        inside = tree.query(outline, predicate="contains")
        crossed = np.setdiff1d(tree.query(outline, predicate="intersects"), inside)
        parts = shapely.area(shapely.intersection(units[crossed], outline)) / areas[crossed]
        for row, share in (*zip(crossed, parts, strict=True), *((row, 1.0) for row in inside)):
            # Rounding lets an even split fall the same way on every machine.
            shares[ids[row]][key] = round(float(share), 6)
    return shares


def _holding(
    outlines: dict[str, Any], points: NDArray[Any], ids: Sequence[str], reach: float | None = None
) -> Shares:
    shares: Shares = defaultdict(dict)
    keys, shapes = list(outlines), list(outlines.values())
    for label, row in shapely.STRtree(points).query(shapes, predicate="contains").T:
        shares[ids[row]][keys[label]] = 1.0
    outside = [row for row, unit in enumerate(ids) if reach and unit not in shares]
    nearest = shapely.STRtree(shapes).query_nearest(points[outside], max_distance=reach)
    for position, label in sorted(nearest.T.tolist()):
        shares.setdefault(ids[outside[position]], {keys[label]: 1.0})
    return shares


def _beyond_the_boundaries(
    outlines: dict[str, Any], polygons: NDArray[Any], dataset: Dataset
) -> Shares:
    """Boundaries may cover only a region. Points still show a constituency that leaves it."""
    units = dataset.units.filter(shapely.is_empty(polygons)).drop_nulls(["x", "y"])
    points = shapely.points(units.select("x", "y").to_numpy())
    return _holding(outlines, points, units["unit_id"].to_list())


def _unused_notes(unused: dict[str, Any], units: NDArray[Any], source: str) -> list[str]:
    """A constituency may lie beyond the dataset, but one inside it must win a unit."""
    if not unused:
        return []
    extent = shapely.convex_hull(shapely.geometrycollections(units))
    if inside := sorted(name for name, outline in unused.items() if extent.contains(outline)):
        raise InputError(
            f"{source}: no unit lies mostly in {listing(inside)}. "
            "Redraw it, or build a dataset of smaller units."
        )
    return [f"These hold no unit of the dataset, and were left out: {', '.join(sorted(unused))}."]
