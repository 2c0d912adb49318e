"""The paper's two plots of an annealed run, against inverse temperature."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, PercentFormatter
from numpy.typing import NDArray

from cothrom.charts.axes import GREEN, ORANGE, new_figure
from cothrom.maps.figures import BLUE, INK, RED
from cothrom.scores.registry import SCORES

Columns = Mapping[str, Sequence[float | None]]
"""A run's measurements, with a value for each temperature."""

_LINES = ((GREEN, "-"), (RED, "--"), (BLUE, "-."), (ORANGE, (0, (6, 1.5))), ("#7b3294", "-"))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_BETA = "Inverse temperature β"


def terms_chart(trace: Columns) -> Figure:
    figure = new_figure(205)
    axes = figure.subplots()
    beta = 1 / _column(trace, "temperature")
    for index, name in enumerate(name for name in SCORES if name in trace):
        mean, error = _column(trace, name), _column(trace, f"{name}_error")
        if peak := np.nan_to_num(mean).max():  # A term that is always zero has nothing to show.
            colour, dashes = _LINES[index % len(_LINES)]
            axes.plot(beta, mean / peak, color=colour, ls=dashes, lw=1.1, label=SCORES[name].title)
            low, high = (mean - error) / peak, (mean + error) / peak
            axes.fill_between(beta, low, high, color=colour, alpha=0.2, linewidth=0)
    axes.plot(beta, _column(trace, "acceptance"), ".", color=INK, ms=2.5, label="Acceptance rate")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _beta_axis(axes)
    axes.set_xlabel(_BETA)
    figure.legend(loc="outside upper center", ncols=3 if len(axes.lines) > 5 else 5, fontsize=6.5)
    return figure


def cooling_chart(trace: Columns) -> Figure:
    figure = new_figure(235)
    panels = figure.subplots(3, 1, sharex=True)
    beta = 1 / _column(trace, "temperature")
    titles = {
        "energy": "Energy",
        "heat_capacity": "Heat capacity",
        "autocorrelation_time": "Autocorrelation\ntime (sweeps)",
    }
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        axes.plot(beta, _column(trace, name), ".-", color=GREEN, linewidth=0.9, ms=2)
        axes.set_ylabel(title)
        _beta_axis(axes)
    panels[-1].set_xlabel(_BETA)
    figure.align_ylabels()
    return figure


def _column(trace: Columns, name: str) -> NDArray[np.float64]:
    return np.array(trace[name], dtype=np.float64)


def _power_of_ten(value: float, position: float) -> str:
    """The default labels are mathtext, which is off."""
    digits, exponent = f"{value:.2e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def _beta_axis(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(numticks=9))
    axes.xaxis.set_major_formatter(_power_of_ten)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.grid()
