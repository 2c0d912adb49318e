"""Whatever is done on the page, its figures are the Python scorer's for the file that it gives."""

import random
import re
from dataclasses import replace

import polars as pl
import pytest
from support.maps import grid_dataset, stripes, unit_id

from cothrom.analysis.compare import compare
from cothrom.explorer.page import explore
from cothrom.law import COUNTIES
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.registry import SCORES, compared_scores
from cothrom.scores.scorecard import score


def shown_figures(card, problem, moved):
    scores = {name: card.scores[name] for name in problem.score_names}
    assert scores.setdefault("moved_population", moved) == moved
    figures = {name: SCORES[name].format(value) for name, value in scores.items()}
    if "town_cutoff" in figures:
        parts = (set(card.plan.labels[rows[people > 0]]) for rows, people in problem.figures.towns)
        figures["towns_cut"] = f"{sum(len(part) > 1 for part in parts):,}"
    sizes = {"constituencies": len(card.plan.names), "seats": card.plan.total_seats}
    return figures | {name: f"{size:,}" for name, size in sizes.items()}


def people_in(texts):
    found = (re.search(r"with ([\d,]+) (?:people|person)", text) for text in texts)
    return sorted(int(match[1].replace(",", "")) for match in found if match)


def assert_agrees(reader, problem, reference, folder):
    plan = problem.plan(reader.download(folder / "plan.csv"))
    baseline = problem.baseline or reference
    changes = (
        compare(baseline, plan, problem) if problem.whole_baseline is problem.baseline else None
    )
    card, before = score(plan, problem), score(reference, problem)
    moved = changes.moved_population if changes else card.scores["moved_population"]
    assert reader.plan_id == plan.id

    was = shown_figures(before, problem, before.scores["moved_population"] or 0)
    now = shown_figures(card, problem, moved)
    assert reader.figures == {name: (was[name], now[name]) for name in now}
    rows = card.constituencies.select("constituency", "seats", "population", "variance").rows()
    assert {name: row for name, row in reader.constituencies.items() if row[2] != "empty"} == {
        name: (f"{seats:,}", f"{people:,}", f"{variance:+.2%}".replace("-", "−"))
        for name, seats, people, variance in rows
    }
    assert f"{card.average.kind} average of {card.average.value:,.2f} " in reader.text("#average")
    checks = reader.page.eval_on_selector_all(
        "#checks li", "items => items.map(item => [item.dataset.check, item.className])"
    )
    assert checks == [[it.name, "passed" if it.passed else "failed"] for it in card.checks]

    assert reader.text("#pieces").count("Zoom") == min(len(card.cut_off), 20)
    if len(card.cut_off) <= 20:
        for kind, by_water in (("cut-off", False), ("over-water", True)):
            pieces = [piece.population for piece in card.cut_off if piece.by_water == by_water]
            assert people_in(reader.texts(f"#pieces .{kind}")) == sorted(pieces)
    crossings = card.overlaps.filter("crossing")
    assert people_in(reader.texts("#crossings li")) == sorted(crossings["population"])
    assert reader.text("#crossings").count("a breach") == (card.scores["breaches"] or 0)
    assert sum(people_in(reader.texts("#transfers li"))) == moved

    sentence = reader.text("#verdict-sentence").split(";")[0]
    if len(reference.names) == 1:
        assert "no plan to compare with" in sentence
        return
    better, _, worse = sentence.partition(" worse ")
    for name in compared_scores(problem):
        title, gap = SCORES[name].title.lower(), card.scores[name] - before.scores[name]
        assert (title in better, title in worse) == (gap < 0, gap > 0), sentence


EDITS = ["click", "brush", "lasso", "seats", "add", "remove"]


def edit_at_random(reader, edit, rng):
    page = reader.page

    def spot():
        return rng.uniform(0.25, 0.75), rng.uniform(0.15, 0.85)

    reader.choose(rng.choice(list(reader.constituencies)))
    if edit == "add":
        reader.press("#add")
        reader.drag(spot(), spot())
    elif edit == "remove":
        page.eval_on_selector("#edit-removal", "details => details.open = true")
        page.dispatch_event("#edit-removal", "toggle")
        reader.press("#edit-remove")
    elif edit == "seats":
        page.fill("#edit-seats", str(rng.randint(1, 7)))
        page.keyboard.press("Enter")
    else:
        reader.use(edit)
        page.select_option("#scope", index=rng.randrange(len(reader.texts("#scope option"))))
        reader.drag(*(spot() for _ in range({"click": 1, "brush": 2, "lasso": 3}[edit])))


