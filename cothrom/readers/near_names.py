"""Finds a constituency's name that is probably another's, misspelt."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

from cothrom.model.place_names import english_words

_LIKENESS = 0.75
_CONTRASTS = frozenset({"north", "south", "east", "west", "central", "mid", "upper", "lower"})


@lru_cache(maxsize=1024)
def _words(name: str) -> tuple[str, ...]:
    return tuple(word for word in english_words(name) if word not in ("and", "agus"))


def _likeness(name: str, other: str) -> float:
    """Of the words in which they differ. Numbers, letters and directions differ on purpose."""
    ours, theirs = _words(name), _words(other)
    if sorted(ours) == sorted(theirs):
        return float(any(len(word) > 2 and word.isalpha() for word in ours))
    rest = [[word for word in a if word not in b] for a, b in ((ours, theirs), (theirs, ours))]
    a, b = map("".join, rest)
    if min(len(a), len(b)) < 3 or not (a + b).isalpha() or _CONTRASTS.issuperset(rest[0]):
        return 0
    return SequenceMatcher(None, a, b).ratio()


def near_name(name: str, others: Iterable[str]) -> str | None:
    likeness, other = max(((_likeness(name, it), it) for it in others), default=(0, ""))
    return other if likeness >= _LIKENESS else None
