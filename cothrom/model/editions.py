"""The editions of the bundled dataset, and how any other dataset stands to them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Literal

from cothrom.errors import InputError, listing
from cothrom.files import asset_folder
from cothrom.model.columns import has_table
from cothrom.model.dataset import Dataset
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.records import Record
from cothrom.tables.cells import fold

if TYPE_CHECKING:
    import polars as pl

BUNDLED_NAME = "Ireland 2022"
EDITIONS = (1, 2)


class _FirstEdition(Record):
    """What it has in place of the second's. It has no water, towns or aliases."""

    credits: tuple[str, ...]
    notes: tuple[str, ...]
    plan_notes: dict[str, tuple[str, ...]]
    names: dict[str, str]


@cache
def bundled_edition(number: int) -> Dataset:
    if number not in EDITIONS:
        raise InputError(f"{BUNDLED_NAME} has editions {listing(EDITIONS)}, and no {number}.")
    latest = bundled_dataset()
    if number == EDITIONS[-1]:
        return latest
    import polars as pl

    path = asset_folder("data") / "ireland-2022-edition-1.json"
    first = _FirstEdition.model_validate_json(path.read_bytes())
    names = pl.col("unit_id").replace_strict(first.names, default=pl.col("name"))
    plans = first.plan_notes.items()
    return replace(
        latest,
        units=latest.units.drop("alias").with_columns(name=names),
        water=None,
        towns=None,
        plans={key: replace(latest.plans[key], notes=notes) for key, notes in plans},
        credits=first.credits,
        notes=first.notes,
    )


def edition_with_hash(wanted: str) -> Dataset | None:
    editions = map(bundled_edition, reversed(EDITIONS))
    return next((edition for edition in editions if edition.hash == wanted), None)


@dataclass(frozen=True)
class Provenance:
    kind: Literal["bundled", "adapted", "false_claim", "own"]
    """`bundled`: an edition in every respect. `own`: it has another name. The other two have the
    bundled name. `adapted`: it differs only as release 0.1.0 allowed without a new name, by split
    counties, corner contact, or further plans, columns, notes and credits."""
    edition: int | None = None
    """The edition that it is, or whose name it has."""
    differences: tuple[str, ...] = ()

    @property
    def is_bundled(self) -> bool:
        return self.kind == "bundled"

    @property
    def description(self) -> str:
        edition, differences = f"{BUNDLED_NAME}, edition {self.edition}", listing(self.differences)
        return {
            "bundled": f"The data are the bundled {edition}.",
            "adapted": f"The data are not a bundled edition, but {edition} with {differences}.",
            "false_claim": f"The data have the name of the bundled {BUNDLED_NAME}, but differ from "
            f"edition {self.edition} in their {differences}.",
            "own": "The data are the author's own, and not a bundled edition.",
        }[self.kind]


def provenance(dataset: Dataset) -> Provenance:
    if fold(dataset.name) != fold(BUNDLED_NAME):
        return Provenance("own")
    number = 2 if has_table(dataset, "water") or has_table(dataset, "towns") else 1
    edition = bundled_edition(number)
    if dataset is edition:
        return Provenance("bundled", number)
    expected, readings = _as_read(edition, dataset)
    if faults := tuple(_alterations(dataset, expected)):
        return Provenance("false_claim", number, faults)
    additions = (*readings, *_additions(dataset, edition))
    return Provenance("adapted" if additions else "bundled", number, additions)


def honestly_named(dataset: Dataset) -> Dataset:
    """Takes the bundled name and credits away from a dataset that is no bundled edition."""
    kind = provenance(dataset).kind
    if kind != "own":
        return dataset if kind == "bundled" else dataset.edited()
    is_borrowed = dataset.credits and set(dataset.credits) & set(bundled_dataset().credits)
    return dataset.edited(dataset.name) if is_borrowed else dataset


def _as_read(edition: Dataset, dataset: Dataset) -> tuple[Dataset, list[str]]:
    """The edition under whichever of --split-county and --corner-contact the dataset shows."""
    readings = []
    if dataset.unit_ids == edition.unit_ids:
        counties = edition.units["county"]
        for county in sorted(set(counties.filter(counties != dataset.units["county"]))):
            with suppress(InputError):
                edition = edition.with_county_split(county)
                readings.append(f"{county} as several counties")
    if "corner" in dataset.edges["kind"]:
        edition = edition.with_corner_contact()
        readings.append("contact at corners")
    return edition, readings


def _alterations(dataset: Dataset, edition: Dataset) -> Iterator[str]:
    def same(ours: "pl.DataFrame | None", theirs: "pl.DataFrame | None") -> bool:
        return ours is theirs if ours is None or theirs is None else ours.equals(theirs)

    def same_units(*columns: str) -> bool:
        has_all = set(columns) <= set(dataset.units.columns)
        return has_all and same(dataset.units.select(columns), edition.units.select(columns))

    names = ["name", *edition.units.columns[edition.units.columns.index("y") + 1 :]]
    records = {key: plan.to_record() for key, plan in dataset.plans.items()}
    acts = {key: plan.to_record() for key, plan in edition.plans.items()}
    titles = {fold(act.title) for act in acts.values()}
    agreements = {
        "figures": dataset.hash == edition.hash,
        "names": same_units(*names),
        "points": same_units("x", "y") and dataset.crs == edition.crs,
        "borders": same(dataset.edges, edition.edges) and same(dataset.corners, edition.corners),
        "towns": same(dataset.towns, edition.towns),
        "plans": acts.items() <= records.items()
        and all(it in acts.values() or fold(it.title) not in titles for it in records.values()),
    }
    return (part for part, agrees in agreements.items() if not agrees)


def _additions(dataset: Dataset, edition: Dataset) -> Iterator[str]:
    changes = {
        "further plans": dataset.plans.keys() != edition.plans.keys(),
        "another plan in force": dataset.enacted != edition.enacted,
        "further columns": dataset.units.columns != edition.units.columns,
        "other notes": dataset.notes != edition.notes,
        "other credits": dataset.credits != edition.credits,
        "its name spelt differently": dataset.name != edition.name,
    }
    return (change for change, is_made in changes.items() if is_made)
