"""Lists what is wrong with a map or a dataset, and what a build repairs."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
import polars as pl

from cothrom.builder.inspection import log_differences, log_graph, log_shapes
from cothrom.builder.options import TOLERANCE, BuildOptions, Source, checked_options
from cothrom.builder.sources import is_built
from cothrom.builder.steps import Survey, survey
from cothrom.files import PathLike
from cothrom.geometry.faults import SEVERITIES, Fault, summary

_GRAPH_OPTIONS = ("crs", "id_column", "population", "tolerance", "min_border", "corner_contact")


@dataclass(frozen=True, repr=False)
class DataCheck:
    source: str
    faults: tuple[Fault, ...]
    """The gravest first."""
    _survey: Survey = field(compare=False)

    @property
    def passed(self) -> bool:
        """Whether a dataset can be built."""
        return all(fault.severity != "error" for fault in self.faults)

    def to_frame(self) -> pl.DataFrame:
        """`severity`, `kind`, `message` and `unit_ids`, a row per fault."""
        rows = [(f.severity, f.kind, f.message, list(f.unit_ids)) for f in self.faults]
        texts = dict.fromkeys(("severity", "kind", "message"), pl.String)
        return pl.DataFrame(rows, {**texts, "unit_ids": pl.List(pl.String)}, orient="row")

    def to_dict(self) -> dict[str, Any]:
        return summary(self._survey.dataset, self.faults)

    def save_map(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Draws the faults, as a PNG or an SVG by the ending of `path`."""
        from cothrom.builder.fault_map import save_fault_map

        save_fault_map(self._survey, self.faults, path, overwrite=overwrite)

    def __repr__(self) -> str:
        counts = Counter(fault.severity for fault in self.faults)
        tally = ", ".join(f"{severity}: {counts[severity]:,}" for severity in SEVERITIES)
        return f"<DataCheck {self.source!r}: {tally}>"


def check_dataset(
    source: Source = None, *, against: Source = None, **options: Unpack[BuildOptions]
) -> DataCheck:
    """Goes through a build, and lists every fault instead of refusing. It writes nothing.

    `source` and `options` are those of `build_dataset`. `against` is a second map or dataset:
    the units and edges that only one of the two has are listed too.
    """
    options = checked_options(options)
    found = survey(source, options)
    log_graph(found.dataset, found.log)
    if found.mesh is not None:
        tolerance = options.get("tolerance", TOLERANCE)
        log_shapes(found.dataset, np.asarray(found.polygons), found.mesh, tolerance, found.log)
    if against is not None:
        keys = ["population"] if is_built(against) else _GRAPH_OPTIONS
        other = survey(against, checked_options({key: options.get(key) for key in keys}))
        log_differences(found.dataset, other.dataset, other.log.source, found.log)
    faults = sorted(found.log.faults, key=lambda f: (SEVERITIES.index(f.severity), f.kind))
    return DataCheck(found.log.source, tuple(faults), found)
