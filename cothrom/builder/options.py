"""The sources and options that `build_dataset` and `check_dataset` share."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TypeAlias, TypedDict, cast

import geopandas as gpd
import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan

MapSource: TypeAlias = PathLike | gpd.GeoDataFrame
Source: TypeAlias = MapSource | pl.DataFrame | Dataset | None
Links: TypeAlias = PathLike | pl.DataFrame | Sequence[PathLike | tuple[str, ...]]

TOLERANCE = 0.05


class BuildOptions(TypedDict, total=False):
    name: str
    credits: Sequence[str]
    notes: Sequence[str]
    crs: str
    """Overrules the source's coordinate system."""
    layer: str
    tolerance: float
    """Borders within this many metres of each other are one border. Default: 0.05."""
    id_column: str
    name_column: str
    county_column: str
    """Each of the three is found by its name unless given. "" is no name, or no county."""
    fold_counties: bool
    """Whether Irish council areas count as their traditional counties. Default: they do."""
    population: str
    """The column of counts, or the statistic of a CSO table."""
    counts: PathLike | pl.DataFrame
    """A separate table of counts."""
    select: Mapping[str, str]
    """Which rows of `counts` to read: {column: value}."""
    keep: Sequence[str]
    """Further columns of the source, or of `counts`, for scenarios and communities."""
    edges: PathLike | pl.DataFrame
    """The borders of a table of units that has no polygons: `a`, `b` and perhaps `length_m`."""
    boundaries: MapSource
    """The polygons of a source that is a built dataset."""
    splits: MapSource
    """Lines, each with its `unit`, and the people `north` and `south`, or `east` and `west`."""
    water: MapSource | pl.DataFrame
    """Polygons of sea and lakes: a border wholly inside them is marked. Or a table of borders."""
    towns: PathLike | pl.DataFrame
    """A row for each `town` and `unit_id`, and perhaps the town's `people` there."""
    min_border: float
    """A border of fewer metres counts as contact at a corner."""
    corner_contact: bool
    remove_links: Links
    links: Links
    """A table, or pairs of ids or names. A third item is the kind, such as "ferry"."""
    plans: Mapping[str, Plan | MapSource | pl.DataFrame]
    """{key: a plan, anything that `read_plan` takes, or the key of a bundled plan}."""
    plan_name_column: str
    plan_seats_column: str
    enacted: str
    """The key of the plan in force. Default: the only plan given."""


def checked_options(options: Mapping[str, object]) -> BuildOptions:
    """The options that were given, where None is the same as leaving one out."""
    if unknown := sorted(set(options) - set(BuildOptions.__annotations__)):
        raise TypeError(f"unexpected keyword argument: {listing(unknown)}")
    given = {key: value for key, value in options.items() if value is not None}
    for key in ("tolerance", "min_border"):
        metres = given.get(key, 0)
        if not isinstance(metres, Real) or not 0 <= float(metres) < math.inf:
            raise InputError(f"{flag(key)} is {metres!r}. Give a distance in metres, of 0 or more.")
    if given.get("min_border") and given.get("corner_contact"):
        raise InputError("--corner-contact would undo --min-border. Give one or the other.")
    for key in ("credits", "notes", "keep"):
        if isinstance(given.get(key), str):
            given[key] = [given[key]]
    return cast(BuildOptions, given)


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def refuse_options(options: BuildOptions, keys: Sequence[str], source: str) -> None:
    """An option that does nothing is more likely a mistake than a habit."""
    if idle := [flag(key) for key in keys if key in options]:
        raise InputError(f"{listing(idle)} cannot be used with {source}. Leave it out.")
