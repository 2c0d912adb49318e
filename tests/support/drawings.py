"""Awkward plans to draw, and independent measures of what was drawn."""

from dataclasses import replace
from itertools import combinations

import polars as pl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

LONG_NAME = "Dún Laoghaire-Ráth an Dúin agus Baile Átha Cliath Thiar Theas " * 3


def renamed(plan, name_of):
    return replace(plan, names=tuple(map(name_of, range(len(plan.names)))))


def bare_graph(dataset):
    """As from a GerryChain file: no counties, points, areas, lengths or plans."""
    unknown = ("area_m2", "perimeter_mm", "x", "y")
    units = dataset.units.with_columns(
        *(pl.lit(None, dataset.units.schema[name]).alias(name) for name in unknown),
        county=pl.lit(""),
        name="unit_id",
    )
    edges = dataset.edges.with_columns(length_mm=pl.lit(None, pl.Int64))
    return replace(dataset, units=units, edges=edges, plans={}, enacted=None, crs=None)


def drawn_texts(figure):
    """Each text that the Agg renderer draws, with its extent in pixels."""
    figure.set_dpi(144)
    renderer, drawn = FigureCanvasAgg(figure).get_renderer(), {}
    draw_text = renderer.draw_text

    def record(*arguments, mtext=None, **options):
        drawn[id(mtext)] = mtext
        draw_text(*arguments, mtext=mtext, **options)

    renderer.draw_text = record
    figure.draw(renderer)
    texts = (text for text in drawn.values() if isinstance(text, Text))
    return [(text.get_text(), text.get_window_extent(renderer)) for text in texts]


def text_faults(figure):
    """The texts that leave the figure, and the pairs that overlap."""
    texts, page = drawn_texts(figure), figure.bbox.padded(0.5)
    assert texts
    clipped = [
        text for text, box in texts if not (page.contains(*box.p0) and page.contains(*box.p1))
    ]
    boxes = [(text, box.padded(-0.5)) for text, box in texts]
    return clipped + [(a, b) for (a, one), (b, two) in combinations(boxes, 2) if one.overlaps(two)]
