"""A dataset: units with their figures, the graph between them, and any enacted plans."""

# ruff: noqa: RUF009 (FrameField is a descriptor)

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import lt
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.law import COUNTIES
from cothrom.model.columns import Columns, FrameField, Schema, columns_of, has_table
from cothrom.model.plan import Plan
from cothrom.records import digest

if TYPE_CHECKING:
    import polars as pl

MAX_UNITS = 1_000_000
MAX_POPULATION = 1 << 34

UNIT_SCHEMA: Schema = {
    "unit_id": str,
    "name": str,
    "county": str,
    "population": int,
    "area_m2": int,
    "perimeter_mm": int,
    "x": float,
    "y": float,
}
EDGE_SCHEMA: Schema = {"a": int, "b": int, "length_mm": int, "kind": str}
CORNER_SCHEMA: Schema = {"a": int, "b": int}
FACE_SCHEMA: Schema = {"units": list[int], "weight": int}
TOWN_SCHEMA: Schema = {
    "town_id": str,
    "name": str,
    "x": float,
    "y": float,
    "counted": bool,
    "unit": int,
    "people": int,
}

_TOUCHING = ["border", "corner"]
_EDITED = " (edited)"
_EDITOR = "This dataset was edited. The sources that it adapts are not answerable for the changes."
_ADAPTED = "Adapted from: "


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset:
    """Get one from `load_dataset` or `build_dataset`. Other tables name units by row number."""

    name: str
    units: FrameField["pl.DataFrame"] = FrameField()
    """Sorted by id: `UNIT_SCHEMA`, then any further text or number columns. Without counties,
    `county` is "". Area, perimeter and the interior point `x`, `y` are null where unknown."""
    edges: FrameField["pl.DataFrame"] = FrameField()
    """Sorted, `a < b`. `kind` is `border`, `corner`, or the kind of a declared link (`ferry`).
    Links and corners have length 0; lengths are null where unknown."""
    corners: FrameField["pl.DataFrame"] = FrameField(Columns({"a": [], "b": []}, CORNER_SCHEMA))
    """Pairs that touch only at points, and so are not in `edges`."""
    faces: FrameField["pl.DataFrame | None"] = FrameField(None)
    """A constituency's Euler characteristic is its units, less its inner edges, plus the
    `weight` of each row whose (rising) `units` it holds in full. None where unknown."""
    water: FrameField["pl.DataFrame | None"] = FrameField(None)
    """The `a`, `b` of those `edges` that lie in open water. None where water is not marked.
    A mark goes when its border does."""
    towns: FrameField["pl.DataFrame | None"] = FrameField(None)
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
        edges = columns_of(self, "edges")
        self._check_units(columns_of(self, "units"))
        self._check_pairs("edges", edges, EDGE_SCHEMA)
        self._check_pairs("corners", columns_of(self, "corners"), CORNER_SCHEMA)
        self._check_measure(edges, "length_mm")
        self._require(not edges.has_nulls("kind"), "an edge has no kind")
        if has_table(self, "faces"):
            self._require(_fits(columns_of(self, "faces"), FACE_SCHEMA), "bad face columns")
        if has_table(self, "water"):
            self._keep_water_on_borders(columns_of(self, "water"), edges)
        if has_table(self, "towns"):
            self._check_towns(columns_of(self, "towns"))
        for key, plan in self.plans.items():
            self._require(plan.unit_ids == self.unit_ids, f"plan {key} is for other units")
        self._require(self.enacted in (None, *self.plans), f"there is no plan {self.enacted}")

    def _require(self, holds: object, fault: str) -> None:
        if not holds:
            raise InputError(f"Dataset {self.name!r} is not valid: {fault}. Build it again.")

    def _check_units(self, units: Columns) -> None:
        leading = list(units.schema.items())[: len(UNIT_SCHEMA)]
        self._require(leading == list(UNIT_SCHEMA.items()), f"units need {listing(UNIT_SCHEMA)}")
        count = len(self.unit_ids)
        self._require(0 < count <= MAX_UNITS, f"it needs from 1 to {MAX_UNITS:,} units")
        for column in ("unit_id", "name", "county", "population"):
            self._require(not units.has_nulls(column), f"a unit has no {column}")
        self._require(_rises(self.unit_ids), "ids are unsorted or repeated")
        for column in ("population", "area_m2", "perimeter_mm"):
            self._check_measure(units, column)
        most = MAX_POPULATION
        self._require(0 < self.population <= most, f"it needs from 1 to {most:,} people")

    def _check_measure(self, table: Columns, title: str) -> None:
        values = table[title]
        if gaps := values.count(None):
            self._require(gaps == len(values), f"{title} has gaps")
        else:
            self._require(min(values, default=0) >= 0, f"{title} has a negative value")
            self._require(sum(values) < 1 << 52, f"{title} is too large")

    def _check_pairs(self, table: str, pairs: Columns, schema: Schema) -> None:
        self._require(_fits(pairs, schema), f"{table} need {listing(schema)}")
        fault = f"{table} name a unit that does not exist"
        self._require(not pairs.has_nulls("a") and not pairs.has_nulls("b"), fault)
        a, b, count = pairs.integers("a"), pairs.integers("b"), len(self.unit_ids)
        self._require(((a >= 0) & (a < b) & (b < count)).all(), fault)
        self._require((np.diff(a * count + b) > 0).all(), f"{table} repeat or are unsorted")

    def _keep_water_on_borders(self, water: Columns, edges: Columns) -> None:
        self._check_pairs("water borders", water, CORNER_SCHEMA)
        marked, kinds = np.flatnonzero(edges_in_water(self)).tolist(), edges["kind"]
        kept = [edge for edge in marked if kinds[edge] in _TOUCHING]
        ends = {end: edges.integers(end)[kept].tolist() for end in CORNER_SCHEMA}
        object.__setattr__(self, "water", Columns(ends, CORNER_SCHEMA))

    def _check_towns(self, towns: Columns) -> None:
        self._require(_fits(towns, TOWN_SCHEMA), f"towns need {listing(TOWN_SCHEMA)}")
        for column in ("town_id", "name", "counted", "unit", "people"):
            self._require(not towns.has_nulls(column), f"a town has no {column}")
        self._check_measure(towns, "people")
        keys, count = towns.rows("town_id", "unit"), len(self.unit_ids)
        self._require(_rises(keys), "towns repeat or are unsorted")
        known = all(0 <= unit < count for _, unit in keys)
        self._require(known, "towns name a unit that does not exist")
        facts = towns.rows("town_id", "name", "counted")
        self._require(len(set(facts)) == len(dict(keys)), "the rows of a town disagree")

    @property
    def borders(self) -> "pl.DataFrame":
        """The `a`, `b` of the edges where units touch, which leaves out declared links."""
        return self.edges.filter(self.edges["kind"].is_in(_TOUCHING))["a", "b"]

    @property
    def is_water(self) -> "pl.Series | None":
        """For each of `edges`, whether it is in `water`."""
        import polars as pl

        return pl.Series("a", edges_in_water(self)) if has_table(self, "water") else None

    @cached_property
    def unit_ids(self) -> tuple[str, ...]:
        return tuple(columns_of(self, "units")["unit_id"])

    @cached_property
    def row_of(self) -> dict[str, int]:
        """{unit id: row number}."""
        return {unit: row for row, unit in enumerate(self.unit_ids)}

    @cached_property
    def counties(self) -> tuple[str, ...]:
        return tuple(sorted(set(columns_of(self, "units")["county"])))

    @cached_property
    def population(self) -> int:
        return int(sum(columns_of(self, "units")["population"]))

    @property
    def covers_the_state(self) -> bool:
        """Whether it has all 26 counties, a county in parts (North Tipperary) included."""
        words = {word for county in self.counties for word in county.title().split()}
        return words >= set(COUNTIES)

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the graph and figures, with any water and towns. Names, points, plans and
        polygons do not count."""

        def rows(table: str, *titles: str) -> list[tuple[Any, ...]]:
            return columns_of(self, table).rows(*titles)

        parts: list[object] = [
            rows("units", "unit_id", "county", "population", "area_m2", "perimeter_mm"),
            rows("edges", "a", "b", "length_mm"),
            sorted(rows("faces", *FACE_SCHEMA)) if has_table(self, "faces") else None,
        ]
        if has_table(self, "water"):
            parts.append({"water": rows("water", *CORNER_SCHEMA)})
        if has_table(self, "towns"):
            parts.append({"towns": rows("towns", "town_id", "counted", "unit", "people")})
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
        import polars as pl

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

    def _water_with_corners(self, water: "pl.DataFrame") -> "pl.DataFrame":
        """A corner is taken to be in water if either unit meets a common neighbour there."""
        import polars as pl

        def both_ways(pairs: pl.DataFrame) -> pl.DataFrame:
            return pl.concat([pairs.select("a", "b"), pairs.select(a="b", b="a")])

        wet, onward = both_ways(water).rename({"b": "via"}), both_ways(self.edges)
        reached = both_ways(wet.join(onward.rename({"a": "via"}), on="via"))
        corners = self.corners.join(reached, on=["a", "b"], how="semi")
        return pl.concat([water, corners]).sort("a", "b")

    def with_county_split(self, county: str) -> Self:
        """Counts each `local_area` of a county as a county, as Tipperary's were until 2014."""
        import polars as pl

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


def edges_in_water(dataset: Dataset) -> NDArray[np.bool_]:
    """For each edge of a dataset that has water marked."""
    edges, water = (
        pairs.integers("a") * len(dataset.unit_ids) + pairs.integers("b")
        for pairs in (columns_of(dataset, "edges"), columns_of(dataset, "water"))
    )
    # Both are sorted, and np.isin would import numpy.ma.
    return np.asarray(np.searchsorted(water, edges, "right") > np.searchsorted(water, edges))


def _fits(table: Columns, schema: Schema) -> bool:
    return list(table.schema.items()) == list(schema.items())


def _rises(values: Sequence[Any]) -> bool:
    return all(map(lt, values, values[1:]))
