import runpy
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from cothrom.files import asset_folder
from cothrom.law import COUNTIES
from cothrom.model.irish_names import readable, traditional_counties
from cothrom.model.stored_dataset import dataset_to_files, read_dataset_folder
from cothrom.model.unit_finder import UnitFinder


def test_the_known_values(ireland):
    borders = ireland.edges.filter(kind="border")
    assert (ireland.units.height, ireland.population) == (3420, 5_149_139)
    assert (borders.height, ireland.edges.height) == (9442, 9450)
    assert ireland.with_corner_contact().edges.height == 9674
    assert (borders["length_mm"] < 20_000).sum() == 26
    assert ireland.counties == COUNTIES
    assert [ireland.units[name].n_unique() for name in ("local_area", "council", "lea")] == [
        34,
        31,
        166,
    ]
    assert ireland.units["code"].str.contains(r"^(\d{6}(\d\d)?/?)+$").all()
    assert [plan.total_seats for plan in ireland.plans.values()] == [166, 158, 160, 174, 14]
    assert all("not official" in ireland.plans[year].notes[0] for year in ("2009", "2017", "2023"))


def test_water_and_towns_are_the_sources(ireland, shared_data):
    ids, folder = ireland.unit_ids, shared_data / "ireland"
    marked = {frozenset((ids[a], ids[b])) for a, b in ireland.water.rows()}
    found = set(map(frozenset, pl.read_csv(folder / "water-borders.csv")[:, :2].rows()))
    assert (len(found), len(marked - found), len(found - marked)) == (116, 30, 0)
    towns = pl.read_csv(folder / "towns-2022.csv")["town", "unit_id", "people"]
    bundled = ireland.towns["name", "unit", "people"].rows()
    assert sorted((name, ids[unit], n) for name, unit, n in bundled) == sorted(towns.rows())
    assert ireland.towns["town_id"].n_unique() == 867
    left_out = set(ireland.towns.filter(~pl.col("counted"))["name"])
    assert left_out == {"Dublin city and suburbs", "Cork city and suburbs"}


def test_the_wrong_names_are_aliases(ireland):
    finder = UnitFinder(ireland)
    for wrong, right in (("Crump Island", "Cushkillary"), ("West Donegal", "Glencolumbkille")):
        assert ireland.describe(finder.find(wrong)).startswith(right)


def test_the_councils_add_up_to_the_published_totals(ireland, shared_data):
    table = pl.read_csv(shared_data / "ireland" / "saps-2022-councils.csv", encoding="latin-1")
    published = set(table["T1_1AGETT"]) - {ireland.population}
    assert (
        set(ireland.units.group_by("council").agg(pl.sum("population"))["population"]) == published
    )


def test_the_script_rebuilds_the_committed_files(ireland, shared_data):
    script = runpy.run_path(Path(__file__).parents[2] / "tools" / "build_ireland.py")
    rebuilt = script["build_ireland"](shared_data / "ireland")
    assert rebuilt.hash == ireland.hash
    assert dataset_to_files(rebuilt) == dataset_to_files(ireland)


@pytest.mark.parametrize(
    "name",
    [
        "St. Mary's (West)", "O'Briensbridge", "Carrick-on-Shannon", "Ennis No. 2 Urban",
        "An Geata Mór Theas", "Baile an tSagairt", "Tigh na hInse", "Cluain Ó gCormacáin",
        "Cong/Ross", "Centre A",
    ],
)  # fmt: skip
def test_capitals_become_readable(name):
    assert readable(name.upper()) == readable(name) == name


def test_councils_fold_into_counties():
    expected = {
        "Dún Laoghaire-Rathdown County Council": "Dublin",
        "FINGAL": "Dublin",
        "Limerick City and County Council": "Limerick",
        "Co. Westmeath": "Westmeath",
        "Tipperary (North)": "Tipperary",
    }
    assert traditional_counties([*expected, "Antrim", "Cork East"]) == expected


def test_the_reader_of_the_bundled_files_agrees_with_that_of_any_folder(ireland):
    folder = read_dataset_folder(asset_folder("data") / "ireland-2022")
    for table in ("units", "edges", "corners", "faces", "water", "towns"):
        assert_frame_equal(getattr(ireland, table), getattr(folder, table), check_exact=True)
