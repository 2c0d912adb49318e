"""A plan: a constituency for every unit, and seats for every constituency."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from html import escape
from numbers import Integral
from operator import ge
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.records import Record, canonical

if TYPE_CHECKING:
    import polars as pl

MAX_CONSTITUENCIES = 4096
MAX_SEATS = 1000


@lru_cache(maxsize=2)
def _are_in_order(unit_ids: tuple[str, ...]) -> bool:
    """Remembered, since a study has hundreds of plans of the same units."""
    return bool(unit_ids) and not any(map(ge, unit_ids, unit_ids[1:]))


@lru_cache(maxsize=2)
def _hashed_ids(unit_ids: tuple[str, ...]) -> "hashlib._Hash":
    """The start of the `digest` of a list whose first item they are."""
    return hashlib.sha256(b"[%s," % canonical(unit_ids))


class PlanRecord(Record):
    """A plan inside a JSON file, whose context gives the units."""

    title: str
    notes: tuple[str, ...]
    names: tuple[str, ...]
    seats: tuple[int, ...]
    labels: str
    """Each unit's index into `names`, separated by spaces, in the order of the unit ids."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Build one with `from_assignment`, `read_plan` or a study.

    `labels[i]` is the index into `names` and `seats` of the constituency of `unit_ids[i]`. Ids
    are sorted, and constituencies are renumbered in order of first appearance.
    """

    unit_ids: tuple[str, ...]
    labels: NDArray[np.int64]
    names: tuple[str, ...]
    seats: tuple[int, ...]
    title: str = field(default="Plan", kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    """Caveats to print wherever the plan is shown."""
    is_transfers: bool = field(default=False, kw_only=True)
    """Whether it was read as a list of moves from the baseline. This is not stored."""

    def __post_init__(self) -> None:
        labels = np.asarray(self.labels, dtype=np.int64)
        self._check(labels)
        used, first_unit = np.unique(labels, return_index=True)
        order = used[np.argsort(first_unit)]
        renumbered = np.zeros(len(self.names), dtype=np.int64)
        renumbered[order] = np.arange(len(order))
        labels = renumbered[labels]
        labels.flags.writeable = False
        object.__setattr__(self, "labels", labels)
        object.__setattr__(self, "names", tuple(self.names[label] for label in order))
        object.__setattr__(self, "seats", tuple(int(self.seats[label]) for label in order))

    def _check(self, labels: NDArray[np.int64]) -> None:
        if not _are_in_order(tuple(self.unit_ids)):
            raise InputError(f"{self.title}: the unit ids must be sorted, distinct and not empty.")
        if not 0 < len(self.names) == len(self.seats) <= MAX_CONSTITUENCIES:
            raise InputError(
                f"{self.title}: a plan has up to {MAX_CONSTITUENCIES:,} constituencies, "
                "each with a name and a seat count."
            )
        if labels.shape != (len(self.unit_ids),) or labels.min() < 0:
            raise InputError(f"{self.title}: every unit needs exactly one constituency.")
        if labels.max() >= len(self.names):
            raise InputError(f"{self.title}: a unit is in a constituency that has no name.")
        if repeated := [name for name, count in Counter(self.names).items() if count > 1]:
            raise InputError(f"{self.title}: two constituencies are called {listing(repeated)}.")
        for name, seats in zip(self.names, self.seats, strict=True):
            if not isinstance(seats, Integral) or not 1 <= seats <= MAX_SEATS:
                raise InputError(
                    f"{self.title}: {name} has {seats!r} seats. "
                    f"Give a whole number from 1 to {MAX_SEATS:,}."
                )
        sizes = np.bincount(labels, minlength=len(self.names))
        if empty := [self.names[label] for label in np.flatnonzero(sizes == 0)]:
            raise InputError(f"{self.title}: no unit is in {listing(empty)}.")

    @classmethod
    def from_assignment(
        cls,
        assignment: Mapping[str, str],
        seats: Mapping[str, int],
        *,
        title: str = "Plan",
        notes: Sequence[str] = (),
    ) -> Self:
        """From {unit id: constituency} and {constituency: seats}."""
        if unseated := sorted(set(assignment.values()) - set(seats)):
            raise InputError(f"{title}: give the seats of {listing(unseated)}.")
        unit_ids = tuple(sorted(assignment))
        label_of = {name: label for label, name in enumerate(seats)}
        labels = np.array([label_of[assignment[unit]] for unit in unit_ids], dtype=np.int64)
        return cls(
            unit_ids, labels, tuple(seats), tuple(seats.values()), title=title, notes=tuple(notes)
        )

    @classmethod
    def from_record(cls, record: PlanRecord, unit_ids: tuple[str, ...]) -> Self:
        try:
            labels = np.array(record.labels.split(), dtype=np.int64)
        except (ValueError, OverflowError):
            raise InputError(f"{record.title}: the stored labels are damaged.") from None
        return cls(
            unit_ids, labels, record.names, record.seats, title=record.title, notes=record.notes
        )

    def to_record(self) -> PlanRecord:
        labels = " ".join(map(str, self.labels.tolist()))
        return PlanRecord(
            title=self.title, notes=self.notes, names=self.names, seats=self.seats, labels=labels
        )

    @cached_property
    def id(self) -> str:
        """A hash of which units share a constituency, and of the seats. Names do not count."""
        hashed = _hashed_ids(tuple(self.unit_ids)).copy()
        hashed.update(canonical([self.labels.tolist(), self.seats])[1:])
        return hashed.hexdigest()[:20]

    @property
    def total_seats(self) -> int:
        return sum(self.seats)

    @property
    def assignment(self) -> dict[str, str]:
        """{unit id: constituency}."""
        names = (self.names[label] for label in self.labels.tolist())
        return dict(zip(self.unit_ids, names, strict=True))

    def restricted(self, unit_ids: Sequence[str]) -> Self:
        """The part on some of the units. A constituency that is cut keeps all its seats."""
        row_of = {unit: row for row, unit in enumerate(self.unit_ids)}
        kept = tuple(sorted(unit_ids))
        used, labels = np.unique(self.labels[[row_of[unit] for unit in kept]], return_inverse=True)
        return replace(
            self,
            unit_ids=kept,
            labels=labels,
            names=tuple(self.names[label] for label in used),
            seats=tuple(self.seats[label] for label in used),
        )

    def to_frame(self) -> "pl.DataFrame":
        """`unit_id`, `constituency` and `seats`, a row per unit."""
        import polars as pl

        return pl.DataFrame(
            {
                "unit_id": self.unit_ids,
                "constituency": pl.Series(self.names).gather(self.labels),
                "seats": np.array(self.seats, dtype=np.int64)[self.labels],
            }
        )

    def __eq__(self, other: object) -> bool:
        """Whether they have one `id`, which takes longer to work out."""
        return (
            isinstance(other, Plan)
            and (self.seats, self.unit_ids) == (other.seats, other.unit_ids)
            and np.array_equal(self.labels, other.labels)
        )

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return (
            f"<Plan {self.id} {self.title!r}: {len(self.names)} constituencies, "
            f"{self.total_seats} seats, {len(self.unit_ids):,} units>"
        )

    def _repr_html_(self) -> str:
        import polars as pl

        table = pl.DataFrame(
            {"constituency": self.names, "seats": self.seats, "units": np.bincount(self.labels)}
        )
        with pl.Config(tbl_rows=100):
            rows = table.sort("constituency")._repr_html_()
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<p><b>{escape(self.title)}</b> <code>{self.id}</code></p>{rows}{notes}"
