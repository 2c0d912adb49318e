import csv
import io
import re
from dataclasses import replace

import docx
import pytest
from support.drawings import bare_graph, renamed
from support.maps import grid_dataset, stripes
from support.reports import grown_plan

from cothrom.export.schedule import schedule_rows
from cothrom.export.schedule_files import schedule_docx, schedule_text
from cothrom.problem.problem import Problem
from cothrom.tables.cells import fold

AREA = r"the (city and county|city|county) of ([^,;]+?)"


def read_back(rows, dataset):
    """{unit id: constituency}, from the words alone."""
    councils = {}
    for unit, name, code, council in dataset.units.select(
        "unit_id", "name", "code", "council"
    ).rows():
        councils.setdefault(council.lower(), []).append((unit, {name, f"{name} ({code})"}))
    assignment, remainders = {}, []
    for row in rows:
        for clause in re.split(r"; and |(?:,| and) (?=the c)", row.area[:-1]):
            found = re.fullmatch(
                rf"(?i)(?:in )?{AREA}(, except .*|, the electoral divisions? of: (.*))?", clause
            )
            units = councils[f"{found[2]} {found[1]} council".lower()]
            if found[4]:
                for name in found[4].split(", "):
                    (unit,) = (unit for unit, names in units if name in names)
                    assignment[unit] = row.name
            else:
                remainders += [(unit, row.name) for unit, _ in units]
    return dict(remainders) | assignment


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_the_words_give_back_the_plan(ireland, seed):
    plan = grown_plan(Problem(ireland), (4,) * 40, seed) if seed else ireland.plans["2023"]
    assert read_back(schedule_rows(plan, ireland), ireland) == plan.assignment


def test_it_agrees_with_the_act_of_2023(ireland, shared_data):
    with (shared_data / "law/schedule-2023.csv").open(encoding="utf-8") as file:
        act = {row["name"]: row for row in csv.DictReader(file)}
    rows = schedule_rows(ireland.plans["2023"], ireland)
    assert [(it.name, it.members) for it in rows] == [(it, int(act[it]["members"])) for it in act]
    same = {row.name for row in rows if fold(row.area) == fold(act[row.name]["area"])}
    assert same >= {
        "Clare",
        "Cavan-Monaghan",
        "Waterford",
        "Donegal",
        "Meath West",
        "Dublin Central",
    }
    for row in rows:
        areas = [
            set(re.findall(rf"(?i){AREA}(?=[,;.]| and| except| of the)", it))
            for it in (row.area, act[row.name]["area"])
        ]
        assert {(kind.lower(), name) for kind, name in areas[0]} == {
            (kind.lower(), name) for kind, name in areas[1]
        }, row.name
    # Where both list a constituency's divisions, the Act names the same, but for spelling.
    listed = [
        (fold(name.partition(" (")[0]) in fold(act[row.name]["area"]))
        for row in rows
        if "except" not in act[row.name]["area"] and row.name != "Galway West"  # It is in Irish.
        for names in re.findall(r"of: ([^;]*)", row.area)
        for name in names.split(", ")
    ]
    assert len(listed) > 600 and listed.count(False) <= 12


def test_a_region_that_holds_part_of_a_county_lists_its_divisions(ireland):
    problem = Problem(ireland, constituency="Kildare South")
    (row,) = schedule_rows(problem.enacted, ireland)
    assert row.area.startswith("In the county of Kildare, the electoral divisions of: ")


def test_without_counties_every_division_is_listed():
    rows = schedule_rows(stripes(2, 2, (3, 3)), bare_graph(grid_dataset(2, 2, enacted=None)))
    assert rows[1].area == "The divisions of: u00002, u00003."


def test_text_and_word_hold_the_rows_and_keep_odd_names_as_text():
    dataset = grid_dataset()
    plan = renamed(dataset.plans["old"], ["<w:p>&", "Dún\x00Mór\n", "=1+1"].__getitem__)
    plan = replace(plan, notes=("Totals are not official.",))
    document = docx.Document(io.BytesIO(schedule_docx(plan, dataset)))
    head, *rows = ([cell.text for cell in row.cells] for row in document.tables[0].rows)
    assert head == ["Name", "Area", "Number of members"]
    assert sorted(row[0] for row in rows) == ["<w:p>&", "=1+1", "Dún Mór"]
    text = schedule_text(plan, dataset).decode()
    assert all(f"{name} (3 members)\n{area}\n" in text for name, area, _ in rows)
    assert "not official" in text and plan.id in text
