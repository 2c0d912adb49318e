"""The size of a chart, and axes that are written as the tables are."""

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from cothrom.scores.registry import COUNT, PERCENTAGE, Score

WIDTH = 480.0
"""Of the text on the page, in points."""
GREEN = "#14594b"
GREY = "#8d989e"
ORANGE = "#d9820a"
SHADE = "#e3ece6"


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH / 72, height / 72), layout="constrained")


def side_by_side(count: int, height: float) -> tuple[Figure, list[Axes]]:
    """With fixed room for titles, labels and a legend below, which halves the time to draw."""
    figure = Figure(figsize=(WIDTH / 72, height / 72))
    room = {"left": 0.105, "right": 0.975, "top": 1 - 17 / height, "bottom": 50 / height}
    panels = figure.subplots(1, count, squeeze=False, gridspec_kw=room | {"wspace": 0.3})
    return figure, list(panels[0])


def score_axis(axis: Axis, score: Score) -> None:
    axis.set_major_locator(
        MaxNLocator("auto", integer=score.pattern == COUNT, steps=[1, 2, 5, 10], min_n_ticks=1)
    )
    axis.set_major_formatter(
        PercentFormatter(1) if score.pattern == PERCENTAGE else StrMethodFormatter("{x:,.10g}")
    )