def play(reader, problem, reference, folder, *, seed):
    """Each kind of edit once, in a random order."""
    for findings in ("crossings", "transfers", "more"):
        reader.page.eval_on_selector(f"#{findings}", "details => details.open = true")
    rng = random.Random(seed)
    for done, edit in enumerate(rng.sample(EDITS, len(EDITS)), start=1):
        edit_at_random(reader, edit, rng)
        if done % 3 == 0:
            assert_agrees(reader, problem, reference, folder)
    assert reader.plan_id != reference.id


def test_ireland(visit, ireland_page, tmp_path):
    reader, problem = visit(ireland_page), Problem()
    assert reader.figures["town_cutoff"] == ("39,116", "39,116")
    assert reader.constituencies["Kildare South"][2] == "−8.12%"
    play(reader, problem, problem.enacted, tmp_path, seed=1)


def with_every_aim():
    dataset = grid_dataset(8, 8, counties=3, seed=5, enacted=(3, 4, 5))
    ids = dataset.unit_ids
    return Problem(
        replace(dataset, water=dataset.edges.select("a", "b").gather_every(3)),
        breach_thresholds=(0.4, 0.3),
        features={(ids[row], ids[row + 1]): 0.123457 * row for row in range(3, 64, 8)},
        communities={"West": ids[10:30], "East": ids[25:50]},
        scenarios={"later": {unit: 400 + 17 * row for row, unit in enumerate(ids)}},
    )


def bare_graph():
    """No counties, coordinates, areas, lengths or plan; some ids are odd, and some units empty."""
    dataset = grid_dataset(7, 7, enacted=None)
    units = dataset.units.with_columns(
        *(
            pl.lit(None, dataset.units[name].dtype).alias(name)
            for name in ("area_m2", "perimeter_mm", "x", "y")
        ),
        unit_id='=é,"' + pl.col.unit_id,
        county=pl.lit(""),
        population=pl.col.population * (pl.col.population % 3),
    )
    edges = dataset.edges.with_columns(length_mm=pl.lit(None, pl.Int64))
    return Problem(replace(dataset, units=units, edges=edges, crs=None), total_seats=9)


PROBLEMS = {
    "every aim": with_every_aim,
    "bare graph": bare_graph,
    "parts of counties": lambda: Problem(constituency="Louth,Meath East", average="regional"),
    "cut baseline": lambda: Problem(counties="Meath", total_seats=7),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_other_maps(visit, tmp_path, name):
    problem = PROBLEMS[name]()
    reader = visit(explore(None, problem, out=tmp_path / "map.html"))
    opening = problem.plan(reader.download(tmp_path / "opening.csv"))
    assert opening == problem.whole_baseline or len(opening.names) == 1
    if len(opening.names) == 1:
        reader.press("#add")
        reader.drag((0.3, 0.3), (0.6, 0.6))
    play(reader, problem, opening, tmp_path, seed=name)


def test_the_european_plan_has_its_own_checks(visit, tmp_path):
    dataset = grid_dataset(13, 14)
    state = replace(
        dataset,
        units=dataset.units.with_columns(county=pl.Series(sorted(COUNTIES * 7))),
        plans={**dataset.plans, "european-2023": stripes(13, 14, (4, 5, 5))},
    )
    problem = Problem(state, election="european")
    reader = visit(explore("european", Problem(state), out=tmp_path / "map.html"))
    assert "European" in reader.text("h1")
    assert reader.figures["seats"] == ("14", "14")
    play(reader, problem, problem.enacted, tmp_path, seed=2)


def test_every_score_is_compared_somewhere():
    assert {*Problem().score_names, *with_every_aim().score_names} == set(SCORES)


def test_a_tie_rounds_as_in_python(visit, tmp_path):
    """33 and 31 people are 3.125% off, which JavaScript's own rounding makes 3.13%."""
    dataset = grid_dataset(1, 2, enacted=(3, 3))
    units = dataset.units.with_columns(population=pl.Series([33, 31]))
    reader = visit(explore(None, Problem(replace(dataset, units=units)), out=tmp_path / "map.html"))
    assert reader.constituencies == {
        "Band 1": ("3", "33", "+3.12%"),
        "Band 2": ("3", "31", "−3.12%"),
    }


def test_people_moved_goes_by_the_best_pairing(visit, tmp_path):
    """In a shuffled plan, pairing each constituency with its largest overlap would be wrong."""
    problem = Problem(grid_dataset(12, 12, enacted=(3,) * 12))
    rng, names = random.Random(0), stripes(12, 12, (3,) * 9).names
    assignment = {unit_id(row): rng.choice(names) for row in range(144)}
    plan = Plan.from_assignment(assignment, dict.fromkeys(names, 4))
    reader = visit(explore(plan, problem, out=tmp_path / "map.html"))
    moved = score(plan, problem).scores["moved_population"]
    assert reader.figures["moved_population"] == ("0", f"{moved:,}")
