"""Polygons for the made-up maps."""

import geopandas as gpd
import shapely


def unit_squares(grid):
    """The real boundaries of a `grid_dataset`."""
    x, y = grid.units.select("x", "y").to_numpy().T
    squares = shapely.box(x - 500, y - 500, x + 500, y + 500)
    return gpd.GeoDataFrame({"key": grid.unit_ids}, geometry=squares, crs=grid.crs)
