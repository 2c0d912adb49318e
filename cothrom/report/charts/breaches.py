"""The paper's scatter plot of overlaps, by area and by population."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from cothrom.analysis.findings import Overlap, Thresholds
from cothrom.charts.axes import GREY, ORANGE, SHADE, side_by_side
from cothrom.maps.figures import INK, MUTED, RED

_KINDS = (
    ("Breach", RED, "v"),
    ("Crossing, not a breach", ORANGE, "s"),
    ("Whole constituency or county", GREY, "o"),
)


def breach_scatter(overlaps: Sequence[Overlap], thresholds: Thresholds) -> Figure:
    figure, (by_area, by_population) = side_by_side(2, 225)
    (left, right), (bottom, top) = thresholds.constituency_range, thresholds.county_range
    region = Rectangle((left, bottom), right - left, top - bottom, label="Threshold region")
    region.set(facecolor=SHADE, edgecolor=MUTED, linewidth=0.4)
    by_area.add_patch(region)
    for axes, measure, verdict in (
        (by_area, "area", "breach"),
        (by_population, "population", "breach_by_population"),
    ):
        x, y = thresholds.constituency, thresholds.county
        axes.plot([0, x, x], [y, y, 0], color=INK, lw=0.7, dashes=(3, 2), label="Thresholds used")
        kinds = [0 if getattr(one, verdict) else 1 if one.crossing else 2 for one in overlaps]
        for kind, (label, colour, marker) in enumerate(_KINDS):
            members = [one for one, its in zip(overlaps, kinds, strict=True) if its == kind]
            axes.plot(
                [getattr(one, f"constituency_{measure}_share") for one in members],
                [getattr(one, f"county_{measure}_share") for one in members],
                marker, color=colour, ms=4.5, mec="white", mew=0.4, label=label,
            )  # fmt: skip
        axes.set(xlim=(-0.02, 1.04), ylim=(-0.02, 1.04))
        axes.set_title(f"By {measure}", loc="left", fontsize=7.5, weight="bold")
        for axis, whole in ((axes.xaxis, "constituency"), (axes.yaxis, "county")):
            axis.set_label_text(f"Share of the {whole}’s {measure}")
            axis.set_major_formatter(PercentFormatter(1))
    figure.legend(
        *by_area.get_legend_handles_labels(),
        loc="lower center", ncols=5, fontsize=6.2, columnspacing=1, handletextpad=0.5,
    )  # fmt: skip
    return figure
