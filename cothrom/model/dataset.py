"""A dataset: units with their figures, the graph between them, and any enacted plans."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.law import COUNTIES
from cothrom.model.plan import Plan
from cothrom.records import digest

MAX_UNITS = 1_000_000
MAX_POPULATION = 1 << 34

UNIT_SCHEMA = pl.Schema(
    {
        "unit_id": pl.String(),
        "name": pl.String(),
        "county": pl.String(),
        "population": pl.Int64(),
        "area_m2": pl.Int64(),
        "perimeter_mm": pl.Int64(),
        "x": pl.Float64(),
        "y": pl.Float64(),
    }
)
EDGE_SCHEMA = pl.Schema(
    {"a": pl.Int64(), "b": pl.Int64(), "length_mm": pl.Int64(), "kind": pl.String()}
)
CORNER_SCHEMA = pl.Schema({"a": pl.Int64(), "b": pl.Int64()})
FACE_SCHEMA = pl.Schema({"units": pl.List(pl.Int64), "weight": pl.Int64()})
TOWN_SCHEMA = pl.Schema(
    {
        "town_id": pl.String(),
        "name": pl.String(),
        "x": pl.Float64(),
        "y": pl.Float64(),
        "counted": pl.Boolean(),
        "unit": pl.Int64(),
        "people": pl.Int64(),
    }
)

_TOUCHING = ["border", "corner"]
_EDITED = " (edited)"
_EDITOR = "This dataset was edited. The sources that it adapts are not answerable for the changes."
_ADAPTED = "Adapted from: "


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset:
    """Get one from `load_dataset` or `build_dataset`. Other tables name units by row number."""

    name: str
    units: pl.DataFrame
    """Sorted by id: `UNIT_SCHEMA`, then any further text or number columns. Without counties,
    `county` is "". Area, perimeter and the interior point `x`, `y` are null where unknown."""
    edges: pl.DataFrame
    """Sorted, `a < b`. `kind` is `border`, `corner`, or the kind of a declared link (`ferry`).
    Links and corners have length 0; lengths are null where unknown."""
    corners: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=CORNER_SCHEMA))
    """Pairs that touch only at points, and so are not in `edges`."""
    faces: pl.DataFrame | None = None
    """A constituency's Euler characteristic is its units, less its inner edges, plus the
    `weight` of each row whose (rising) `units` it holds in full. None where unknown."""
    water: pl.DataFrame | None = None
    """The `a`, `b` of those `edges` that lie in open water. None where water is not marked.
    A mark goes when its border does."""
    towns: pl.DataFrame | None = None
    """A row for each town and `unit`, sorted, with the town's `people` there. `x`, `y` is a point
    in the town, or null. `town_cutoff` leaves out a town that is not `counted`."""
    plans: Mapping[str, Plan] = field(default_factory=dict)
    enacted: str | None = None
    """The key in `plans` of the plan in force."""
    crs: str | None = None
    """The metric coordinate system of `x`, `y` and the measures."""
    credits: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """Interpretive choices for reports to state: the set of divisions, repairs, splits."""
    boundaries_path: Path | None = None
    """Polygons stored beside the dataset, for drawing only."""
    graph_path: Path | None = None
    """The GerryChain graph that it was read from, whose node attributes may be plans."""

    def __post_init__(self) -> None:
        self._check_units()
        self._check_pairs("edges", self.edges, EDGE_SCHEMA)
        self._check_pairs("corners", self.corners, CORNER_SCHEMA)
        self._check_measure(self.edges["length_mm"])
        self._require(not self.edges["kind"].has_nulls(), "an edge has no kind")
        self._require(self.faces is None or self.faces.schema == FACE_SCHEMA, "bad face columns")
        if self.water is not None:
            self._keep_water_on_borders(self.water)
        if self.towns is not None:
            self._check_towns(self.towns)
        for key, plan in self.plans.items():
            self._require(plan.unit_ids == self.unit_ids, f"plan {key} is for other units")
        self._require(self.enacted in (None, *self.plans), f"there is no plan {self.enacted}")

    def _require(self, holds: object, fault: str) -> None:
        if not holds:
            raise InputError(f"Dataset {self.name!r} is not valid: {fault}. Build it again.")

    def _check_units(self) -> None:
        units = self.units
        leading = list(units.schema.items())[: len(UNIT_SCHEMA)]
        self._require(leading == list(UNIT_SCHEMA.items()), f"units need {listing(UNIT_SCHEMA)}")
        self._require(0 < units.height <= MAX_UNITS, f"it needs from 1 to {MAX_UNITS:,} units")
        for column in ("unit_id", "name", "county", "population"):
            self._require(not units[column].has_nulls(), f"a unit has no {column}")
        ids = units["unit_id"]
        self._require(ids.is_sorted() and ids.is_unique().all(), "ids are unsorted or repeated")
        for column in ("population", "area_m2", "perimeter_mm"):
            self._check_measure(units[column])
        people = sum(units["population"].to_list())
        self._require(0 < people <= MAX_POPULATION, f"it needs from 1 to {MAX_POPULATION:,} people")

    def _check_measure(self, column: pl.Series) -> None:
        self._require(column.null_count() in (0, len(column)), f"{column.name} has gaps")
        self._require(not (column < 0).any(), f"{column.name} has a negative value")
        self._require(sum(column.drop_nulls().to_list()) < 1 << 52, f"{column.name} is too large")

    def _check_pairs(self, table: str, pairs: pl.DataFrame, schema: pl.Schema) -> None:
        self._require(pairs.schema == schema, f"{table} need {listing(schema)}")
        a, b, count = pairs["a"], pairs["b"], self.units.height
        inside = ((a >= 0) & (a < b) & (b < count)).fill_null(False)
        self._require(inside.all(), f"{table} name a unit that does not exist")
        rank = a * count + b
        self._require(
            rank.is_sorted() and rank.is_unique().all(), f"{table} repeat or are unsorted"
        )

    def _keep_water_on_borders(self, water: pl.DataFrame) -> None:
        self._check_pairs("water borders", water, CORNER_SCHEMA)
        is_marked = self._among(water) & self.edges["kind"].is_in(_TOUCHING)
        object.__setattr__(self, "water", self.edges.filter(is_marked)["a", "b"])

    def _check_towns(self, towns: pl.DataFrame) -> None:
        self._require(towns.schema == TOWN_SCHEMA, f"towns need {listing(TOWN_SCHEMA)}")
        for column in ("town_id", "name", "counted", "unit", "people"):
            self._require(not towns[column].has_nulls(), f"a town has no {column}")
        self._check_measure(towns["people"])
        keys = towns.select("town_id", "unit").rows()
        self._require(keys == sorted(set(keys)), "towns repeat or are unsorted")
        known = all(0 <= unit < self.units.height for _, unit in keys)
        self._require(known, "towns name a unit that does not exist")
        facts = towns.select("town_id", "name", "counted").rows()
        self._require(len(set(facts)) == len(dict(keys)), "the rows of a town disagree")

    def _among(self, pairs: pl.DataFrame) -> pl.Series:
        ours, theirs = (each["a"] * self.units.height + each["b"] for each in (self.edges, pairs))
        return ours.is_in(theirs.to_list())

    @property
    def borders(self) -> pl.DataFrame:
        """The `a`, `b` of the edges where units touch, which leaves out declared links."""
        return self.edges.filter(self.edges["kind"].is_in(_TOUCHING))["a", "b"]

    @property
    def is_water(self) -> pl.Series | None:
        """For each of `edges`, whether it is in `water`."""
        return None if self.water is None else self._among(self.water)

    @cached_property
    def unit_ids(self) -> tuple[str, ...]:
        return tuple(self.units["unit_id"])

    @cached_property
    def row_of(self) -> dict[str, int]:
        """{unit id: row number}."""
        return {unit: row for row, unit in enumerate(self.unit_ids)}

    @cached_property
    def counties(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.units["county"])))

    @property
    def population(self) -> int:
        return int(self.units["population"].sum())

    @property
    def covers_the_state(self) -> bool:
        """Whether it has all 26 counties, a county in parts (North Tipperary) included."""
        words = {word for county in self.counties for word in county.title().split()}
        return words >= set(COUNTIES)

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the graph and figures, with any water and towns. Names, points, plans and
        polygons do not count."""
        figures = self.units.select("unit_id", "county", "population", "area_m2", "perimeter_mm")
        faces = None if self.faces is None else sorted(self.faces.rows())
        parts: list[object] = [figures.rows(), self.edges.drop("kind").rows(), faces]
        if self.water is not None:
            parts.append({"water": self.water.rows()})
        if self.towns is not None:
            parts.append({"towns": self.towns.drop("name", "x", "y").rows()})
        return digest(parts)

    def describe(self, unit_id: str) -> str:
        """A unit by name as well as id, for messages."""
        name, county = self.units.select("name", "county").row(self.row_of[unit_id])
        place = ", ".join(part for part in (name, county) if part and part != unit_id)
        return f"{place} ({unit_id})" if place else unit_id

    def edited(self, name: str | None = None) -> Self:
        """Renamed and credited so that changes cannot pass for the work of its sources."""
        sources = [credit.removeprefix(_ADAPTED) for credit in self.credits if credit != _EDITOR]
        credits = (_EDITOR, *(_ADAPTED + source for source in sources)) if sources else ()
        name = name or self.name.removesuffix(_EDITED) + _EDITED
        return replace(self, name=name, credits=credits)

    def with_corner_contact(self) -> Self:
        """The same map, where units that touch at a point are adjacent too."""
        if self.corners.is_empty():
            return self
        no_length = None if self.edges["length_mm"].has_nulls() else 0
        contacts = self.corners.with_columns(
            length_mm=pl.lit(no_length, pl.Int64), kind=pl.lit("corner")
        )
        edges = pl.concat([self.edges, contacts]).sort("a", "b")
        water = None if self.water is None else self._water_with_corners(self.water)
        # Crossing contacts have no faces, so the Euler characteristic is undefined.
        return replace(
            self.edited(), edges=edges, corners=self.corners.clear(), faces=None, water=water
        )

    def _water_with_corners(self, water: pl.DataFrame) -> pl.DataFrame:
        """A corner is taken to be in water if either unit meets a common neighbour there."""

        def both_ways(pairs: pl.DataFrame) -> pl.DataFrame:
            return pl.concat([pairs.select("a", "b"), pairs.select(a="b", b="a")])

        wet, onward = both_ways(water).rename({"b": "via"}), both_ways(self.edges)
        reached = both_ways(wet.join(onward.rename({"a": "via"}), on="via"))
        corners = self.corners.join(reached, on=["a", "b"], how="semi")
        return pl.concat([water, corners]).sort("a", "b")

    def with_county_split(self, county: str) -> Self:
        """Counts each `local_area` of a county as a county, as Tipperary's were until 2014."""
        inside = pl.col("county").str.to_lowercase() == county.strip().lower()
        units = self.units
        if "local_area" not in units.columns or units.filter(inside)["local_area"].n_unique() < 2:
            raise InputError(f"Dataset {self.name!r} has no county {county!r} with local areas.")
        parts = listing(sorted(set(units.filter(inside)["local_area"])))
        counties = pl.when(inside).then("local_area").otherwise("county")
        return replace(
            self.edited(),
            units=units.with_columns(county=counties),
            notes=(*self.notes, f"These count as separate counties: {parts}."),
        )

    def __repr__(self) -> str:
        return (
            f"<Dataset {self.name!r}: {self.units.height:,} units, {self.edges.height:,} edges, "
            f"{self.population:,} people>"
        )
