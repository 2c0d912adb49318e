"""How many constituencies there may be, of what sizes, and the people a seat."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

from cothrom import law
from cothrom.errors import InputError, listing
from cothrom.model.plan import MAX_CONSTITUENCIES
from cothrom.problem.spec import AverageKind, ProblemSpec


@dataclass(frozen=True)
class Average:
    """The people a seat against which variance is measured."""

    kind: AverageKind
    population: int
    seats: int

    @property
    def value(self) -> float:
        return self.population / self.seats

    @property
    def description(self) -> str:
        return (
            f"{self.kind} average of {self.value:,.2f} people a seat "
            f"({self.population:,} over {self.seats:,} seats)"
        )

    def to_dict(self) -> dict[str, object]:
        return asdict(self) | {"value": self.value}


@dataclass(frozen=True, kw_only=True)
class SeatRule:
    """A rule that at least one list of seats obeys."""

    total_seats: int
    magnitudes: tuple[int, ...]
    """Rising."""
    constituencies: int | None = None
    seats: tuple[int, ...] | None = None
    """The exact magnitudes, rising, where they are fixed."""

    def __post_init__(self) -> None:
        if not self.counts:
            number = f"{self.constituencies} " if self.constituencies else ""
            raise InputError(
                f"{self.total_seats} seats cannot be shared between {number}constituencies of "
                f"{' or '.join(map(str, self.magnitudes))} seats. "
                "Change --total-seats, --constituencies or --magnitudes."
            )

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The numbers of constituencies that are possible, rising."""
        counts = []
        within_total = (1 << self.total_seats + 1) - 1
        totals = 1  # bit n is set when n seats can be reached
        for count in range(1, (self.constituencies or MAX_CONSTITUENCIES) + 1):
            previous, totals = totals, 0
            for magnitude in self.magnitudes:
                totals |= previous << magnitude & within_total
            if not totals:
                break
            if totals >> self.total_seats and self.constituencies in (None, count):
                counts.append(count)
        return tuple(counts)

    @property
    def within_irish_magnitudes(self) -> bool:
        return set(self.magnitudes) <= set(law.MAGNITUDES)

    @property
    def description(self) -> str:
        if self.seats:
            text = f"{self.total_seats} seats as {','.join(map(str, self.seats))}"
        else:
            number = f"{self.constituencies} " if self.constituencies else ""
            sizes = listing(self.magnitudes)
            text = f"{self.total_seats} seats in {number}constituencies of {sizes}"
        return text if self.within_irish_magnitudes else f"{text} (outside current Irish law)"

    def allows(self, seats: Sequence[int]) -> bool:
        if self.seats:
            return tuple(sorted(seats)) == self.seats
        return (
            sum(seats) == self.total_seats
            and set(seats) <= set(self.magnitudes)
            and len(seats) in self.counts
        )

    def seat_lists(self) -> Iterator[tuple[int, ...]]:
        """Every combination of magnitudes, each in rising order."""
        if self.seats:
            yield self.seats
            return
        for count in self.counts:
            yield from _combinations(self.magnitudes, count, self.total_seats)


def _combinations(sizes: tuple[int, ...], count: int, total: int) -> Iterator[tuple[int, ...]]:
    if not count * sizes[0] <= total <= count * sizes[-1]:
        return
    if len(sizes) == 1:
        yield sizes * count
        return
    for smallest in range(count, -1, -1):
        for rest in _combinations(sizes[1:], count - smallest, total - smallest * sizes[0]):
            yield sizes[:1] * smallest + rest


def only_magnitude(seats: Sequence[int] | None, magnitudes: Sequence[int] | None) -> int | None:
    """The seats of each constituency in a file that gives none."""
    given = magnitudes if seats is None else seats
    allowed = set(given) if isinstance(given, Collection) else set()
    return allowed.pop() if len(allowed) == 1 else None


def check_seat_options(spec: ProblemSpec) -> None:
    if spec.seat_range and spec.seat_range[0] > spec.seat_range[1]:
        raise InputError("--seat-range needs the fewest seats and then the most, such as 182,192.")
    if spec.seats is None:
        return
    agreements = {
        "--total-seats": spec.total_seats in (None, sum(spec.seats)),
        "--constituencies": spec.constituencies in (None, len(spec.seats)),
        "--magnitudes": set(spec.seats) <= set(spec.magnitudes or spec.seats),
    }
    if conflicts := [option for option, agrees in agreements.items() if not agrees]:
        raise InputError(
            f"--seats {','.join(map(str, spec.seats))} contradicts {listing(conflicts)}. "
            "Give --seats alone."
        )
