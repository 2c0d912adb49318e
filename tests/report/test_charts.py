import pytest
from support.drawings import LONG_NAME, renamed, text_faults
from support.maps import grid_dataset, stripes
from support.reports import findings_among, grown_plan

from cothrom.charts.convergence import cooling_chart, terms_chart
from cothrom.maps.figures import figure_style
from cothrom.problem.problem import Problem
from cothrom.report.charts.breaches import breach_scatter
from cothrom.report.charts.front import front_chart
from cothrom.report.charts.rows import overlap_charts, variance_charts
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


def test_the_variance_chart_shows_the_known_extremes(enacted):
    (figure,) = variance_charts(enacted.constituencies, enacted.variance_band)
    (axes,) = figure.axes
    names = [label.get_text() for label in axes.get_yticklabels()]
    inside, outside = axes.containers
    drawn = {names[round(bar.get_center()[1])]: bar.get_width() for bar in (*inside, *outside)}
    assert (len(inside), len(outside)) == (28, 15)
    assert (drawn["Clare"], drawn["Kildare South"]) == pytest.approx((0.0808, -0.0812), abs=5e-5)
    assert lines(axes)["Voter-centred variance"][0] == pytest.approx([1 - 1 / 1.0808, 0], abs=5e-5)
    assert text_faults(figure) == []


def test_the_county_charts_mark_the_six_official_breaches(enacted):
    (bars,) = overlap_charts(enacted.overlaps, enacted.thresholds)
    bold = [label for label in bars.axes[0].get_yticklabels() if label.get_weight() == "bold"]
    counties = sorted(label.get_text().split(" · ")[1] for label in bold)
    assert counties == ["Donegal", "Galway", "Kilkenny", "Meath", "Wexford", "Wicklow"]
    scatter = breach_scatter(enacted.overlaps, enacted.thresholds)
    breaches = lines(scatter.axes[0])["Breach"]
    assert len(breaches) == 6
    assert all(x < 0.65 and y < 0.5 for x, y in breaches)
    assert text_faults(bars) + text_faults(scatter) == []


def test_many_long_names_are_split_into_readable_parts():
    problem = Problem(grid_dataset(2, 61, enacted=None))
    plan = renamed(stripes(2, 61, (3,) * 61), lambda label: f"{LONG_NAME}{label}")
    findings = findings_among(plan, problem, [])
    figures = list(variance_charts(findings.constituencies, 0.05))
    names = [label.get_text() for figure in figures for label in figure.axes[0].get_yticklabels()]
    assert (len(figures), len(set(names))) == (2, 61)
    assert (
        text_faults(figures[0]) + text_faults(next(overlap_charts(findings.overlaps, None))) == []
    )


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
