"""Looks for a manifest's figures in the text of a report's pages.

A signer could typeset a false figure over a true manifest. So each row of the main tables must
appear, label first, with numbers that are right to the precision printed. The order of the columns
is part of the report's format, and changes only with its version.
"""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from cothrom.analysis.findings import Constituency, Findings
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.differences import MismatchError
from cothrom.scores.registry import SCORES

_DIGITS = r"[0-9,.%+−-][0-9,.%+−e-]{0,40}"
_NUMBER = re.compile(r"[+−-]?(?:[1-9][0-9,]*|0)(?:\.[0-9]+)?(?:e[+-][0-9]{1,2})?%?")
_MOST_LINES = 3
_LATIN = re.compile(r"[ -~¡-¬®-ſ–—‘’“”]*")


@dataclass(frozen=True)
class _Row:
    table: str
    label: str
    values: tuple[float | None, ...]

    def printed_in(self, text: str) -> Iterator[list[str]]:
        """The runs of digits after each place where the label is followed by some."""
        most = _MOST_LINES * len(self.values)
        pattern = rf"{_spaced(self.label)}(?=((?:\s+{_DIGITS}(?=\s|$)){{1,{most}}}))"
        return (found[1].split() for found in re.finditer(pattern, text))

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
    """Without ligatures and accents, which a font may join to their letters or not."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def _agree(runs: list[str], values: Sequence[float | None]) -> bool:
    """A number too long for its cell takes several runs. None ends the numbers of a row."""
    if not values or values[0] is None:
        return True
    return any(
        _is_rounding_of("".join(runs[:count]), values[0]) and _agree(runs[count:], values[1:])
        for count in range(1, min(len(runs), _MOST_LINES) + 1)
    )


def _is_rounding_of(printed: str, value: float) -> bool:
    if not _NUMBER.fullmatch(printed):
        return False
    number = Decimal(printed.replace(",", "").replace("−", "-").replace("%", ""))
    last_digit = 10.0 ** int(number.as_tuple().exponent)
    scale = 100 if printed.endswith("%") else 1
    return abs(float(number) - scale * value) <= 0.500001 * last_digit + 1e-12 * abs(value)


def check_pages(
    pages: Sequence[str], findings: Findings, manifest: ReportManifest
) -> tuple[int, int]:
    """Returns how many rows were found, and how many were passed over for their script.

    `findings` are the recomputed ones, so a figure left out of the manifest is still looked for.
    """
    first, text = _plain(pages[0] if pages else ""), _plain("\n".join(pages))
    titles = {name: score.title for name, score in SCORES.items()} | manifest.titles
    _check_verdicts(first, manifest.findings)
    _check_ids(text, manifest)
    headlines = 0
    for name, row in _headline_rows(findings, titles):
        printed = list(row.printed_in(first))
        if printed or name in (*findings.position.compared, *findings.position.core):
            _require_row(row, printed)
            headlines += 1
    rows = list(_table_rows(findings, titles, manifest.titles))
    legible = [row for row in rows if _LATIN.fullmatch(_plain(row.label))]
    for row in legible:
        _require_row(row, list(row.printed_in(text)))
    return headlines + len(legible), len(rows) - len(legible)


def _require_row(row: _Row, printed: list[list[str]]) -> None:
    if not any(_agree(runs, row.values) for runs in printed):
        raise row.mismatch(max(printed, key=len, default=None))


def _check_verdicts(first: str, findings: Findings) -> None:
    verdict = findings.position.verdict
    if not re.search(_spaced(verdict), first):
        raise MismatchError(f"The first page does not give the verdict: {verdict}")
    for check in findings.checks:
        outcome = "Pass" if check.passed else "Fail"
        if not re.search(rf"(?s){_spaced(outcome)}.{{0,40}}?{_spaced(check.detail[:15])}", first):
            raise MismatchError(
                f"The first page does not give the check {check.name} as {outcome}."
            )


def _check_ids(text: str, manifest: ReportManifest) -> None:
    witness = manifest.findings.position.witness
    marks = {
        "the plan's id": manifest.findings.plan.plan_id,
        "the witness's id": witness.plan.plan_id if witness else "",
        "the certificate's fingerprint": manifest.signer.fingerprint,
    }
    unspaced = "".join(text.replace(":", "").split())
    for what, mark in marks.items():
        if mark.replace(":", "") not in unspaced:
            raise MismatchError(f"The pages do not give {what}, {mark}.")


def _headline_rows(findings: Findings, titles: dict[str, str]) -> Iterator[tuple[str, _Row]]:
    witness = findings.position.witness
    listed = filter(None, (findings.plan, findings.enacted, findings.baseline))
    columns = list({plan.plan_id: plan for plan in listed}.values())
    columns += [witness.plan] if witness else []
    for name in findings.plan.scores:
        values = tuple(plan.scores[name] for plan in columns)
        yield name, _Row("the first page", titles[name], values)


def _table_rows(
    findings: Findings, titles: dict[str, str], known: Container[str]
) -> Iterator[_Row]:
    """`known` has the scores that existed when the report was made."""
    yield from _constituency_rows("the table of constituencies", findings.constituencies)
    yield from _overlap_rows(findings)
    for row in findings.position.improvements:
        values = (row.value, row.best)
        yield _Row("the table of improvements", titles[row.score], values)
    if witness := findings.position.witness:
        for name, value in findings.plan.scores.items():
            if name in known:
                pair = (value, witness.plan.scores[name])
                yield _Row("the witness's table of scores", titles[name], pair)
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
