"""Tells a table's columns of people from the other numbers that come with an export."""

import re

from cothrom.readers.roles import role_of
from cothrom.readers.unit_columns import are_row_numbers
from cothrom.tables.cells import read_whole_number, unaccented

_PEOPLE = re.compile(r"pop|people|persons|elector|voter|citizen|resident|daonra")
_RATIOS = re.compile(r"%|\b(density|dens|percent|percentage|pct|ratio|share)\b")
_OTHER_NUMBERS = {
    "row numbers or codes": re.compile(
        r"\b(objectid|oid|fid|gid|id|guid|geoid|csoed|code|cod|index|row|unnamed|rank)\b"
    ),
    "measures": re.compile(
        r"\b(area|aland|awater|ha|hectares?|acres?|(sq)?km|leng|length|perim|perimeter)\b"
    ),
    "coordinates": re.compile(
        r"^(point |centroid |itm )?([xy]|lat|lon|long|lng|(lat|long)itude|(east|north)ing)$"
    ),
}
_NUMBER_LIKE = re.compile(r"[-+−]?\d[\d.,'’ ]*([eE][-+]?\d+)?")
"""Wider than what can be read, so that a column of unclear numbers is refused, not dropped."""
_YEARS = range(1800, 2200)


def other_content(title: str, cells: list[str]) -> str | None:
    """What a column holds, if not people. An empty one is a scenario left out by mistake."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)
    words = " ".join(re.findall(r"[a-z]+|\d+|%", unaccented(spaced)))
    if any(cells) and not any(map(_NUMBER_LIKE.fullmatch, cells)):
        return "text"
    if role_of(title) not in (None, "from", "to"):
        return "labels"
    if _RATIOS.search(words):
        return "ratios"
    if _PEOPLE.search(words) and not _OTHER_NUMBERS["row numbers or codes"].search(words):
        return None
    for content, pattern in _OTHER_NUMBERS.items():
        if pattern.search(words):
            return content
    if len(cells) > 2 and are_row_numbers(cells):
        return "row numbers or codes"
    # A column that is called 2030 is that year's people, however many they are.
    numbers = set(map(read_whole_number, cells))
    is_dated = len(numbers) == 1 or re.search("year|date|tlist", words)
    if is_dated and numbers <= set(_YEARS) and not re.search(r"\d{4}", words):
        return "years"
    return None
