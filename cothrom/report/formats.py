"""How the templates write numbers, dates and names."""

import shlex
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date

from cothrom.analysis.findings import Division
from cothrom.errors import counted
from cothrom.maps.glyphs import one_line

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


def check_title(name: str) -> str:
    return _CHECK_TITLES.get(name, name.replace("_", " ").capitalize())


def divisions(listed: Sequence[Division]) -> str:
    """Names with their codes. Without a code, a name that is repeated takes its id."""
    uses = Counter(division.name for division in listed)

    def described(division: Division) -> str:
        name = division.name or division.unit_id
        code = division.code or (division.unit_id if uses[name] > 1 else name)
        return name if code == name else f"{name}\N{NO-BREAK SPACE}({code})"

    return "; ".join(map(described, listed))


def file_argument(name: str) -> str:
    return shlex.quote(f"./{name}" if name.startswith("-") else name)


FILTERS: dict[str, Callable[..., str]] = {
    write.__name__: write
    for write in (
        number, counted, percent, signed, share, square_km, long_date, clip, check_title,
        divisions, file_argument,
    )
}  # fmt: skip
