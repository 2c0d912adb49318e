"""Made-up maps of polygons, in Ireland's metres."""

import geopandas as gpd
import numpy as np
import shapely

EAST, NORTH = 600_000, 700_000


def placed(shape):
    """From kilometres near the origin to the middle of Ireland."""
    return shapely.transform(shape, lambda xy: xy * 1000 + (EAST, NORTH))


def frame_of(shapes, **columns):
    """A map from {id: shape in kilometres}, with 100 people in each unit."""
    table = {"id": list(shapes), "name": [f"Town {unit}" for unit in shapes], "pop": 100}
    geometry = [placed(shape) for shape in shapes.values()]
    return gpd.GeoDataFrame(table | columns, geometry=geometry, crs=2157)


def drawn(picture, **columns):
    """A map from rows of letters. Each letter is a unit, and a dot is water."""
    cells = {}
    for y, line in enumerate(reversed(picture.split())):
        for x, letter in enumerate(line):
            cells.setdefault(letter, []).append(shapely.box(x, y, x + 1, y + 1))
    shapes = {unit: shapely.union_all(cells[unit]).simplify(0) for unit in sorted(cells)}
    shapes.pop(".", None)
    return frame_of(shapes, **columns)


def jittered(frame, most, seed):
    """Moves each polygon's own copy of every vertex, so that no two borders match."""
    random = np.random.default_rng(seed)

    def moved(polygon):
        points = shapely.get_coordinates(polygon)[:-1]
        return shapely.Polygon(points + random.uniform(-most, most, points.shape))

    return frame.set_geometry([moved(polygon) for polygon in frame.geometry], crs=frame.crs)


def lines_of(*points, **columns):
    return gpd.GeoDataFrame([columns], geometry=[placed(shapely.LineString(points))], crs=2157)


def borders(dataset):
    """{the two ids run together: metres}."""
    ids = dataset.unit_ids
    return {ids[a] + ids[b]: (length or 0) / 1000 for a, b, length, _ in dataset.edges.rows()}


def faults(check, kind):
    """The units of each fault of a kind, with their ids run together."""
    return ["".join(fault.unit_ids) for fault in check.faults if fault.kind == kind]
