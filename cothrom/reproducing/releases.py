"""What each release could make. A file that names one must be within that."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cothrom import _core
from cothrom.bounds.records import PROOF_VERSION, Proof
from cothrom.methods.annealing import Annealing
from cothrom.methods.request import StudyRequest
from cothrom.model.dataset import Dataset
from cothrom.records import Record
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.differences import MismatchError
from cothrom.scores.registry import SCORES
from cothrom.study.manifest import StudyManifest

FIRST = "0.1.0"
_METHOD_VERSIONS = {
    FIRST: {"gibbs": 1, "metropolis": 1, "search": 1},
    _core.VERSION: _core.METHOD_VERSIONS,
}
_FIRST_SCORES = {
    "total_variance", "fragments", "cut_edges", "off_county_units", "max_variance", "breaches",
    "crossings", "moved_population", "voter_variance", "off_county_population", "breach_severity",
    "border_length", "polsby_popper_deficit", "feature_edges", "community_cutoff",
    "scenario_variance",
}  # fmt: skip
_SOFTWARE = re.compile(r"[a-z_]{1,20} [0-9sz][0-9a-z.+!-]{0,30}")


@dataclass(frozen=True)
class Release:
    name: str

    @property
    def number(self) -> tuple[int, ...]:
        return tuple(map(int, self.name.split(".")))

    @property
    def is_first(self) -> bool:
        return self.name == FIRST

    @property
    def is_later(self) -> bool:
        """Than this one, which so cannot know what it had."""
        return self.number > Release(_core.VERSION).number

    def lacks(self, holder: object, name: str) -> bool:
        """Whether this field of a record, or else this score, was added after it."""
        if isinstance(holder, Record):
            return self.is_first and name in _added_fields(holder)
        return self.is_first and name in SCORES and name not in _FIRST_SCORES


def records_in(value: Any, path: str = "") -> Iterator[tuple[str, Record]]:
    """Every record, however deep, with its path."""
    if isinstance(value, Record):
        yield path, value
    if isinstance(value, Record | dict):
        for key, part in dict(value).items():
            yield from records_in(part, f"{path}.{key}".removeprefix("."))
    elif isinstance(value, tuple) and value and isinstance(value[0], Record | tuple):
        for index, part in enumerate(value):
            yield from records_in(part, f"{path}[{index}]")


def _added_fields(record: Record) -> list[str]:
    """Those added since the first release all default to None, as only `outcome` then did."""
    fields = type(record).model_fields
    return [name for name in fields if fields[name].default is None and name != "outcome"]


def check_release(manifest: ReportManifest | StudyManifest, dataset: Dataset) -> Release:
    """The release that a manifest names, if that release could have made all that is in it."""
    release = _named(manifest.software)
    if release.is_later:
        return release
    for path, record in records_in(manifest):
        if path and isinstance(record, StudyManifest):
            its_own = check_release(record, dataset)
            if its_own.number > release.number:
                raise MismatchError(f"{path} names cothrom {its_own.name}, later than the report.")
        for novelty in _novelties(record, release):
            raise MismatchError(
                f"The manifest names cothrom {release.name}, but no release up to that one had "
                f"{novelty}{f' ({path})' if path else ''}."
            )
    if release.is_first and (dataset.water is not None or dataset.towns is not None):
        raise MismatchError(f"The data mark water or towns, which cothrom {FIRST} did not have.")
    return release


def _named(software: Mapping[str, str]) -> Release:
    for entry in map(" ".join, software.items()):
        if not _SOFTWARE.fullmatch(entry):
            raise MismatchError(f"software has {entry[:80]!r}, which is no name and version.")
    release = Release(software.get("cothrom", ""))
    is_number = re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,6}){2}", release.name)
    if release.name not in _METHOD_VERSIONS and not (is_number and release.is_later):
        raise MismatchError(f"The manifest names cothrom {release.name!r}, which was no release.")
    return release


def _novelties(record: Record, release: Release) -> Iterator[str]:
    if isinstance(record, StudyRequest):
        method, version = record.method.name, record.method_version
        if not 1 <= version <= _METHOD_VERSIONS[release.name][method]:
            yield f"version {version} of the {method} method"
    if isinstance(record, Proof) and not 1 <= record.version <= PROOF_VERSION:
        yield f"version {record.version} of the proofs"
    if isinstance(record, ReportManifest):
        is_whole = record.printing is not None and record.proofs is not None
        if record.format_version != (1 if release.is_first else 2) or not (
            is_whole or release.is_first
        ):
            yield "reports of this form under its name"
    if release.is_first:
        yield from (name for name in _added_fields(record) if getattr(record, name) is not None)
        if isinstance(record, Annealing) and record.contiguity == "strict":
            yield "strict contiguity"
