"""The front of the plans found, with the audited plan and the witness marked."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cothrom.analysis.findings import Findings, ScoredPlan
from cothrom.charts.axes import GREEN, GREY, new_figure, score_axis
from cothrom.maps.figures import BLUE, INK, RED, wrapped
from cothrom.scores.registry import SCORES

_TALLEST = 540.0


def front_chart(findings: Findings) -> Figure:
    """A panel of the first score against each of the others."""
    first, *others = findings.position.axes
    columns = 1 if len(others) == 1 else 2 if len(others) <= 4 else 3
    rows = -(-len(others) // columns)
    figure = new_figure(min(24 + rows * (230, 190, 150)[columns - 1], _TALLEST))
    for index, name in enumerate(others, 1):
        _panel(figure.add_subplot(rows, columns, index), findings, first, name)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside lower center", ncols=5, fontsize=6.5, columnspacing=1, handletextpad=0.3,
    )  # fmt: skip
    return figure


def _panel(axes: Axes, findings: Findings, x: str, y: str) -> None:
    position = findings.position
    if len(position.axes) == 2:  # With more scores a panel is a projection, and has no edge.
        steps = ([point.scores[name] for point in position.front] for name in (x, y))
        axes.step(*steps, where="post", color=GREY, linewidth=0.7)
    for dominates, colour, fill, label in (
        (False, GREY, "white", "Plan on the front"),
        (True, GREEN, GREEN, "On the front, and better on these scores"),
    ):
        if points := [point.scores for point in position.front if point.dominates == dominates]:
            xs, ys = ([scores[name] for scores in points] for name in (x, y))
            axes.plot(xs, ys, "o", ms=3.6, mec=colour, mfc=fill, mew=0.8, label=label)

    def mark(plan: ScoredPlan, marker: str, size: float, colour: str, label: str) -> None:
        where = plan.scores[x], plan.scores[y]
        axes.plot(*where, marker, ms=size, color=colour, mec="white", mew=0.5, label=label)

    if findings.enacted and findings.enacted.plan_id != findings.plan.plan_id:
        mark(findings.enacted, "s", 6, INK, "Enacted plan")
    if position.witness:
        mark(position.witness.plan, "D", 6.5, BLUE, "Witness")
    mark(findings.plan, "*", 13, RED, "This plan")
    axes.axvline(findings.plan.scores[x], color=RED, linewidth=0.5, dashes=(3, 3), zorder=1)
    axes.axhline(findings.plan.scores[y], color=RED, linewidth=0.5, dashes=(3, 3), zorder=1)
    axes.margins(0.08)
    axes.grid()
    for axis, name in ((axes.xaxis, x), (axes.yaxis, y)):
        score_axis(axis, SCORES[name])
        axis.set_label_text("\n".join(wrapped(SCORES[name].title, 110, 7)))
