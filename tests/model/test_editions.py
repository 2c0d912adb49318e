"""The bundled name belongs to the bundled editions, and a stored dataset is only text."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.maps import grid_dataset, with_water_and_towns

from cothrom import InputError, Problem, build_dataset, load_dataset, save_dataset
from cothrom.model.editions import bundled_edition, edition_with_hash, provenance
from cothrom.model.stored_dataset import dataset_from_files, dataset_to_files
from cothrom.readers.gerrychain import write_gerrychain
from cothrom.signing.attachments import read_attachments

RELEASED = Path(__file__).parents[1] / "released"
GRID = with_water_and_towns(grid_dataset(3, 3), [(0, 1)], {"Town": {0: 5, 1: 7}})


def test_the_first_edition_is_what_the_first_release_attached():
    attached = read_attachments((RELEASED / "bundled-0.1.0.pdf").read_bytes(), "the report")
    first = bundled_edition(1)
    assert dataset_to_files(first).items() <= attached.items()
    assert edition_with_hash(first.hash) is first
    assert edition_with_hash(GRID.hash) is None
    found = provenance(dataset_from_files(attached, "the report"))
    assert (found.is_bundled, found.edition) == (True, 1)


def in_units(**columns):
    return lambda dataset: {"units": dataset.units.with_columns(**columns)}


def in_plan(key="2023", **changes):
    return lambda it: {"plans": {**it.plans, key: replace(it.plans["2023"], **changes)}}


def other_kinds(dataset):
    return {"edges": dataset.edges.with_columns(pl.col("kind").replace("ferry", "bridge"))}


FORGERIES = {
    "people": ("figures", in_units(population=pl.col("population") + 1)),
    "county": ("figures", in_units(county=pl.col("county").replace("Carlow", "Kilkenny"))),
    "water": ("figures", lambda it: {"water": it.water[1:]}),
    "town's people": ("figures", lambda it: {"towns": it.towns.with_columns(pl.col("people") * 2)}),
    "name": ("names", in_units(name=pl.col("name").reverse())),
    "area's name": ("names", in_units(lea=pl.col("lea").reverse())),
    "point": ("points", in_units(x=pl.col("x") + 1)),
    "link": ("borders", other_kinds),
    "town's name": ("towns", lambda it: {"towns": it.towns.with_columns(pl.col("name") + "x")}),
    "constituency": ("plans", in_plan(names=tuple(map(str, range(43))))),
    "caveat": ("plans", in_plan(notes=())),
    "second Act": ("plans", in_plan("again", seats=(4,) * 43)),
    "second Act's names": ("plans", in_plan("again", names=tuple(map(str, range(43))))),
}


@pytest.mark.parametrize(("part", "change"), FORGERIES.values(), ids=FORGERIES)
def test_an_altered_edition_is_a_false_claim_and_loses_the_name(ireland, part, change):
    forged = replace(ireland, **change(ireland))
    found = provenance(forged)
    assert (found.kind, found.differences[0]) == ("false_claim", part)
    assert_is_renamed(Problem(forged).dataset)


def assert_is_renamed(dataset):
    assert dataset.name == "Ireland 2022 (edited)"
    assert "was edited" in dataset.credits[0]
    assert all(credit.count("Adapted from") == 1 for credit in dataset.credits[1:])
    assert provenance(dataset).kind == "own"


def test_another_spelling_is_the_same_claim(ireland):
    forged = replace(ireland, name="IRELAND\u200b 2022.", water=ireland.water[1:])
    assert provenance(forged).kind == "false_claim"


def test_the_first_releases_readings_kept_the_name_honestly():
    first = bundled_edition(1)
    read = first.with_county_split("Tipperary").with_corner_contact()
    assert_is_renamed(read)
    as_released = replace(read, name=first.name, credits=first.credits)
    found = provenance(as_released)
    assert (found.kind, found.is_bundled) == ("adapted", False)
    assert "Tipperary as several counties, contact at corners" in found.description
    assert provenance(replace(as_released, edges=read.edges[1:])).kind == "false_claim"


def test_every_route_of_editing_changes_the_name_and_credits(ireland, tmp_path):
    counts = ireland.units.select("unit_id", pl.col("population") + 1)
    assert_is_renamed(build_dataset(counts=counts, name="Ireland 2022"))
    assert Problem(replace(ireland, name="Mine")).dataset.credits == ireland.edited().credits

    save_dataset(ireland, folder := tmp_path / "copy")
    assert provenance(load_dataset(folder)).is_bundled
    units = folder / "units.csv"
    units.write_bytes(units.read_bytes().replace(b"Bantry", b"Youghal"))
    assert_is_renamed(load_dataset(folder))

    write_gerrychain(ireland, path := tmp_path / "graph.json")
    graph = json.loads(path.read_bytes())
    graph["nodes"][0]["population"] += 1
    del graph["graph"][0][1]["content_hash"]
    path.write_text(json.dumps(graph))
    assert_is_renamed(load_dataset(path))


def test_the_hash_covers_water_and_towns():
    variants = [
        GRID,
        replace(GRID, water=None),
        replace(GRID, water=GRID.water.clear()),
        replace(GRID, towns=None),
        replace(GRID, towns=GRID.towns.with_columns(counted=False)),
    ]
    assert len({dataset.hash for dataset in variants}) == len(variants)
    for dataset in variants:
        assert dataset_from_files(dataset_to_files(dataset), "it").hash == dataset.hash


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("water.csv", None, "lacks water.csv"),
        ("water.csv", b"a,b\n0,3\n", "do not match its hash"),
        ("water.csv", b"a,b\n0,9\n", "does not exist"),
        ("towns.csv", b"town_id,name,x,y,counted,unit,people\nT,T,,,true,9,1\n", "does not exist"),
        ("towns.csv", b"town_id,name,x,y,counted,unit,people\nT,T,,,maybe,0,1\n", "damaged"),
        ("towns.csv", b"town_id,name\nT,T\n", "damaged"),
    ],
)
def test_damaged_water_and_towns_are_refused(name, content, words):
    files = dataset_to_files(GRID) | {name: content}
    with pytest.raises(InputError, match=words):
        dataset_from_files({key: value for key, value in files.items() if value}, "it")


@given(st.text("=+-@' \t\"a,", min_size=1, max_size=4))
def test_stored_text_is_no_formula_and_comes_back_exactly(text):
    cell = pl.lit(text)
    dataset = replace(
        GRID,
        units=GRID.units.with_columns(cell.alias(text), name=cell, county=cell),
        towns=GRID.towns.with_columns(name=cell, town_id=cell),
    )
    files = dataset_to_files(dataset)
    for name in ("units.csv", "towns.csv"):
        cells = [cell for row in csv.reader(io.StringIO(files[name].decode())) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
    back = dataset_from_files(files, "it")
    assert back.units.equals(dataset.units) and back.towns.equals(dataset.towns)


def test_an_old_files_apostrophe_is_part_of_the_name():
    files = dataset_to_files(grid_dataset(3, 3))
    files["units.csv"] = files["units.csv"].replace(b"Square 0", b"'=1").replace(b"Square 1", b"=2")
    assert dataset_from_files(files, "it").units["name"][:2].to_list() == ["'=1", "=2"]
