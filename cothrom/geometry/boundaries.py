"""The real polygons of a dataset's units: the one type in which they travel."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import Dataset

if TYPE_CHECKING:
    import geopandas as gpd

BoundarySource: TypeAlias = "PathLike | gpd.GeoDataFrame | Boundaries | None"
"""What a public function takes. None means those beside the dataset, or else those that
`cothrom data fetch` stored, if any. A source may have other units too."""


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Read on first use and only once, so work that draws nothing never loads geopandas."""

    dataset: Dataset
    source: "PathLike | gpd.GeoDataFrame | None"

    @staticmethod
    def of(dataset: Dataset, source: BoundarySource = None) -> "Boundaries":
        if isinstance(source, Boundaries):
            return source if source.dataset is dataset else Boundaries(dataset, source.source)
        return Boundaries(dataset, dataset.boundaries_path if source is None else source)

    @cached_property
    def _polygons(self) -> "gpd.GeoSeries | None":
        from cothrom.geometry.unit_polygons import fetched_polygons, read_polygons

        if self.source is None:
            return fetched_polygons(self.dataset)
        return read_polygons(self.dataset, self.source)

    def polygons(self, region: Dataset | None = None) -> "gpd.GeoSeries | None":
        """Valid, in the dataset's CRS and the order of the region's units. None if not known."""
        unit_ids = (region or self.dataset).unit_ids
        if (polygons := self.covering(unit_ids)) is None:
            return None
        rows = [self.dataset.row_of[unit] for unit in unit_ids]
        return polygons.iloc[rows].reset_index(drop=True)

    def covering(self, needed: Collection[str]) -> "gpd.GeoSeries | None":
        """A polygon for each unit of the dataset, which may be empty unless it is needed."""
        from cothrom.geometry.map_files import map_name

        dataset, polygons = self.dataset, self._polygons
        if polygons is None:
            return None
        empty = {dataset.unit_ids[row] for row in polygons.index[polygons.is_empty]}
        if not (lacking := sorted(empty.intersection(needed))):
            return polygons
        if self.source is None:
            return None
        raise InputError(
            f"{map_name(self.source)} has no polygon for {len(lacking):,} of the units of "
            f"{dataset.name}: {listing(map(dataset.describe, lacking))}. "
            "Use boundaries with the same ids."
        )
