"""The figures that Irish law sets for Dáil constituencies."""

MAGNITUDES = (3, 4, 5)
"""Electoral Reform Act 2022, s. 57(2)(b)."""
DAIL_SEATS = range(171, 182)
"""Electoral Reform Act 2022, s. 57(2)(a)."""
ENACTED_SEATS = 174
"""Electoral (Amendment) Act 2023."""
FEWEST_PEOPLE_A_SEAT, MOST_PEOPLE_A_SEAT = 20_000, 30_000
"""Constitution, Article 16.2.2°: a bound on the total of seats, not on each constituency."""

COUNTIES = (
    "Carlow", "Cavan", "Clare", "Cork", "Donegal", "Dublin", "Galway", "Kerry", "Kildare",
    "Kilkenny", "Laois", "Leitrim", "Limerick", "Longford", "Louth", "Mayo", "Meath", "Monaghan",
    "Offaly", "Roscommon", "Sligo", "Tipperary", "Waterford", "Westmeath", "Wexford", "Wicklow",
)  # fmt: skip


def article_16_allows(population: int, total_seats: int) -> bool:
    return FEWEST_PEOPLE_A_SEAT * total_seats <= population <= MOST_PEOPLE_A_SEAT * total_seats


def faults_of_total(population: int, total_seats: int) -> tuple[str, ...]:
    """Why the Dáil cannot have this many seats; nothing if it can."""
    faults = []
    if total_seats not in DAIL_SEATS:
        faults.append(
            f"A Dáil of {total_seats} is outside the {DAIL_SEATS[0]} to {DAIL_SEATS[-1]} seats of "
            "the Electoral Reform Act 2022, s. 57(2)(a)."
        )
    if not article_16_allows(population, total_seats):
        faults.append(
            f"Article 16.2.2° of the Constitution rules out a Dáil of {total_seats}, which has "
            f"{population / total_seats:,.0f} people a seat."
        )
    return tuple(faults)
