from dataclasses import replace

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from support.maps import grid_dataset

import cothrom
from cothrom import InputError, Problem

PROBLEM = Problem(grid_dataset())


def words(figure):
    assert isinstance(figure, Figure)
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.fixture(scope="module")
def front():
    return cothrom.pareto(PROBLEM, objectives="total_variance,cut_edges", effort=0.1)


def test_a_plan_is_labelled_and_shows_in_a_notebook():
    figure = cothrom.plot_plan(replace(PROBLEM.enacted, title="$x^{ mine"), PROBLEM)
    assert all(text in words(figure) for text in ("Band 2", "Schematic", "$x^{ mine"))
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_changes_are_counted_from_the_baseline():
    labels = PROBLEM.enacted.labels.copy()
    labels[[12, 13]] = 0
    plan, people = replace(PROBLEM.enacted, labels=labels), PROBLEM.figures.population[12:14].sum()
    assert f"2 divisions, with {people:,} people" in words(cothrom.plot_changes(plan, PROBLEM))
    assert "0 divisions" in words(cothrom.plot_changes(plan, PROBLEM, baseline=plan))
    with pytest.raises(InputError, match="baseline"):
        cothrom.plot_changes(plan, Problem(PROBLEM.dataset, baseline=None))


def test_a_front_plots_its_own_plans_and_the_enacted_one(front):
    _, found, enacted = cothrom.plot_front(front).axes[0].lines
    points = front.front.select("total_variance", "cut_edges").sort("total_variance")
    assert found.get_xydata().tolist() == points.to_numpy().tolist()
    assert enacted.get_ydata() == [12]
    assert len(cothrom.plot_front(front, "cut_edges,max_variance,crossings").axes) == 2
    with pytest.raises(InputError, match="two or more"):
        cothrom.plot_front(front, ["cut_edges"])


def test_a_search_is_traced_by_round(front):
    panel = cothrom.plot_trace(front).axes[0]
    assert list(panel.lines[0].get_ydata()) == front.traces["total_variance"].to_list()
    for options, fault in (({"cooling": True}, "no temperatures"), ({"run_id": "z"}, "ids are")):
        with pytest.raises(InputError, match=fault):
            cothrom.plot_trace(front, **options)


def test_an_anneal_is_traced_by_inverse_temperature(study):
    run_id = study.runs["run_id"][3]
    rows = study.traces.filter(run_id=run_id)
    beta, energy = cothrom.plot_trace(study, run_id, cooling=True).axes[0].lines[0].get_data()
    assert list(beta) == pytest.approx((1 / rows["temperature"]).to_list())
    assert list(energy) == rows["energy"].to_list()
    assert "Acceptance rate" in words(cothrom.plot_trace(study))
