"""A plan from constituency polygons: each unit goes to the one that covers most of it."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.geometry.boundaries import Boundaries
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.readers.plan_columns import find_polygon_columns
from cothrom.readers.plan_rows import require_units
from cothrom.readers.roster import Roster
from cothrom.tables.read import Table

SHAPES_COLUMN = "shapes"
"""In the files that cothrom writes, it says whether the shapes are real or schematic."""

_SPLIT_SHARE = 0.05
"""Smaller overlaps are what two drawings of one border leave."""
_LEAST_COVER = 0.5
_SPECK_SHARE = 0.01
"""Of a constituency's area."""
_SHORE_METRES = 100.0
"""A coarse coastline may leave a unit's point this far out at sea."""
_POINTS_NOTE = (
    "Read from polygons, by the one that holds a point inside each unit, and not by largest "
    "overlap. Units that the polygons split are not known, and may be on the smaller side. "
    "Give the units' real boundaries to find them."
)
_SPECK_NOTE = (
    "As it is also split, that is taken for two drawings of the county line: it stays in {}, "
    "against the largest overlap. If the transfer is meant, draw the whole unit inside, or give "
    "the plan as a table."
)

_Shares = dict[str, dict[str, float]]
"""{unit id: {constituency key: share of the unit}}"""


def plan_from_polygons(
    frame: gpd.GeoDataFrame,
    table: Table,
    dataset: Dataset,
    *,
    required: Collection[str],
    title: str,
    name_column: str | None,
    seats_column: str | None,
    boundaries: Boundaries,
) -> Plan:
    """`table` has the attributes of `frame`."""
    roster = Roster(table.source)
    keys = _feature_keys(frame, table, roster, name_column, seats_column)
    units = None if _is_schematic(table) else boundaries.polygons()
    by_points = units is None
    units = _points(dataset, table.source) if units is None else units
    outlines = _outlines(frame, keys, units.crs, table.source)
    shapes = units.to_numpy()
    shares = (_holding if by_points else _overlapping)(outlines, shapes, dataset.unit_ids)
    _refuse_double_cover(shares, dataset, roster, table.source)
    chosen = {
        unit: min(share, key=lambda key: (-share[key], key))
        for unit, share in shares.items()
        if sum(share.values()) >= _LEAST_COVER
    }
    remedy = "Extend the polygons to cover most of each, and check their coordinate system."
    require_units(required, chosen, dataset, table.source, remedy)
    notes = [_POINTS_NOTE if by_points else _splits_note(shares, chosen, dataset, roster)]
    for unit, home in _lone_crossings(shares, chosen, outlines, dataset).items():
        alone = (
            f"{dataset.describe(unit)} is small, and all that the polygon of "
            f"{roster.name(chosen[unit])} has of its county."
        )
        if by_points and SHAPES_COLUMN not in table.header:
            raise InputError(
                f"{table.source}: {alone} Only the units' polygons can tell a real breach from two "
                "drawings of the county line. Give them with --boundaries or `cothrom data fetch`, "
                "or give the plan as a table."
            )
        if home:
            chosen[unit] = home
            notes.append(f"{alone} {_SPECK_NOTE.format(roster.name(home))}")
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
) -> list[str]:
    name_at, seats_at = find_polygon_columns(table, constituency=name, seats=seats)
    cells_of = dict(table.rows)
    keys = []
    for number, shape in enumerate(frame.geometry, start=1):
        where, cells = f"feature {number}", cells_of.get(number)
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


def _outlines(frame: gpd.GeoDataFrame, keys: list[str], crs: Any, source: str) -> dict[str, Any]:
    """One valid shape for each constituency, in the units' coordinates."""
    if frame.crs is None and crs is not None:
        raise InputError(f"{source} has no coordinate system. Set one, such as EPSG:2157.")
    shapes = frame.geometry.force_2d()
    shapes = shapes if crs is None else shapes.to_crs(crs)
    if not np.isfinite(shapes.total_bounds).all():
        raise InputError(f"The coordinates of {source} do not fit its coordinate system. Set it.")
    parts = defaultdict(list)
    for key, shape in zip(keys, shapes.make_valid(method="structure"), strict=True):
        parts[key].append(shape)
    return {key: shapely.union_all(parts[key]) for key in sorted(parts)}


