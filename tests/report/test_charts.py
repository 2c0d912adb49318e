import pytest
from support.drawings import text_faults
from support.maps import grid_dataset
from support.reports import findings_among, grid_content, grown_plan

from cothrom.charts.convergence import cooling_chart, terms_chart
from cothrom.maps.figures import figure_style
from cothrom.problem.problem import Problem
from cothrom.report.charts.breaches import breach_scatter
from cothrom.report.charts.front import front_chart
from cothrom.report.charts.practicable import practicable_chart
from cothrom.scores.scorecard import score

OBJECTIVES = ("total_variance", "cut_edges", "off_county_units", "max_variance", "breach_severity",
              "polsby_popper_deficit", "moved_population")  # fmt: skip


@pytest.fixture(autouse=True)
def style():
    with figure_style():
        yield


@pytest.fixture(scope="module")
def enacted(ireland):
    problem = Problem(ireland)
    return findings_among(problem.enacted, problem, [])


def lines(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def test_the_scatter_marks_the_six_official_breaches(enacted):
    scatter = breach_scatter(enacted.overlaps, enacted.thresholds)
    breaches = lines(scatter.axes[0])["Breach"]
    assert len(breaches) == 6
    assert all(x < 0.65 and y < 0.5 for x, y in breaches)
    assert text_faults(scatter) == []


def test_the_shaded_region_holds_what_is_proved_impossible_and_no_plan():
    findings = grid_content().findings
    practicable = findings.practicable
    figure = practicable_chart(findings, practicable)
    stairs, price = figure.axes
    (shaded,) = stairs.patches
    floors = [(crossings, floor) for crossings, floor in enumerate(practicable.floors) if floor]
    assert floors
    for crossings, floor in floors:
        assert shaded.get_path().contains_point((0.99 * floor, crossings))
        assert not shaded.get_path().contains_point((1.01 * floor, crossings))
    scores = findings.plan.scores
    assert lines(stairs)["This plan"] == [[scores["max_variance"], scores["crossings"]]]
    assert lines(price)["This plan"] == [[scores["moved_population"], scores["total_variance"]]]
    assert text_faults(figure) == []


@pytest.mark.parametrize("count", [2, 3, 7])
def test_the_front_marks_the_plan_in_every_panel(count):
    problem = Problem(grid_dataset())
    plan, *rivals = (grown_plan(problem, (3, 3, 3), seed) for seed in range(25))
    findings = findings_among(plan, problem, rivals, OBJECTIVES[:count])
    figure, scores = front_chart(findings), score(plan, problem).scores
    first, *others = findings.position.axes
    assert len(figure.axes) == count - 1
    for axes, name in zip(figure.axes, others, strict=True):
        assert lines(axes)["This plan"] == [[scores[first], scores[name]]]
        assert ("Witness" in lines(axes)) == findings.position.dominated
    assert text_faults(figure) == []


@pytest.mark.parametrize("temperatures", [(1.0, 1e-3, 1e-9), (0.5, 0.45, 0.4), (2.0,)])
def test_convergence_plots(temperatures):
    falling, zero = (8.0, 4.0, 2.0)[: len(temperatures)], (0.0,) * len(temperatures)
    columns = {
        **dict.fromkeys(("energy", "heat_capacity", "cut_edges"), falling),
        **dict.fromkeys(("acceptance", "fragments", "fragments_error", "cut_edges_error"), zero),
        "temperature": temperatures,
        "autocorrelation_time": (None,) * len(temperatures),
    }

    terms = terms_chart(columns)
    expected = [[1 / heat, value / 8] for heat, value in zip(temperatures, falling, strict=True)]
    assert lines(terms.axes[0])["Cut edges"] == expected
    assert text_faults(terms) + text_faults(cooling_chart(columns)) == []
