"""The size of a chart, and axes that are written as the tables are."""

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


def score_axis(axis: Axis, score: Score) -> None:
    axis.set_major_locator(
        MaxNLocator("auto", integer=score.pattern == COUNT, steps=[1, 2, 5, 10], min_n_ticks=1)
    )
    axis.set_major_formatter(
        PercentFormatter(1) if score.pattern == PERCENTAGE else StrMethodFormatter("{x:,.10g}")
    )
