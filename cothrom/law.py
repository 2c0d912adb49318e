"""The figures that Irish law sets for Dáil and European constituencies."""

from dataclasses import dataclass
from typing import Literal

Election = Literal["dail", "european"]
_SECTION_57 = "Electoral Reform Act 2022, s. 57"

MAGNITUDES = (3, 4, 5)
"""Electoral Reform Act 2022, s. 57(2)(b)."""
DAIL_SEATS = range(171, 182)
"""Electoral Reform Act 2022, s. 57(2)(a)."""
ENACTED_SEATS = 174
"""Electoral (Amendment) Act 2023."""
EUROPEAN_SEATS = range(14, 15)
"""Set under the treaties (s. 57(3)(a)); the Electoral (Amendment) Act 2023 provides for 14."""
FEWEST_PEOPLE_A_SEAT, MOST_PEOPLE_A_SEAT = 20_000, 30_000
"""Constitution, Article 16.2.2°: a bound on the total of seats, not on each constituency."""

COUNTIES = (
    "Carlow", "Cavan", "Clare", "Cork", "Donegal", "Dublin", "Galway", "Kerry", "Kildare",
    "Kilkenny", "Laois", "Leitrim", "Limerick", "Longford", "Louth", "Mayo", "Meath", "Monaghan",
    "Offaly", "Roscommon", "Sligo", "Tipperary", "Waterford", "Westmeath", "Wexford", "Wicklow",
)  # fmt: skip


def article_16_allows(population: int, total_seats: int) -> bool:
    return FEWEST_PEOPLE_A_SEAT * total_seats <= population <= MOST_PEOPLE_A_SEAT * total_seats


@dataclass(frozen=True)
class SeatLaw:
    """What a plan of the whole State is checked against."""

    election: Election = "dail"
    chosen_totals: range | None = None
    """A range of seats that the user set in place of the law's."""
    magnitudes: tuple[int, ...] = MAGNITUDES

    @property
    def is_dail(self) -> bool:
        """Article 16 governs the Dáil alone."""
        return self.election == "dail"

    @property
    def statutory_totals(self) -> range:
        return DAIL_SEATS if self.is_dail else EUROPEAN_SEATS

    @property
    def totals(self) -> range:
        return self.chosen_totals or self.statutory_totals

    @property
    def is_statutory(self) -> bool:
        return self.totals == self.statutory_totals

    @property
    def source_of_totals(self) -> str:
        source = f"{_SECTION_57}({2 if self.is_dail else 3})(a)"
        return source if self.is_statutory else f"A setting, in place of the {source}"

    @property
    def caveat(self) -> str | None:
        """To be said wherever a result rests on a range of seats that is not the law's."""
        if self.is_statutory:
            return None
        return (
            f"The range of seats is a setting, {in_words(self.totals)}, and not the "
            f"{in_words(self.statutory_totals)} of current law."
        )

    def source(self, dail_source: str) -> str:
        """What stands, for this election, in place of a provision about the Dáil."""
        if self.is_dail:
            return dail_source
        if dail_source.startswith(f"{_SECTION_57}(2)"):
            return f"{dail_source}, by s. 57(3)(c)"
        return f"{_SECTION_57}(3)(b)" if "Article 16.2.3" in dail_source else dail_source

    def allows_people_a_seat(self, population: int, total_seats: int) -> bool:
        return not self.is_dail or article_16_allows(population, total_seats)

    def faults_of_total(self, population: int, total_seats: int) -> tuple[str, ...]:
        """Why there cannot be this many seats; nothing if there can."""
        faults = []
        if total_seats not in self.totals:
            body = "A Dáil" if self.is_dail else "A European total"
            source = f"the {self.source_of_totals}" if self.is_statutory else "--seat-range"
            faults.append(
                f"{body} of {total_seats} is outside the {in_words(self.totals)} seats of {source}."
            )
        if not self.allows_people_a_seat(population, total_seats):
            faults.append(
                f"Article 16.2.2° of the Constitution rules out a Dáil of {total_seats}, which has "
                f"{population / total_seats:,.0f} people a seat."
            )
        return tuple(faults)


def in_words(totals: range) -> str:
    return f"{totals[0]} to {totals[-1]}" if len(totals) > 1 else str(totals[0])
