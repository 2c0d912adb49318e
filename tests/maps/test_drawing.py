from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.drawings import LONG_NAME, bare_graph, drawn_texts, renamed, text_faults
from support.maps import grid_dataset, stripes
from support.reports import grown_plan

from cothrom.errors import InputError
from cothrom.geometry.boundaries import Boundaries
from cothrom.maps.arcs import Arcs
from cothrom.maps.atlas import Atlas
from cothrom.maps.figures import figure_style, shortened, text_width
from cothrom.maps.insets import find_views
from cothrom.maps.labels import Labeller
from cothrom.maps.plan_map import plan_figure, save_plan_map
from cothrom.maps.shapes import unit_shapes
from cothrom.maps.themes import change_theme, variance_theme
from cothrom.problem.problem import Problem


def atlas_of(dataset, boundaries=None):
    return Atlas(dataset, unit_shapes(dataset, Boundaries.of(dataset, boundaries)))


@pytest.fixture(scope="module", params=["schematic", "real"])
def national(request, ireland):
    if request.param == "schematic":
        return atlas_of(ireland)
    return atlas_of(ireland, request.getfixturevalue("shared_data") / "ireland/eds-2022.topojson")


def lettering(atlas, plan):
    """The map's text without spaces, after checking that none is clipped or overlaps."""
    with figure_style():
        figure = plan_figure(atlas, plan)
        assert text_faults(figure) == []
        return "".join(text for text, _ in drawn_texts(figure)).replace(" ", "")


def test_every_enacted_constituency_is_named_on_the_map_itself(national, ireland):
    plan = ireland.plans["2023"]
    text = lettering(national, plan)
    for name, seats in zip(plan.names, plan.seats, strict=True):
        assert f"{name}({seats})".replace(" ", "") in text
    assert "1:" not in text
    assert all(town in text for town in ("Tralee", "Letterkenny", "Athlone", "Swords"))
    assert ("Schematic" in text) == national.shapes.schematic
    assert plan.notes[0].replace(" ", "") in text
    assert "TailteÉireann" in text


def test_outlines_cover_exactly_their_units(national, ireland):
    plan = ireland.plans["2023"]
    areas = np.bincount(plan.labels, national.shapes.polygons.area)
    assert shapely.area(national.outlines(plan)) == pytest.approx(areas, rel=1e-4)


@given(st.integers(0, 10_000))
def test_an_outline_is_the_union_even_where_borders_overlap_or_do_not_match(seed):
    draw = np.random.default_rng(seed)
    squares = shapely.box(
        *(np.tile(np.indices((4, 4)).reshape(2, -1).T, 2) + np.array([0, 0, 1, 1])).T
    )
    squares[5] = shapely.segmentize(squares[5], 0.3) if seed % 2 else squares[5]
    squares[10] = squares[10].buffer(0.01 * (seed % 3), join_style="mitre")
    units = np.append(True, draw.random(15) < 0.7)
    outline = Arcs.of(squares).outline(units)
    assert outline.symmetric_difference(shapely.union_all(squares[units])).area < 1e-3


def test_the_cities_get_insets(national, ireland):
    plan = ireland.plans["2023"]
    whole, *insets = find_views(national, plan)
    assert {"Dublin", "Cork", "Limerick"} <= {inset.place for inset in insets}
    assert not [one for one in whole.members if plan.names[one].startswith("Dublin")]
    assert sorted(one for view in (whole, *insets) for one in view.members) == list(range(43))


def test_an_inset_is_named_for_where_it_is_even_if_the_plan_is_scattered(ireland):
    plan = ireland.plans["2023"]
    scattered = replace(plan, labels=np.random.default_rng(0).permutation(plan.labels))
    _, *insets = find_views(atlas_of(ireland), scattered)
    assert insets
    for inset in insets:
        points = ireland.units.filter(county=inset.place).select("x", "y").to_numpy()
        assert shapely.box(*inset.box).distance(shapely.MultiPoint(points)) < 5000


@pytest.mark.parametrize("count", [7, 80])
def test_labels_never_collide_on_random_plans(ireland, count):
    problem = Problem(ireland, counties=["Dublin", "Wicklow", "Kildare"])
    plan = grown_plan(problem, (3,) * count, seed=count)
    text = lettering(atlas_of(problem.region), plan)
    unnamed = sum(f"{name}(3)".replace(" ", "") not in text for name in plan.names)
    assert not unnamed or f"toosmalltolabelatthisscale:{unnamed}." in text
    assert unnamed <= count // 10