def _overlapping(outlines: dict[str, Any], units: NDArray[Any], ids: tuple[str, ...]) -> _Shares:
    shares: _Shares = defaultdict(dict)
    tree, areas = shapely.STRtree(units), shapely.area(units)
    for key, outline in outlines.items():
        inside = tree.query(outline, predicate="contains")
        crossed = np.setdiff1d(tree.query(outline, predicate="intersects"), inside)
        parts = shapely.area(shapely.intersection(units[crossed], outline)) / areas[crossed]
        for row, share in (*zip(crossed, parts, strict=True), *((row, 1.0) for row in inside)):
            # Rounding lets an even split fall the same way on every machine.
            shares[ids[row]][key] = round(float(share), 6)
    return shares


def _holding(outlines: dict[str, Any], points: NDArray[Any], ids: tuple[str, ...]) -> _Shares:
    shares: _Shares = defaultdict(dict)
    keys, shapes = list(outlines), list(outlines.values())
    for label, row in shapely.STRtree(points).query(shapes, predicate="contains").T:
        shares[ids[row]][keys[label]] = 1.0
    outside = [row for row, unit in enumerate(ids) if unit not in shares]
    nearest = shapely.STRtree(shapes).query_nearest(points[outside], max_distance=_SHORE_METRES)
    for position, label in sorted(nearest.T.tolist()):
        shares.setdefault(ids[outside[position]], {keys[label]: 1.0})
    return shares


def _refuse_double_cover(shares: _Shares, dataset: Dataset, roster: Roster, source: str) -> None:
    doubled = [
        f"{dataset.describe(unit)} in {' and '.join(map(roster.name, keys))}"
        for unit in sorted(shares)
        if len(keys := [key for key, share in shares[unit].items() if share > _LEAST_COVER]) > 1
    ]
    if doubled:
        raise InputError(
            f"{source} assigns {len(doubled):,} of the units twice: {listing(doubled)}. "
            "Redraw the polygons so that they do not overlap."
        )


def _lone_crossings(
    shares: _Shares, chosen: dict[str, str], outlines: dict[str, Any], dataset: Dataset
) -> dict[str, str | None]:
    """Specks that alone take a constituency into their county, and so would make a breach.

    Each comes with the constituency of that county with which it is split, if there is one.
    """
    members = defaultdict(list)
    for unit, county, area in dataset.units.select("unit_id", "county", "area_m2").iter_rows():
        if unit in chosen:
            members[county, chosen[unit]].append((unit, area))
    lone = {}
    for (county, key), ((unit, area), *others) in members.items():
        if not others and area is not None and area < _SPECK_SHARE * outlines[key].area:
            rivals = (other for other, _ in _large_shares(shares[unit]) if other != key)
            lone[unit] = next((k for k in rivals if len(members.get((county, k), ())) > 1), None)
    return lone


def _large_shares(share: dict[str, float]) -> list[tuple[str, float]]:
    ranked = sorted(share.items(), key=lambda pair: (-pair[1], pair[0]))
    return [(key, part) for key, part in ranked if part >= _SPLIT_SHARE]


def _splits_note(shares: _Shares, chosen: dict[str, str], dataset: Dataset, roster: Roster) -> str:
    splits = []
    for unit, name, county in dataset.units.select("unit_id", "name", "county").iter_rows():
        if unit in chosen and len(large := _large_shares(shares[unit])) > 1:
            parts = ", ".join(f"{part:.0%} {roster.name(key)}" for key, part in large)
            splits.append(f"{listing(filter(None, (name, county)))}: {parts}")
    return (
        "Read from polygons, each unit going whole to the one that covers most of its area. "
        f"Units with {_SPLIT_SHARE:.0%} or more in a second one: {len(splits) or 'none'}."
        + "".join(f" {split}." for split in sorted(splits))
    )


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
