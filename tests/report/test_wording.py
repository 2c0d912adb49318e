"""What the pages say, read from their HTML, against figures worked out here from the dataset."""

import re
from collections import Counter
from dataclasses import replace

import pytest
from support.drawings import bare_graph
from support.maps import grid_dataset, stripes
from support.reports import content_among, grid_content, grown_plan, text_of

from cothrom.problem.problem import Problem


def first_page(content):
    return text_of(content, first_page_only=True)


@pytest.fixture(scope="module")
def content():
    return grid_content()


@pytest.fixture(scope="module")
def midlands(ireland):
    problem = Problem(ireland, counties="Longford,Westmeath,Offaly,Laois")
    rival = grown_plan(problem, problem.enacted.seats, seed=1)
    return content_among(problem.plan("enacted"), problem, [rival])


def test_the_statutory_table_is_that_of_the_plan(content):
    plan, dataset, text = content.plan, content.problem.dataset, text_of(content)
    people = Counter()
    for unit, population in dataset.units.select("unit_id", "population").rows():
        people[plan.assignment[unit]] += population
    average = people.total() / 9
    for name, population in people.items():
        variance, voter = population / 3 / average - 1, 1 - 3 * average / population
        row = f"{name} 3 {population:,} {population / 3:,.0f} {variance:+.2%}"
        row += f" {voter:+.2%}" if voter > -10 else f" {voter:+,.0%}"
        assert row.replace("-", "−") in text
    assert f"run from {min(people.values()) / 3:,.0f} in {min(people, key=people.get)}" in text
    cuts = [
        sum(one.labels[a] != one.labels[b] for a, b in dataset.edges.select("a", "b").rows())
        for one in (plan, dataset.plans["old"], content.witness)
    ]
    assert "Cut edges {} {} {} ".format(*cuts) in text


def test_every_plan_of_the_first_page_is_attached_and_has_its_count(content):
    first = first_page(content)
    mentioned = re.findall(r"([\w-]+\.csv) has 3 constituencies, against 3", first)
    assert "witness.csv" in mentioned and len(set(mentioned)) > 1
    assert set(mentioned) <= {attachment.name for attachment in content.attachments}
    assert len(re.findall(r"[1-4]\. (Could|What would)", first)) == 4
    assert "The plan meets all 3 legal checks" in first
    assert "does not make a plan lawful" in first
    assert "not a bundled edition" in first
    assert "may not govern this map" in first


def test_a_plan_that_keeps_its_counties_is_defended(midlands):
    first, text = first_page(midlands), text_of(midlands)
    assert "equality no worse? No map can do better. This plan has no crossing." in first
    assert "No such plan was found." in first and "no proof that none exists" in first
    assert "bundled edition" not in first and "witness.csv" not in text
    assert "the total of seats is not checked" in first
    assert "Laois (3 members). The county of Laois." in text
    (note,) = midlands.plan.notes
    assert (first.count(note), text.count(note)) == (1, 2)


def test_a_list_of_transfers_does_not_repeat_the_note_of_its_baseline(midlands):
    (note,), problem = midlands.plan.notes, midlands.problem
    plan = replace(grown_plan(problem, (3, 3, 5), seed=1), notes=(f"Of the baseline: {note}",))
    assert text_of(content_among(plan, problem, [])).count(note) == 2


def test_a_european_report_cites_its_own_law(ireland):
    problem = Problem(ireland, election="european")
    text = text_of(content_among(problem.plan("enacted"), problem, []))
    assert "s. 57(3), says" in text and "meets all 4 legal checks" in text
    assert "Article 16" not in text and "Dáil" not in text


def test_a_plan_of_other_seats_is_told_apart():
    problem = Problem(grid_dataset())
    text = text_of(content_among(stripes(6, 6, (6, 6)), problem, []))
    assert "fails 1 of the 3 legal checks" in text
    assert "The enacted plan has 9 seats, so its average is" in text


def test_a_bare_graph_says_what_is_missing():
    problem = Problem(bare_graph(grid_dataset()))
    text = text_of(content_among(replace(stripes(6, 6, (1, 1)), title="Mine"), problem, []))
    for statement in (
        "no enacted plan",
        "No plan was found to compare",
        "The data name no counties",
        "no baseline plan",
        "short borders cannot be found",
    ):
        assert statement in text
    assert not re.search(r"\b(None\b(?! can)|nan\b|inf\b)", text)
