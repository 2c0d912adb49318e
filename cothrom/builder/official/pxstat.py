"""The CSO's Census 2022 counts by Electoral Division: PxStat table F1060."""

import codecs
import math
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

from cothrom.builder.official.download import (
    Downloader,
    PassingError,
    ServiceError,
    excerpt,
    parse_json,
)
from cothrom.errors import InputError
from cothrom.readers.counts import Counts, read_counts
from cothrom.tables.cells import clean
from cothrom.tables.delimited import read_delimited
from cothrom.tables.grid import Row, check_size
from cothrom.tables.read import Table, under_header

_DIVISION = "C04167V04938"
_POPULATION = {"STATISTIC": "F1060C01"}
_BOTH_SEXES_IN_2022 = {"C02199V02655": "-", "TLIST(A1)": "2022"}


def download_counts(downloader: Downloader, url: str, unit_ids: Sequence[str]) -> Counts:
    """A count for every unit, from a reply in CSV or JSON-stat 2.0."""
    parse = partial(_parse_counts, unit_ids=unit_ids)
    return downloader.get(url, parse, label="Downloading the counts")


def _parse_counts(content: bytes, unit_ids: Sequence[str]) -> Counts:
    content = content.removeprefix(codecs.BOM_UTF8).lstrip()
    if _DIVISION.encode() not in content:
        if content.startswith(b"{"):
            parse_json(content)
        raise PassingError(f"the reply is not a table of divisions ({excerpt(content)})")
    try:
        if content.startswith(b"{"):
            table = _from_json_stat(parse_json(content))
        else:
            table = under_header(read_delimited(content, "the table"), 0, "the table")
        optional = {key: code for key, code in _BOTH_SEXES_IN_2022.items() if key in table.header}
        counts = read_counts(
            table, unit_ids, column="VALUE", id_column=_DIVISION, select=_POPULATION | optional
        )
        counts.require_complete()
    except ServiceError:
        raise
    except InputError as error:
        # A table that is cut short looks like this too, so it is worth another attempt.
        raise PassingError(str(error).split(". ")[0]) from None
    _check_total(counts)
    return counts


def _check_total(counts: Counts) -> None:
    others = (finding.count or 0 for finding in counts.findings if finding.kind == "unmatched")
    people = sum(counts.values.values()) + sum(others)
    for finding in counts.findings:
        if finding.kind == "total" and finding.count not in (people, None):
            raise ServiceError(
                f"the divisions add up to {people:,} people, but the State has {finding.count:,}"
            )


def _from_json_stat(cube: dict[str, Any]) -> Table:
    """The values run through the dimensions in order, the last changing fastest."""
    try:
        cube = cube.get("result", cube)  # The JSON-RPC service wraps it.
        axes = [_codes(cube["dimension"][name]["category"]) for name in cube["id"]]
        size = math.prod(map(len, axes))
        check_size("the table", rows=size, cells=size * len(axes))
        values = cube["value"]
        if isinstance(values, dict):
            values = [values.get(str(position)) for position in range(size)]
        cells = zip(product(*axes), values, strict=True)
        rows = [Row(n, (*codes, clean(value))) for n, (codes, value) in enumerate(cells, start=1)]
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise ServiceError(f"its JSON-stat is damaged ({error!r})") from None
    return Table("the table", (*cube["id"], "VALUE"), rows)


def _codes(category: dict[str, Any]) -> list[str]:
    index = category.get("index") or list(category["label"])
    return list(
        map(clean, sorted(index, key=index.__getitem__) if isinstance(index, dict) else index)
    )
