"""The county breaches of four revisions, and the thresholds that give the official lists.

The lists are the Electoral Commission's (Constituency Review Report 2023, table 4), as Campion et
al. quote them. Run: python examples/breach_history.py
"""

import cothrom

OFFICIAL = {
    "2009": "Carlow, Clare, Leitrim, Limerick, Meath, Offaly, South Tipperary, Waterford, "
    "Westmeath",
    "2013": "Carlow, Cavan, Clare, Donegal, Galway, Kildare, Mayo, Meath, Tipperary, Westmeath",
    "2017": "Donegal, Galway, Laois, Mayo, Meath, Meath, Offaly, Roscommon, Tipperary, Westmeath",
    "2023": "Donegal, Galway, Kilkenny, Meath, Wexford, Wicklow",
}

ireland = cothrom.load_dataset()
reviews = {}
for year, counties in OFFICIAL.items():
    # The official list of 2009 counts Tipperary as two counties.
    dataset = ireland.with_county_split("Tipperary") if year == "2009" else ireland
    card = cothrom.score(year, cothrom.Problem(dataset))
    reviews[year] = (card, counties.split(", "))
    found = sorted(card.overlaps.filter("breach")["county"])
    agreement = "as listed" if found == reviews[year][1] else "NOT as listed"
    print(f"{year}: {len(found):>2} breaches, {agreement}: {', '.join(found)}")

for measure in ("area", "population"):
    print(f"\nThresholds that fit, by {measure}\n{'':<6}{'constituency':<19}county")
    for label, years in [*((year, [year]) for year in reviews), ("all", list(reviews))]:
        fit = cothrom.threshold_range([reviews[year] for year in years], by=measure)
        if fit is None:
            print(f"{label:<6}none")
        else:
            ranges = (f"{low:.4f} to {high:.4f}" for low, high in (fit.constituency, fit.county))
            print(f"{label:<6}{'   '.join(ranges)}")

print("\nThe plans of 2009 to 2017 are fitted to the divisions of 2022, and so are approximate.")
