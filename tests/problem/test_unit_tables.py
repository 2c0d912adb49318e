"""Tables of scenarios, communities, pins and counts, with what comes along in an export."""

from dataclasses import replace

import polars as pl
import pytest
from support.maps import grid_dataset

from cothrom import InputError, Problem, build_dataset, read_counts, score

PLAIN = grid_dataset(2, 2, enacted=(3, 3))
GRID = replace(PLAIN, units=PLAIN.units.with_columns(code=pl.Series(["01", "02", "03", "04"])))


def written(folder, text):
    (path := folder / "table.csv").write_text(text)
    return path


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("OBJECTID", [1, 2, 3, 9]), ("FID_1", [7, 8, 9, 11]), ("n", [3, 1, 0, 2]),
        ("Unnamed: 0", [0, 1, 2, 3]), ("CensusYear", [2022] * 4), ("when", [2030] * 4),
        ("Shape_Area", [5, 6, 7, 90]), ("sqkm", [5, 6, 7, 90]), ("pop_density", [5, 6, 7, 90]),
        ("seats", [3, 3, 5, 5]), ("ITM_X", [600, 700, 800, 900]), ("COUNTY_CODE", [1, 1, 2, 2]),
    ],
)  # fmt: skip
def test_other_numbers_are_no_scenarios(title, values):
    frame = pl.DataFrame({title: values, "unit_id": GRID.unit_ids, "pop2030": [1100] * 4})
    problem = Problem(GRID, scenarios=frame)
    assert score("enacted", problem).scores["scenario_variance"] == 0
    (note,) = problem.notes
    assert note.startswith(f"Scenarios read: pop2030 (4,400 people). Not scenarios: {title} (")


def test_scenarios_with_any_other_title_are_read_and_an_odd_one_is_pointed_out():
    titles = ("2030", "Year 2040", "current", "no change", "Scenario X")
    frame = pl.DataFrame({"code": [1, 2, 3, 4], "dogs": [5, 9, 9, 9]} | dict.fromkeys(titles, 2000))
    frame = frame.with_columns(pl.col(titles[2:]) + pl.col("dogs"))
    problem = Problem(GRID, scenarios=frame)
    assert {scenario.name for scenario in problem.spec.scenarios} == {*titles, "dogs"}
    assert [note[:22] for note in problem.notes[1:]] == ["Warning: scenario dogs"]


def test_a_scenario_of_unclear_numbers_is_not_dropped():
    frame = pl.DataFrame({"unit_id": GRID.unit_ids, "high": ["1.500"] * 4, "low": [900] * 4})
    with pytest.raises(InputError, match=r"Scenario high .*has 1\.500"):
        Problem(GRID, scenarios=frame)


@pytest.mark.parametrize("footer", ["Total,,2", ",Grand total,", "Source: CSO", "State,,4"])
def test_footers_are_passed_over(tmp_path, footer):
    rows = "".join(f"Canal,Square {n},1\n" for n in range(4))
    path = written(tmp_path, f"community,unit_id,weight\n{rows}{footer}\n")
    spec = Problem(GRID, communities=path, pinned=path, scenarios=path).spec
    assert spec.communities[0].units == spec.pinned == GRID.unit_ids
    assert (len(spec.communities), spec.scenarios[0].population) == (1, (1, 1, 1, 1))


@pytest.mark.parametrize("option", ["communities", "pinned", "scenarios"])
@pytest.mark.parametrize(
    ("columns", "row", "message"),
    [
        ("CSOED_3409", "17043", "CSO's codes"),
        ("ED code,name", "107052,Graigue", "names different units"),
    ],
)
def test_misleading_keys_are_refused_by_every_reader(tmp_path, option, columns, row, message):
    with pytest.raises(InputError, match=message):
        Problem(**{option: written(tmp_path, f"{columns},community,pop\n{row},A,5\n")})


@pytest.mark.parametrize(
    "keys",
    [
        {"ED code": ["01", "02", "03", "04"], "name": [f"Square {n}" for n in range(4)]},
        {"OBJECTID": [9, 8, 7, 6], "code": [1, 2, 3, 4]},
        {
            "Electoral Division": [f"SQUARE {n}" for n in range(4)],
            "County": ["County A", "County B"] * 2,
        },
    ],
)
def test_counts_match_by_any_key_of_a_plan(keys):
    counts = pl.DataFrame(keys | {"population": [110, 120, 130, 140]}).reverse()
    assert build_dataset(GRID, counts=counts).units["population"].to_list() == [110, 120, 130, 140]


@pytest.mark.parametrize("key", ["unit_id", "code"])
def test_a_count_whose_name_is_another_units_is_not_used(key):
    frame = GRID.units.select(key, "name", "population")
    frame[0, "name"] = "Square 3"
    with pytest.raises(InputError, match=r"u00000 has no row.*names different units"):
        read_counts(frame, GRID).require_complete()


def test_irelands_counts_by_code_and_name(ireland):
    frame = ireland.units.select("code", "name", "population")
    assert list(read_counts(frame, ireland).values.values()) == frame["population"].to_list()
    part = pl.DataFrame({"name": ["Teebane", "Agha"], "population": [5, 6]})
    assert list(read_counts(part, ireland).values.values()) == [6]
    with pytest.raises(InputError, match="CSO's codes"):
        read_counts(pl.DataFrame({"CSOED": [17043], "population": [5]}), ireland)
