"""Charts with a row for each constituency or overlap. A long one comes in page-sized parts."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from cothrom.analysis.findings import Constituency, Overlap, Thresholds
from cothrom.charts.axes import GREEN, GREY, ORANGE, SHADE, new_figure
from cothrom.maps.figures import INK, MUTED, RED, shortened

_Row = TypeVar("_Row")
_MOST_ROWS = 60
_SIZE = 6.5


def variance_charts(constituencies: Sequence[Constituency], band: float) -> Iterator[Figure]:
    ranked = sorted(constituencies, key=lambda one: -one.variance)
    values = [value for one in ranked for value in (one.variance, one.voter_variance)]
    reach = 1.12 * max(band, *map(abs, values))
    for part in _parts(ranked):
        figure = _figure(len(part), row_height=9.6)
        axes = figure.subplots()
        _name_rows(axes, [shortened(one.name, 150, _SIZE) for one in part])
        axes.axvspan(-band, band, color=SHADE, linewidth=0, zorder=0, label=f"±{band:.0%} band")
        axes.axvline(0, color=MUTED, linewidth=0.6)
        for beyond, colour, where in ((False, GREEN, "inside"), (True, ORANGE, "outside")):
            bars = {i: one.variance for i, one in enumerate(part) if one.beyond_band == beyond}
            if bars:
                label = f"Variance, {where} the band"
                axes.barh(list(bars), list(bars.values()), 0.62, color=colour, label=label)
        voter = [one.voter_variance for one in part]
        axes.plot(
            voter, range(len(part)), "D", ms=3.2, mfc="white", mec=INK, mew=0.6,
            label="Voter-centred variance",
        )  # fmt: skip
        axes.set_xlim(-reach, reach)
        axes.grid(axis="x")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.set_xlabel("Fewer people a seat  ←  average  →  more people a seat")
        figure.legend(loc="outside upper right", ncols=4, columnspacing=1.2, handlelength=1.4)
        yield figure


def overlap_charts(overlaps: Sequence[Overlap], thresholds: Thresholds | None) -> Iterator[Figure]:
    """By area, with the thresholds. Without them there are no areas, and it is by population."""
    for part in _parts(overlaps):
        figure = _figure(len(part), row_height=9)
        left, right = figure.subplots(1, 2, sharey=True)
        names = [
            f"{shortened(one.constituency, 110, _SIZE)} · {shortened(one.county, 60, _SIZE)}"
            for one in part
        ]
        _name_rows(left, names)
        right.tick_params(axis="y", length=0)
        colours = [RED if one.breach else ORANGE if one.crossing else GREY for one in part]
        for label, one in zip(left.get_yticklabels(), part, strict=True):
            if one.breach:
                label.set(color=RED, weight="bold")
        for axes, whole in ((left, "constituency"), (right, "county")):
            measure = "area" if thresholds else "population"
            shares = [getattr(one, f"{whole}_{measure}_share") for one in part]
            if thresholds:
                axes.axvspan(
                    *getattr(thresholds, f"{whole}_range"), color=SHADE, linewidth=0, zorder=0
                )
                axes.axvline(getattr(thresholds, whole), color=INK, linewidth=0.7, dashes=(3, 2))
            axes.barh(range(len(part)), shares, 0.56, color=colours)
            axes.set(xlim=(0, 1), xlabel=f"Share of the {whole}’s {measure}")
            axes.grid(axis="x")
            axes.set_xticks(np.linspace(0, 1, 5))
            axes.xaxis.set_major_formatter(PercentFormatter(1))
        yield figure


def _parts(rows: Sequence[_Row]) -> Iterator[Sequence[_Row]]:
    count = -(-len(rows) // _MOST_ROWS)
    for part in range(count):
        yield rows[len(rows) * part // count : len(rows) * (part + 1) // count]


def _figure(rows: int, *, row_height: float) -> Figure:
    return new_figure(48 + max(rows * row_height, min(rows * 17, 140)))


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), names)
    axes.tick_params(axis="y", length=0, labelsize=_SIZE)
    axes.set_ylim(len(names) - 0.4, -0.6)
