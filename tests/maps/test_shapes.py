from dataclasses import replace

import numpy as np
import polars as pl
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.drawings import bare_graph
from support.maps import grid_dataset

from cothrom.geometry.boundaries import Boundaries
from cothrom.maps.graph_layout import graph_layout
from cothrom.maps.shapes import unit_shapes
from cothrom.problem.problem import Problem


def points_of(units):
    return units.select("x", "y").to_numpy()


def assert_tiles(polygons):
    assert polygons.is_valid.all()
    assert (polygons.area > 0).all()
    assert polygons.union_all().area == pytest.approx(polygons.area.sum())


def test_real_polygons_are_used_when_given(ireland, shared_data):
    region = Problem(ireland, counties="Cork").region
    shapes = unit_shapes(
        region, Boundaries.of(ireland, shared_data / "ireland" / "eds-2022.topojson")
    )
    assert not shapes.schematic
    assert shapes.caveat == ""
    assert shapes.polygons.area.to_numpy() == pytest.approx(region.units["area_m2"], rel=1e-3)


@pytest.mark.parametrize("counties", [(), "Cork", "Dublin"])
def test_the_schematic_has_the_real_area_and_holds_each_point(ireland, counties):
    region = Problem(ireland, counties=counties).region
    shapes = unit_shapes(region, Boundaries.of(ireland))
    assert shapes.schematic
    assert "Schematic" in shapes.caveat
    assert_tiles(shapes.polygons)
    assert shapely.contains_xy(shapes.polygons.to_numpy(), points_of(region.units)).all()
    assert 0.95 < shapes.polygons.area.sum() / region.units["area_m2"].sum() < 1.05


def test_the_schematic_stops_at_the_coast_the_lakes_and_the_border(ireland):
    land = unit_shapes(ireland).polygons.union_all()
    project = pyproj.Transformer.from_crs("EPSG:4326", ireland.crs, always_xy=True).transform
    places = {
        "Dingle Bay": (-10.25, 52.07),
        "Lough Corrib": (-9.35, 53.49),
        "the Shannon Estuary": (-9.65, 52.585),
        "Derry": (-7.32, 55.0),
        "Crossmaglen": (-6.61, 54.08),
        "Belmullet": (-9.98, 54.23),
        "the Burren": (-9.1, 53.05),
    }
    on_land = [name for name, at in places.items() if shapely.contains_xy(land, *project(*at))]
    assert on_land == ["Belmullet", "the Burren"]


def test_a_county_left_out_of_a_ring_of_counties_stays_empty(ireland):
    ring = ["Offaly", "Kildare", "Carlow", "Kilkenny", "Tipperary"]
    land = unit_shapes(Problem(ireland, counties=ring).region).polygons.union_all()
    laois = ireland.units.filter(county="Laois")
    assert shapely.contains_xy(land, points_of(laois)).mean() < 0.15


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=12))
def test_every_unit_has_a_cell_even_where_points_coincide_or_line_up(points):
    dataset = grid_dataset(len(points), 1, counties=1, enacted=None)
    x, y = np.array(points, dtype=float).T * 1000
    units = dataset.units.with_columns(x=pl.Series(x), y=pl.Series(y))
    polygons = unit_shapes(replace(dataset, units=units)).polygons
    assert len(polygons) == len(points)
    assert_tiles(polygons)


def test_a_bare_graph_is_laid_out_with_neighbours_close_and_the_same_each_time():
    dataset = bare_graph(grid_dataset(12, 8))
    shapes = unit_shapes(dataset)
    assert "not geography" in shapes.caveat
    assert_tiles(shapes.polygons)
    a, b = shapes.polygons.to_numpy()[dataset.edges.select("a", "b").to_numpy().T]
    assert shapely.dwithin(a, b, 1e-6).mean() > 0.95
    assert shapes.polygons.geom_equals_exact(unit_shapes(dataset).polygons, 0).all()


@given(st.integers(1, 9), st.sets(st.tuples(st.integers(0, 8), st.integers(0, 8))))
def test_any_graph_has_a_layout(count, pairs):
    edges = np.array([(a, b) for a, b in sorted(pairs) if a < b < count], int).reshape(-1, 2)
    points = graph_layout(count, edges)
    assert points.shape == (count, 2)
    assert np.isfinite(points).all()
