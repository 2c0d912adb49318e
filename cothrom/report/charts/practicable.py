"""The staircase of crossings against largest variance, and what each further person moved buys."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cothrom.analysis.answer_records import Practicable, TradeOff
from cothrom.analysis.findings import Findings
from cothrom.analysis.question import MOVED
from cothrom.charts.axes import GREEN, score_axis, side_by_side
from cothrom.maps.figures import BLUE, INK, MUTED, RED
from cothrom.scores.registry import SCORES

_IMPOSSIBLE = "#e9d3d0"
_DASHED: dict[str, Any] = {"color": MUTED, "linewidth": 0.6, "dashes": (3, 2), "zorder": 1}


def practicable_chart(findings: Findings, practicable: Practicable) -> Figure:
    figure, (*stairs, price) = side_by_side(1 + (len(findings.subject.counties) > 1), 240)
    for axes in stairs:
        _staircase(axes, findings, practicable)
    _price(price, findings, practicable)
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="lower center", ncols=4, columnspacing=1.4)
    return figure


def _staircase(axes: Axes, findings: Findings, practicable: Practicable) -> None:
    x, y = "max_variance", "crossings"
    _plans(axes, findings, practicable, practicable.staircase, (x, y), (2, 3, 4))
    right, top = 1.12 * max(axes.dataLim.x1, findings.variance_band), axes.dataLim.y1 + 1.5
    if floors := [right if floor is None else floor for floor in practicable.floors]:
        edges = [crossings - 0.5 for crossings in range(len(floors) + 1)]
        style: dict[str, Any] = {
            "facecolor": _IMPOSSIBLE,
            "edgecolor": RED,
            "linewidth": 0.5,
            "zorder": 0,
        }
        axes.stairs(
            floors, edges, orientation="horizontal", fill=True, label="Proved impossible", **style
        )
    axes.axvline(findings.variance_band, **_DASHED)
    axes.set(xlim=(0, right), ylim=(-0.5, top))
    axes.set_title("Counties against equality", loc="left", fontsize=7.5, weight="bold")


def _price(axes: Axes, findings: Findings, practicable: Practicable) -> None:
    x, y = MOVED, "total_variance"
    steps = ([point.scores[name] for point in practicable.price] for name in (x, y))
    axes.step(*steps, where="post", color=GREEN, linewidth=0.6)
    _plans(axes, findings, practicable, practicable.price, (x, y), (1,))
    axes.axvline(practicable.max_moved, **_DASHED)
    reach = max(axes.dataLim.x1, 1)
    axes.set(xlim=(-0.04 * reach, 1.08 * reach), ylim=(0, 1.1 * axes.dataLim.y1 or 0.01))
    axes.locator_params(axis="x", nbins=4)
    axes.set_title("What each further person moved buys", loc="left", fontsize=7.5, weight="bold")


def _plans(
    axes: Axes,
    findings: Findings,
    practicable: Practicable,
    found: tuple[TradeOff, ...],
    names: tuple[str, str],
    questions: tuple[int, ...],
) -> None:
    points = ([point.scores[name] for point in found] for name in names)
    axes.plot(*points, "o", ms=3.2, color=GREEN, mec="white", mew=0.3, label="Plan found")
    numbers: dict[tuple[float, ...], list[int]] = {}
    for number in questions:
        # The plan that moves the fewest people would stretch the axis of crossings.
        measures = (it for it in practicable.answers[number - 1].measures if it.score != MOVED)
        for best in filter(None, (measure.best for measure in measures)):
            numbers.setdefault(tuple(best.scores[name] for name in names), []).append(number)
    for point, answered in numbers.items():
        label = "Answer to the question numbered"
        axes.plot(*point, "D", ms=5, color=BLUE, mec="white", mew=0.5, label=label)
        text = ", ".join(map(str, dict.fromkeys(answered)))
        axes.annotate(
            text, (point[0], point[1]), (4, 3), textcoords="offset points", color=INK, weight="bold"
        )
    own = [findings.plan.scores.get(name, 0) for name in names]
    axes.plot(*own, "*", ms=12, color=RED, mec="white", mew=0.5, label="This plan")
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        score_axis(axis, SCORES[name])
        axis.set_label_text(SCORES[name].title)
