"""What the builder finds wrong with a source, and what it does about it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset

Severity = Literal["error", "warning", "repaired", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "repaired", "note")
_ERRORS_SHOWN = 8


@dataclass(frozen=True)
class Fault:
    """One finding. An `error` stops a build, and a `warning` needs a person's judgement."""

    kind: str
    severity: Severity
    message: str
    unit_ids: tuple[str, ...] = ()
    point: tuple[float, float] | None = None
    """Where it is, in the dataset's coordinates, if that says more than the units do."""


def summary(dataset: Dataset, faults: Sequence[Fault]) -> dict[str, Any]:
    """What `data build` and `data check` print as JSON. Errors leave the counts unknown."""
    passed = all(fault.severity != "error" for fault in faults)
    return {
        "name": dataset.name,
        "passed": passed,
        "units": dataset.units.height,
        "edges": dataset.edges.height,
        "population": dataset.population if passed else None,
        "hash": dataset.hash if passed else None,
        "crs": dataset.crs,
        "notes": list(dataset.notes),
        "faults": [asdict(fault) for fault in faults],
    }


@dataclass
class FaultLog:
    """Collects faults, so that one run reports them all."""

    source: str
    faults: list[Fault] = field(default_factory=list)
    descriptions: dict[str, str] = field(default_factory=dict)
    """{unit id: its name, county and id}."""
    notes: list[str] = field(default_factory=list)
    """For the dataset, so that every report states them."""

    def name_units(self, units: pl.DataFrame) -> None:
        for unit, *places in units.select("unit_id", "name", "county").iter_rows():
            place = ", ".join(part for part in places if part and part != unit)
            self.descriptions[unit] = f"{place} ({unit})" if place else unit

    @contextmanager
    def catching(self, kind: str) -> Iterator[None]:
        """Logs a refusal as an error, so that the later checks still run."""
        try:
            yield
        except InputError as error:
            self.add(kind, "error", str(error))

    def add(
        self,
        kind: str,
        severity: Severity,
        detail: str,
        units: Iterable[str] = (),
        point: tuple[float, float] | None = None,
    ) -> None:
        """Records `detail`, after the units' names."""
        ids = tuple(units)
        names = listing(self.descriptions.get(unit, unit) for unit in ids)
        message = f"{names}: {detail}" if ids else detail
        self.faults.append(Fault(kind, severity, message, ids, point))

    @property
    def errors(self) -> list[Fault]:
        return [fault for fault in self.faults if fault.severity == "error"]

    def refusal(self) -> InputError:
        lines = [fault.message for fault in self.errors]
        if (hidden := len(lines) - _ERRORS_SHOWN) > 0:
            lines[_ERRORS_SHOWN:] = [
                f"... and {hidden:,} more: `cothrom data check --all` lists them."
            ]
        return InputError("\n  ".join([f"{self.source} cannot be built:", *lines]))
