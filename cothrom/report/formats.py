"""How the templates write numbers, dates and names."""

import shlex
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date

from cothrom.analysis.answer_records import TradeOff
from cothrom.analysis.findings import Changes, Constituency, FrontPoint, Overlap
from cothrom.errors import counted
from cothrom.maps.glyphs import one_line
from cothrom.scores.registry import SCORES

_MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip
_CHECK_TITLES = {
    "assigned_once": "Complete",
    "contiguous": "Contiguous",
    "magnitudes": "Seats",
    "total_seats": "Size of the Dáil",
    "people_per_seat": "People a seat",
}


def number(value: float, decimals: int = 0) -> str:
    return f"{value:,.{decimals}f}"


def percent(fraction: float) -> str:
    """For a setting, with all its digits."""
    return f"{100 * fraction:.10g}%"


def signed(variance: float) -> str:
    decimals = 2 if abs(variance) < 10 else 0  # A vast one must still fit its column.
    return f"{variance:+z,.{decimals}%}".replace("-", "−")


def share(fraction: float | None) -> str:
    return "n/a" if fraction is None else f"{fraction:.1%}"


def square_km(square_metres: int | None) -> str:
    return "n/a" if square_metres is None else number(square_metres / 1e6, 1)


def long_date(day: date) -> str:
    """In English whatever the locale."""
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def clip(text: str, most: int) -> str:
    text = one_line(text)
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def check_title(name: str, is_dail: bool = True) -> str:
    if name == "total_seats" and not is_dail:
        return "Total of seats"
    return _CHECK_TITLES.get(name, name.replace("_", " ").capitalize())


def file_argument(name: str) -> str:
    return shlex.quote(f"./{name}" if name.startswith("-") else name)


def limits(amounts: Mapping[str, float]) -> str:
    return "; ".join(
        f"{SCORES[name].title} {SCORES[name].format(it)}" for name, it in amounts.items()
    )


def constituency_counts(plans: Sequence[TradeOff | FrontPoint]) -> str:
    counts = sorted(plan.constituencies or 0 for plan in plans)
    most = counted(counts[-1], "constituency", "constituencies")
    return most if counts[0] == counts[-1] else f"{counts[0]:,} to {most}"


def by_name(rows: Sequence[Constituency]) -> dict[str, Constituency]:
    return {row.name: row for row in rows}


def spanning(overlaps: Sequence[Overlap]) -> list[Overlap]:
    """The parts of the constituencies that lie in more than one county."""
    parts = Counter(overlap.constituency for overlap in overlaps)
    return [overlap for overlap in overlaps if parts[overlap.constituency] > 1]


def before_and_after(
    before: Sequence[Constituency], after: Sequence[Constituency], changes: Changes
) -> list[tuple[str, Constituency | None, Constituency | None]]:
    """Each constituency that changes, with the one that continues it."""
    old, new = by_name(before), by_name(after)
    pairs = [(row.baseline_name, row.name) for row in changes.successions]
    was, becomes = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    kept = {it.origin for it in changes.transfers} - was
    kept |= {it.destination for it in changes.transfers} - becomes
    rows = [
        (
            ", then ".join(dict.fromkeys(filter(None, (one, two)))),
            old.get(one or ""),
            new.get(two or ""),
        )
        for one, two in [*pairs, *((name, name) for name in kept)]
    ]
    return sorted(rows, key=lambda row: row[0])


FILTERS: dict[str, Callable[..., object]] = {
    write.__name__: write
    for write in (
        number, counted, percent, signed, share, square_km, long_date, clip, check_title,
        file_argument, limits, constituency_counts, by_name, spanning, before_and_after,
    )
}  # fmt: skip
