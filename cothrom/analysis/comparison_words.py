"""A comparison of two plans, as it is said and shown."""

from typing import TYPE_CHECKING, Any

from cothrom.errors import counted
from cothrom.scores.registry import SCORES, TOWN_CAVEAT
from cothrom.scores.scorecard import Scorecard

if TYPE_CHECKING:
    from cothrom.analysis.compare import Comparison

SCORE_HEADER = ("score", "name", "A", "B", "change")


def verdict(comparison: "Comparison") -> list[str]:
    a, b = comparison.a, comparison.b
    lines = [_judgement(comparison)]
    for heading, names in (("Better", comparison.better), ("Worse", comparison.worse)):
        if names:
            lines.append(f"{heading}: {'; '.join(_change(name, a, b) for name in names)}.")
    passed_before = {check.name: check.passed for check in a.checks}
    for check in b.checks:
        if check.passed != passed_before.get(check.name, True):
            lines.append(f"{'Now passes' if check.passed else 'Now fails'}: {check.detail}")
    lines += [piece.description for piece in b.cut_off if piece not in a.cut_off]
    before, after = (len(card.plan.names) for card in (a, b))
    if before != after:
        lines.append(
            f"It has {counted(after, 'constituency', 'constituencies')} against {before:,}, so "
            "this is not like for like: total variance and cut edges fall when there are fewer."
        )
    if comparison.moved.is_empty():
        return [*lines, "No unit moved."]
    count, people = comparison.moved.height, comparison.moved_population
    return [*lines, f"{counted(count, 'division')} moved, with {people:,} people."]


def _judgement(comparison: "Comparison") -> str:
    a, b = comparison.a.plan, comparison.b.plan
    if a == b:
        return f'"{b.title}" is the same plan as "{a.title}".'
    better, worse, total = map(len, (comparison.better, comparison.worse, comparison.judged_on))
    if not better and not worse:
        return f'"{b.title}" equals "{a.title}" on all {total} main scores.'
    return (
        f'"{b.title}" is better than "{a.title}" on {better or "none"} of the {total} main '
        f"scores, and worse on {worse or 'none'}."
    )


def _change(name: str, a: Scorecard, b: Scorecard) -> str:
    score = SCORES[name]
    before, after = score.format(a.scores[name]), score.format(b.scores[name])
    amount = f"{before} to {after}" if before != after else f"about {before}, by too little to show"
    return f"{score.title[0].lower()}{score.title[1:]} ({amount})"


def constituency_lines(comparison: "Comparison") -> list[str]:
    """Each affected constituency's people and variance, before and after."""

    def figures(row: dict[str, Any], side: str) -> str:
        seats = counted(row[f"seats_{side}"], "seat")
        return f"{row[f'population_{side}']:,} people for {seats} ({row[f'variance_{side}']:+.2%})"

    lines = []
    for row in comparison.affected.iter_rows(named=True):
        if row["a"] is None:
            lines.append(f"{row['b']} is new, with {figures(row, 'b')}.")
        elif row["b"] is None:
            lines.append(f"{row['a']} ends. It had {figures(row, 'a')}.")
        else:
            name = row["a"] if row["a"] == row["b"] else f"{row['a']}, now {row['b']},"
            lines.append(f"{name} goes from {figures(row, 'a')} to {figures(row, 'b')}.")
    return lines


def _sides(comparison: "Comparison") -> list[tuple[str, Scorecard]]:
    return [("A", comparison.a), ("B", comparison.b)]


def headings(comparison: "Comparison") -> list[str]:
    return [
        f"{side}: {card.plan.title} ({card.plan.id}), "
        f"{counted(len(card.plan.names), 'constituency', 'constituencies')}, "
        f"{card.plan.total_seats} seats, against the {card.average.description}."
        for side, card in _sides(comparison)
    ]


def score_rows(comparison: "Comparison") -> list[tuple[str, str, str, str, str]]:
    """The scores and then the checks, under `SCORE_HEADER`."""
    rows = []
    for name, a, b, change in comparison.scores.rows():
        shown = SCORES[name].format
        signed = ("+" if change > 0 else "-") + shown(abs(change)) if change else ""
        rows.append((SCORES[name].title, name, shown(a), shown(b), signed))
    first, second = (
        {check.name: "passed" if check.passed else "FAILED" for check in card.checks}
        for _, card in _sides(comparison)
    )
    checks = first | second
    return rows + [("Check", it, first.get(it, ""), second.get(it, ""), "") for it in checks]


def notes(comparison: "Comparison") -> list[str]:
    """A note of A that B carries or quotes stands once."""
    a, b = comparison.a.notes, comparison.b.notes
    shared = [note for note in a if any(other.endswith(note) for other in b)]
    return [
        *(f"Note on B: {note}" for note in b if not note.endswith(tuple(shared))),
        *(f"Note{'' if note in shared else ' on A'}: {note}" for note in a),
        *([f"Note: {TOWN_CAVEAT}"] if "town_cutoff" in comparison.judged_on else []),
    ]