def test_names_too_long_for_the_map_go_in_the_key():
    plan = renamed(stripes(6, 6, (3, 3, 3)), lambda label: f"{LONG_NAME}{label}")
    text = lettering(atlas_of(grid_dataset()), replace(plan, title=LONG_NAME * 9))
    assert all(f"{label + 1}:DúnLaoghaire" in text for label in range(3))
    assert all(f"{label}(3)" in text for label in range(3))


def test_a_label_lies_on_its_shape_or_has_a_leader_to_it():
    wide, tiny = shapely.box(0, 0, 100, 100), shapely.box(100, 48, 104, 52)
    labeller = Labeller((0, 0, 200, 100), [wide, tiny], 7, avoid=shapely.LineString())
    assert labeller.inside(wide, "Clare")
    assert not labeller.inside(tiny, "Limerick City")
    assert labeller.beside(tiny, "Limerick City")
    on, off = labeller.labels
    assert wide.contains(shapely.box(*on.box))
    assert shapely.box(*off.box).disjoint(wide | tiny)
    assert off.leader.intersects(tiny)


def test_county_lines_leave_out_the_coast():
    lines = atlas_of(grid_dataset()).county_lines
    left, _, right, _ = lines.bounds
    assert (left, right) == pytest.approx((3000, 3000), abs=5)
    assert lines.length == pytest.approx(6000, rel=0.1)


def test_only_the_smaller_piece_is_ringed():
    plan = stripes(6, 6, (3, 3, 3))
    atlas = atlas_of(grid_dataset())
    assert atlas.fragments(plan) == []
    (ring,) = atlas.fragments(replace(plan, labels=np.append(plan.labels[:-1], 0)))
    assert ring.distance(shapely.Point(5500, 5500)) < 500


def test_variance_colours_and_labels_agree_at_the_band():
    plan = stripes(6, 6, (3, 3, 3))
    variances = dict(zip(plan.names, (-0.0504, 0.05, -0.0001), strict=True))
    theme = variance_theme(atlas_of(grid_dataset()), plan, variances, named=False)
    meaning = dict(theme.swatches)
    assert [(area.text, meaning[area.colour]) for area in theme.areas] == [
        ("−5.04%", "below −5%"),
        ("+5.00%", "+3 to +5%"),
        ("+0.0%", "within ±1%"),
    ]


def test_the_map_of_changes_shades_just_the_units_moved():
    dataset = grid_dataset()
    theme = change_theme(atlas_of(dataset), dataset.plans["old"], ["u00007", "u00028"])
    ((shaded, _),) = theme.highlights
    covered = shapely.contains_xy(shaded, dataset.units.select("x", "y").to_numpy())
    assert np.flatnonzero(covered).tolist() == [7, 28]


@pytest.mark.parametrize("width", [25, 60, 200])
def test_shortening_keeps_both_ends_within_the_width(width):
    with figure_style():
        short = shortened(f"{LONG_NAME}9", width, 7)
        assert text_width(short, 7) <= width
        assert (short[0], short[-1]) == ("D", "9")
        assert shortened("Mayo", width, 7) == "Mayo"


def test_odd_names_and_a_users_settings_do_not_spoil_the_files(tmp_path):
    dataset = bare_graph(grid_dataset())
    plan = renamed(stripes(6, 6, (3, 3, 3)), [r"$\frac{$", "<b>&\x00\n", "北"].__getitem__)
    save_plan_map(plan, dataset, tmp_path / "plain.svg")
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        save_plan_map(plan, dataset, tmp_path / "map.svg")
        save_plan_map(plan, dataset, tmp_path / "map.PNG")
        assert matplotlib.rcParams["text.usetex"]
    assert (tmp_path / "map.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()
    assert ElementTree.parse(tmp_path / "map.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "map.PNG").read_bytes().startswith(b"\x89PNG")


def test_refusals(tmp_path):
    dataset, path = grid_dataset(), tmp_path / "map.png"
    path.write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        save_plan_map(dataset.plans["old"], dataset, path)
    assert path.read_text() == "mine"
    with pytest.raises(InputError, match=r"\.png or \.svg"):
        save_plan_map(dataset.plans["old"], dataset, tmp_path / "map.jpg")
    with pytest.raises(InputError, match="different units"):
        save_plan_map(stripes(3, 3, (3,)), dataset, tmp_path / "other.png")
