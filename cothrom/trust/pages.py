"""Looks for a manifest's figures in the text of a report's pages.

A signer could typeset a false figure over a true manifest. So each row of the main tables must
appear, label first, with numbers that are right to the precision printed. The order of the columns
is part of the report's format, and changes only with its version.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import takewhile

from cothrom.analysis.findings import Constituency, Findings
from cothrom.report.manifest import ReportManifest
from cothrom.trust.differences import MismatchError

_NUMBER = r"[+−-]?[0-9][0-9,]{0,30}(?:\.[0-9]{1,30})?(?:e[+-][0-9]{1,3})?%?"
_LATIN = re.compile(r"[ -~¡-¬®-ſ–—‘’“”]*")


@dataclass(frozen=True)
class _Row:
    table: str
    label: str
    values: tuple[float | None, ...]

    def printed_in(self, text: str) -> Iterator[list[str]]:
        """The numbers after each place where the label is followed by some."""
        pattern = rf"{_spaced(self.label)}(?=((?:\s+{_NUMBER}){{1,{len(self.values)}}}))"
        return (found[1].split() for found in re.finditer(pattern, text))

    def agrees_with(self, numbers: list[str]) -> bool:
        values = list(takewhile(lambda value: value is not None, self.values))
        return len(numbers) >= len(values) and all(map(_is_rounding_of, numbers, values))

    def mismatch(self, numbers: list[str] | None) -> MismatchError:
        expected = " ".join(f"{value:.7g}" for value in self.values if value is not None)
        printed = "has no such row" if numbers is None else f"prints {' '.join(numbers)}"
        return MismatchError(
            f"For {self.label}, {self.table} {printed}, but the figures are {expected}."
        )


def _spaced(text: str) -> str:
    """A pattern for text that may be wrapped anywhere."""
    return r"\s*".join(map(re.escape, "".join(_plain(text).split())))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _is_rounding_of(printed: str, value: float | None) -> bool:
    number = Decimal(printed.replace(",", "").replace("−", "-").replace("%", ""))
    last_digit = 10.0 ** min(int(number.as_tuple().exponent), 20)
    scale = 100 if printed.endswith("%") else 1
    return value is not None and abs(float(number) - scale * value) <= 0.500001 * last_digit


def check_pages(pages: Sequence[str], manifest: ReportManifest) -> tuple[int, int]:
    """Returns how many rows were found, and how many were passed over for their script."""
    first, text = _plain(pages[0] if pages else ""), _plain("\n".join(pages))
    findings = manifest.findings
    _check_statements(first, text, manifest)
    headlines = 0
    for name, row in _headline_rows(manifest):
        printed = list(row.printed_in(first))
        if printed or name in (*findings.position.compared, *findings.position.core):
            _require_row(row, printed)
            headlines += 1
    rows = list(_table_rows(manifest))
    legible = [row for row in rows if _LATIN.fullmatch(_plain(row.label))]
    for row in legible:
        _require_row(row, list(row.printed_in(text)))
    return headlines + len(legible), len(rows) - len(legible)


def _require_row(row: _Row, printed: list[list[str]]) -> None:
    if not any(map(row.agrees_with, printed)):
        raise row.mismatch(max(printed, key=len, default=None))


def _check_statements(first: str, text: str, manifest: ReportManifest) -> None:
    findings, position = manifest.findings, manifest.findings.position
    if not re.search(_spaced(position.verdict), first):
        raise MismatchError(f"The first page does not give the verdict: {position.verdict}")
    for check in findings.checks:
        outcome = "Pass" if check.passed else "Fail"
        if not re.search(rf"(?s){_spaced(outcome)}.{{0,40}}?{_spaced(check.detail[:15])}", first):
            raise MismatchError(
                f"The first page does not give the check {check.name} as {outcome}."
            )
    marks = {
        "the plan's id": findings.plan.plan_id,
        "the witness's id": position.witness.plan.plan_id if position.witness else "",
        "the certificate's fingerprint": manifest.signer.fingerprint,
    }
    unspaced = "".join(text.replace(":", "").split())
    for what, mark in marks.items():
        if mark.replace(":", "") not in unspaced:
            raise MismatchError(f"The pages do not give {what}, {mark}.")


def _headline_rows(manifest: ReportManifest) -> Iterator[tuple[str, _Row]]:
    findings, witness = manifest.findings, manifest.findings.position.witness
    listed = filter(None, (findings.plan, findings.enacted, findings.baseline))
    columns = list({plan.plan_id: plan for plan in listed}.values())
    columns += [witness.plan] if witness else []
    for name in findings.plan.scores:
        values = tuple(plan.scores.get(name) for plan in columns)
        yield name, _Row("the first page", manifest.titles.get(name, name), values)


def _table_rows(manifest: ReportManifest) -> Iterator[_Row]:
    findings, titles = manifest.findings, manifest.titles
    yield from _constituency_rows("the table of constituencies", findings.constituencies)
    yield from _overlap_rows(findings)
    for row in findings.position.improvements:
        values = (row.value, row.best)
        yield _Row("the table of improvements", titles.get(row.score, row.score), values)
    if witness := findings.position.witness:
        for name, value in findings.plan.scores.items():
            pair = (value, witness.plan.scores.get(name))
            yield _Row("the witness's table of scores", titles.get(name, name), pair)
        yield from _constituency_rows("the witness's table", witness.constituencies)


def _constituency_rows(table: str, rows: Sequence[Constituency]) -> Iterator[_Row]:
    for row in rows:
        values = (row.seats, row.population, row.people_per_seat, row.variance, row.voter_variance)
        yield _Row(table, row.name, values)


def _overlap_rows(findings: Findings) -> Iterator[_Row]:
    for row in findings.overlaps:
        values = (
            row.population,
            row.area_m2 and row.area_m2 / 1e6,
            row.constituency_area_share,
            row.county_area_share,
            row.constituency_population_share,
            row.county_population_share,
        )
        yield _Row("the table of overlaps", f"{row.constituency} {row.county}", values)
