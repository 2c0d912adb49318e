"""Physical features: the adjacencies that cross a river, ridge or motorway.

An adjacency crosses a feature when the straight line between its units' interior points crosses
it an odd number of times, so that a bend that leaves both on one bank does not count.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cothrom.errors import InputError
from cothrom.files import PathLike
from cothrom.model.dataset import Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.problem.spec import MILLION, Crossing, millionths
from cothrom.problem.unit_rows import find_units
from cothrom.tables.cells import clean, fold, read_number

if TYPE_CHECKING:
    import geopandas as gpd

Features: TypeAlias = "PathLike | gpd.GeoDataFrame | Mapping[tuple[str, str], float]"
"""Lines with optional `name` and `weight` columns, or {(unit, unit): weight}."""
_Points = NDArray[np.float64]


def resolve_features(source: "Features | None", dataset: Dataset) -> tuple[Crossing, ...] | None:
    if source is None:
        return None
    if isinstance(source, Mapping):
        weights = _from_pairs(source, dataset)
    else:
        weights = _from_lines(source, dataset)
    return tuple(
        Crossing.checked("A feature's crossing", a=a, b=b, weight=weight / MILLION)
        for (a, b), weight in sorted(weights.items())
    )


def _from_pairs(
    pairs: Mapping[tuple[str, str], float], dataset: Dataset
) -> Counter[tuple[str, str]]:
    finder, weights = UnitFinder(dataset), Counter[tuple[str, str]]()
    for pair, weight in pairs.items():
        ends = find_units(pair, finder, "The features")
        weights[ends[0], ends[-1]] += _weight(weight, f"The crossing {pair}")
    return weights


def _weight(value: object, where: str) -> int:
    text = clean(value)
    weight = read_number(text) if text else 1
    if weight is None or not 1 / MILLION <= float(weight) <= MILLION:
        raise InputError(f"{where} has the weight {text!r}. Give a positive number, such as 1.5.")
    return millionths(float(weight))


def _from_lines(source: Any, dataset: Dataset) -> Counter[tuple[str, str]]:
    import shapely

    name = str(source) if isinstance(source, str | os.PathLike) else "The features"
    units = dataset.units
    if dataset.crs is None or units["x"].has_nulls() or units["y"].has_nulls():
        raise InputError(
            f"{dataset.name} has no positions, so lines cannot be laid over it. "
            "Build it from polygons, or give the crossings as {(unit, unit): weight}."
        )
    edges = dataset.edges.select("a", "b").to_numpy()
    spans = units.select("x", "y").to_numpy()[edges]
    tree = shapely.STRtree(shapely.linestrings(spans))
    weights = Counter[tuple[str, str]]()
    for weight, lines in _features(source, name, dataset.crs):
        points, owner = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
        joined = owner[:-1] == owner[1:]
        segments = np.stack([points[:-1][joined], points[1:][joined]], axis=1)
        near_segment, near_edge = tree.query(shapely.linestrings(segments))
        crossed = near_edge[_cross(spans[near_edge], segments[near_segment])]
        edge_ids, times = np.unique(crossed, return_counts=True)
        for a, b in edges[edge_ids[times % 2 == 1]].tolist():
            weights[dataset.unit_ids[a], dataset.unit_ids[b]] += weight
    if not weights:
        raise InputError(
            f"{name} passes between no two adjacent units of {dataset.name}. "
            "Check that the lines are in the right place and declare the right CRS."
        )
    return weights


def _features(source: Any, name: str, crs: str) -> list[tuple[int, list[Any]]]:
    """Each feature's weight and lines. Rows of one name and weight are pieces of one feature."""
    from cothrom.geometry.map_files import read_geofile

    frame = read_geofile(source) if isinstance(source, str | os.PathLike) else source
    if getattr(frame, "crs", None) is None:
        raise InputError(f"{name} must be a map file, or a GeoDataFrame that has a CRS.")
    frame = frame.to_crs(crs)
    titles = {fold(str(title)): title for title in frame.columns}
    names, weights = (
        frame[titles[key]].tolist() if key in titles else [None] * len(frame)
        for key in ("name", "weight")
    )
    pieces = defaultdict(list)
    for row, line in enumerate(frame.geometry):
        where = f"{name}, feature {row + 1} {clean(names[row])}".strip()
        kind = "empty" if line is None or line.is_empty else line.geom_type
        if kind not in ("LineString", "MultiLineString") or not np.isfinite(line.bounds).all():
            raise InputError(f"{where} is not a usable line: it is {kind}. Give lines only.")
        pieces[clean(names[row]) or row, _weight(weights[row], where)].append(line)
    return [(weight, lines) for (_, weight), lines in pieces.items()]


def _cross(first: _Points, second: _Points) -> NDArray[np.bool_]:
    """Whether pairs of segments cross. A point on a segment counts as lying to one side of it,
    the same side whichever way the segment runs, so a crossing at a vertex counts once."""

    def separates(line: _Points, ends: _Points) -> NDArray[np.bool_]:
        along, offsets = line[:, 1] - line[:, 0], ends - line[:, :1]
        side = along[:, None, 0] * offsets[..., 1] - along[:, None, 1] * offsets[..., 0]
        # As if `second` were shifted a hair east, and a far smaller hair north.
        tie = np.where(along[:, 1] != 0, -along[:, 1], along[:, 0]) * (1 if line is first else -1)
        is_left = np.where(side != 0, side, tie[:, None]) > 0
        return np.asarray(is_left[:, 0] != is_left[:, 1])

    return separates(first, second) & separates(second, first)
