"""Pins, features, communities and scenarios, as users give them and as the methods use them."""

import geopandas as gpd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon
from support.cli import run_cli
from support.maps import grid_dataset, unit_id, with_water_and_towns

from cothrom import SCORES, InputError, Problem, optimise, pareto, save_dataset, score

GRID = grid_dataset()


def lines(*shapes, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=GRID.crs)


def crossings(source):
    spec = Problem(GRID, features=source).spec
    return {(GRID.row_of[it.a], GRID.row_of[it.b]): it.weight for it in spec.features}


def test_a_line_crosses_the_adjacencies_that_it_parts(tmp_path):
    river = LineString([(3000, -10), (3000, 2500), (3000, 6010)])  # a vertex on a crossing
    ridge = LineString([(-10, 1000), (2000, 1000)])
    path = tmp_path / "lines.geojson"
    lines(river, ridge, Weight=[2.5, None]).to_crs(4326).to_file(path)
    expected = {(row, row + 1): 2.5 for row in range(2, 36, 6)} | {(0, 6): 1, (1, 7): 1}
    assert crossings(path) == expected
    assert crossings(lines(river, ridge, weight=[2.5, 1])) == expected


@given(st.sets(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=3, max_size=3))
def test_a_loop_crosses_just_the_adjacencies_with_one_end_inside(corners):
    # The corners fall on the units' points and borders, where ties are worst.
    ring = [(500 * x, 500 * y) for x, y in sorted(corners)]
    shifted = Polygon([(x + 1e-3, y + 1e-6) for x, y in ring])
    inside = [shifted.contains(Point(point)) for point in GRID.units.select("x", "y").rows()]
    expected = {(a, b) for a, b in GRID.edges.select("a", "b").rows() if inside[a] != inside[b]}
    pieces = [LineString(ring), LineString([ring[-1], ring[0]])]
    if expected:
        assert set(crossings(lines(*pieces, name=["Loop"] * 2))) == expected
    else:
        with pytest.raises(InputError, match="passes between no two"):
            crossings(lines(*pieces, name=["Loop"] * 2))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"features": lines(Point(0, 0), name=["Well"])}, "Well is not a usable line"),
        ({"features": lines(LineString([(0, 0), (9, 9)]), weight=[-1])}, "positive number"),
        ({"features": {(unit_id(0), unit_id(9)): 1}}, "Square 9.*not adjacent"),
        ({"communities": {"Parish": ["nowhere"]}}, "Community Parish.*nowhere"),
        ({"communities": "parish"}, "nor a column"),
        ({"scenarios": {"2030": {unit_id(0): 5}}}, "Square 1.* has none"),
        ({"scenarios": {"2030": dict.fromkeys(GRID.unit_ids, 1.5)}}, "whole number"),
        ({"scenarios": "name"}, "no population column"),
        ({"pinned": ["Square 5"], "counties": "County A"}, "outside the region: Square 5"),
    ],
)
def test_bad_aims_are_refused_by_name(options, words):
    with pytest.raises(InputError, match=words):
        Problem(GRID, **options)


def test_tables_of_aims_as_a_spreadsheet_saves_them(tmp_path):
    groups, later, pins = (tmp_path / f"{name}.csv" for name in ("groups", "later", "pins"))
    groups.write_text(
        "Parishes\n\nCommunity;Name;Weight\nDún;Square 0;1,5\nDÚN; square 35 ;\nMóin;Square 0;\n",
        encoding="utf-16",
    )
    later.write_text(
        "unit_id,2030,R,Note\n" + "".join(f'{unit},"1,200",1e+05,ok\n' for unit in GRID.unit_ids)
    )
    pins.write_text(f"Unit ID\n{unit_id(3)}\n")
    spec = Problem(GRID, communities=groups, scenarios=later, pinned=[pins, "Square 7"]).spec
    assert [(it.name, it.units, it.weight) for it in spec.communities] == [
        ("Dún", (unit_id(0), unit_id(35)), 1.5),
        ("Móin", (unit_id(0),), 1),
    ]
    assert [(it.name, set(it.population)) for it in spec.scenarios] == [
        ("2030", {1200}),
        ("R", {100_000}),
    ]
    assert spec.pinned == (unit_id(3), unit_id(7))

    save_dataset(GRID, tmp_path / "grid")
    flags = ["--data", tmp_path / "grid", "--communities", groups, "--scenarios", later, "--json"]
    scores = run_cli("score", "enacted", *flags).json["scores"]
    assert scores["community_cutoff"] == 1.5 * GRID.units["population"].gather([0, 35]).min()
    assert scores["scenario_variance"] == 0


def full_problem(**options):
    return Problem(
        with_water_and_towns(GRID, towns={"East": {5: 300, 10: 200, 16: 100}}),
        features=lines(LineString([(2000, -10), (2000, 6010)])),
        communities={"West": [unit_id(row) for row in range(0, 36, 6)]},
        scenarios={"later": {unit: 500 + 30 * row for row, unit in enumerate(GRID.unit_ids)}},
        **options,
    )


FURTHER = [
    name for name in SCORES if name not in ("fragments", "water_fragments", "moved_population")
]


@pytest.mark.parametrize("name", FURTHER)
def test_every_score_can_be_minimised_limited_and_traded(name):
    problem = full_problem(baseline=None)
    ragged = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 0] + [2, 2, 1, 2, 2, 0] + [2] * 18
    start = type(problem.enacted)(GRID.unit_ids, ragged, ("A", "B", "C"), (3, 3, 3))
    before = score(start, problem).scores[name]
    options = {"start": start, "effort": 0.05}
    best = score(optimise(problem, minimise=name, **options).best, problem).scores[name]
    assert best < before
    limit = (best + before) / 2
    other = "cut_edges" if name != "cut_edges" else "total_variance"
    study = pareto(problem, objectives=[other, name], limits={name: limit}, **options)
    assert study.succeeded
    assert all(
        score(study.plan(it), problem).scores[name] <= limit for it in study.front["plan_id"]
    )


@pytest.mark.parametrize("name", ["feature_edges", "community_cutoff", "moved_population"])
def test_an_extra_coupling_pulls_its_score_down(name):
    def mean_score(**extra):
        options = {"couplings": (1, 4, 0.3, 0), "sweeps": 30, "repeats": 6, **extra}
        return optimise(full_problem(), method="gibbs", **options).runs[name].mean()

    assert mean_score(extra_couplings={name: 2}) < mean_score() / 2


@pytest.mark.parametrize(
    "options", [{"effort": 0.05}, {"method": "gibbs", "repeats": 8, "start_temperature": 0.02}]
)
def test_pinned_units_keep_their_constituencies(options):
    pins = [unit_id(row) for row in (5, 16, 17, 30)]
    limits = {"max_variance": 0.5}
    plan = optimise(Problem(GRID, pinned=pins), limits=limits, **options).best
    enacted = GRID.plans["old"]
    assert plan != enacted
    assert [plan.assignment[pin] for pin in pins] == [enacted.assignment[pin] for pin in pins]


def test_annealing_from_a_plan_at_a_low_temperature_stays_near_it():
    problem = Problem(counties="Cork")

    def moved(**options):
        study = optimise(problem, method="gibbs", start="enacted", sweeps=10, **options)
        return study.runs["moved_population"][0]

    assert 0 < moved(start_temperature=1e-4) < moved() / 4
