import polars as pl
import pytest
from support.cli import run_cli
from support.maps import grid_dataset

from cothrom import Problem
from cothrom.analysis.find import find


def test_a_division_in_a_grid():
    (found,) = find("square 4", Problem(grid := grid_dataset(3, 3)))
    assert (found.kind, found.county, found.constituency) == ("division", "County A", "Band 2")
    assert found.population == grid.units["population"][4]
    assert [(it["name"][-1], it["constituency"][-1]) for it in found.neighbours] == [
        ("1", "1"), ("3", "2"), ("5", "2"), ("7", "3"),
    ]  # fmt: skip


def test_a_town_comes_before_its_namesake():
    done = run_cli("find", "Tuam", "--json")
    assert [(it["kind"], it["county"], it["constituency"]) for it in done.json["matches"]] == [
        ("town", "Galway", "Galway East"),
        ("local electoral area", "Galway", "Galway East"),
        ("division", "Cavan", "Cavan-Monaghan"),
    ]
    assert done.json["matches"][2]["population"] == 346


@pytest.mark.parametrize(
    ("text", "kind", "name"),
    [
        ("Corcaigh Thuaidh-Lár", "constituency", "Cork North-Central"),
        ("Cuan Bhaile Átha Cliath Theas", "constituency", "Dublin Bay South"),
        ("carlow/kilkenny", "constituency", "Carlow-Kilkenny"),
        ("Droichead Atha", "town", "Drogheda"),
        ("Port Laoise", "town", "Portlaoise"),
        ("Carraig na Siúire", "town", "Carrick-on-Suir"),
        ("Cathair na Gaillimhe", "town", "Galway city and suburbs"),
        ("Contae na Mí", "county", "Meath"),
        ("An Droim, Ceatharlach", "division", "Ridge"),
    ],
)
def test_either_language(text, kind, name):
    found = find(text)[0]
    assert (found.kind, found.name, found.is_exact) == (kind, name, True)


def test_a_constituency_of_any_plan(ireland):
    (found,) = find("Tipperary North")
    assert (found.population, found.seats) == (87_799, 3)
    assert {"Tipperary South", "Offaly"} <= {it["name"] for it in found.neighbours}
    (found,) = find("Dublin Fingal", plan="2017")
    units = ireland.units.hstack(ireland.plans["2017"].to_frame().drop("unit_id"))
    assert (
        found.population == units.filter(pl.col("constituency") == found.name)["population"].sum()
    )


def test_suggestions_say_that_they_are_not_it():
    done = run_cli("find", "Malow")
    assert done.out.startswith(
        "Nothing is called 'Malow'. These are like it.\n\nMallow / Mala: town"
    )
    assert run_cli("find", "Xyzzy").status == 1
