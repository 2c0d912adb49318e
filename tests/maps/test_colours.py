from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb
from scipy.spatial import Delaunay

from cothrom.maps.atlas import Atlas
from cothrom.maps.colours import PALETTE, distinct_fills
from cothrom.maps.shapes import unit_shapes
from cothrom.maps.themes import plan_theme

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "typical": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def lab(colour, vision):
    linear = ((np.array(to_rgb(colour)) + 0.055) / 1.055) ** 2.4
    x, y, z = np.cbrt(TO_XYZ @ np.clip(np.array(vision) @ linear, 0, 1) / TO_XYZ.sum(1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_the_palette_is_distinct_to_colour_blind_readers(vision):
    seen = [lab(colour, VISION[vision]) for colour in PALETTE]
    assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 17


@given(st.integers(4, 200), st.integers(0, 1000))
def test_a_flat_map_needs_no_hatching(count, seed):
    triangles = Delaunay(np.random.default_rng(seed).random((count, 2))).simplices.tolist()
    pairs = [pair for triangle in triangles for pair in combinations(triangle, 2)]
    fills = distinct_fills(count, pairs)
    assert all(fills[a] != fills[b] for a, b in pairs)
    assert not any(hatch for _, hatch in fills)


def test_constituencies_that_all_touch_still_differ():
    assert len(set(distinct_fills(43, combinations(range(43), 2)))) == 43


def test_neighbours_differ_under_every_act(ireland):
    atlas = Atlas(ireland, unit_shapes(ireland))
    for plan in ireland.plans.values():
        colours = np.array([area.colour for area in plan_theme(atlas, plan).areas])
        a, b = plan.labels[ireland.edges.select("a", "b").to_numpy().T]
        assert ((colours[a] == colours[b]) == (a == b)).all()
