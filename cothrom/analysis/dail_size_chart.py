"""Plots a sweep of seat totals: one small panel a total, on shared axes."""

from typing import TYPE_CHECKING, Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from cothrom.bounds.records import Staircase
from cothrom.errors import InputError
from cothrom.maps.figures import BLUE, INK, MUTED, RED, figure_bytes, figure_style, one_line
from cothrom.scores.registry import COUNT, PERCENTAGE, SCORES
from cothrom.scores.scorecard import score
from cothrom.study.study import Study

if TYPE_CHECKING:
    from cothrom.analysis.dail_size import SizeSweep

_COLUMNS = 4
_SHADE = "#f0d9d9"
_SHOWN_TOGETHER = {"breaches": "crossings", "crossings": "breaches"}


def chart_bytes(sweep: "SizeSweep", ending: str) -> bytes:
    if ending.lower() not in (".png", ".svg"):
        raise InputError(f"A chart cannot be saved as {ending!r}. End its name in .png or .svg.")
    up, across = sweep.objectives[:2]
    studies = list(sweep.studies.values())
    columns = min(_COLUMNS, len(studies))
    rows = -(-len(studies) // columns)
    with figure_style():
        figure = Figure(figsize=(max(6, 2.2 * columns), 1.9 * rows + 1), layout="constrained")
        panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flatten()
        for study, panel in zip(studies, panels, strict=False):
            _draw(panel, study, across, up)
        for panel in panels[len(studies) :]:
            panel.set_visible(False)
        for axis, name in ((panels[0].xaxis, across), (panels[0].yaxis, up)):
            axis.set_major_locator(MaxNLocator(5, integer=SCORES[name].pattern == COUNT))
            if SCORES[name].pattern == PERCENTAGE:
                axis.set_major_formatter(PercentFormatter(1))
        key = ""
        if {up, across} == {"max_variance", "crossings"} and sweep.staircases:
            key = "\nShaded: proved impossible"
            key += (
                ", unless water alone joins a constituency."
                if studies[0].problem.avoids_water
                else "."
            )
            # The shading fills the axes as the plans have set them.
            panels[0].set_xlim(left=-0.5 * (across == "crossings"))
            panels[0].set_ylim(bottom=-0.5 * (up == "crossings"))
            for total, panel in zip(sweep.studies, panels, strict=False):
                _shade(panel, sweep.staircases[total], is_upright=across == "crossings")
        problem, star = (
            studies[0].problem,
            "" if studies[0].problem.enacted is None else "; ★ enacted",
        )
        figure.suptitle(
            f"{one_line(problem.description)}: the best trade-offs found at each seat total\n"
            f"{problem.spec.average.capitalize()} average{star}. Better plans may exist.{key}",
            fontsize=9,
        )
        label = SCORES[across].title
        if (twin := _twin(studies[0], across)) is not None:
            label += f" (grey: the {twin} of the same plans)"
        figure.supxlabel(label, fontsize=8)
        figure.supylabel(SCORES[up].title, fontsize=8)
        return figure_bytes(figure, ending[1:].lower())


def _twin(study: Study, name: str) -> str | None:
    twin = _SHOWN_TOGETHER.get(name)
    return twin if twin in study.problem.score_names else None


def _shade(panel: Axes, stairs: Staircase, *, is_upright: bool) -> None:
    most_crossings, most_variance = (panel.get_xlim()[1], panel.get_ylim()[1])[
        :: 1 if is_upright else -1
    ]
    counts = range(int(most_crossings) + 2)
    floors = [most_variance if it is None else it for it in map(stairs.least_variance, counts)]
    edges = [count - 0.5 for count in range(len(floors) + 1)]
    way: Literal["vertical", "horizontal"] = "vertical" if is_upright else "horizontal"
    panel.stairs(floors, edges, orientation=way, fill=True, color=_SHADE, linewidth=0, zorder=0)


def _draw(panel: Axes, study: Study, across: str, up: str) -> None:
    problem, front = study.problem, study.front
    total = problem.seat_rule.total_seats
    title = f"{total} seats"
    if problem.is_national and not problem.law.allows_people_a_seat(
        problem.region.population, total
    ):
        title += "\nruled out by Article 16.2.2°"
    elif study.caveats:
        title += "\noutside current law"
    panel.set_title(title, fontsize=8, color=RED if study.caveats else INK)
    if (twin := _twin(study, across)) is not None:
        panel.plot(front[twin], front[up], "x", markersize=2.5, markeredgewidth=0.5, color=MUTED)
    panel.plot(front[across], front[up], "o", markersize=3, color=RED if study.caveats else BLUE)
    if front.is_empty():
        panel.text(0.5, 0.5, "no plan found", ha="center", transform=panel.transAxes, color=MUTED)
    if problem.enacted is not None:
        enacted = score(problem.enacted, problem).scores
        panel.plot(enacted[across], enacted[up], "*", markersize=7, color=INK)
    panel.grid(linewidth=0.3, color="#d9dee1")
    panel.tick_params(labelbottom=True)
