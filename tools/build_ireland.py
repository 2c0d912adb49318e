"""Builds the bundled dataset: python tools/build_ireland.py SOURCE_FOLDER OUT_FOLDER"""

import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import polars as pl

from cothrom import Dataset, Plan, build_dataset, save_dataset
from cothrom.geometry.map_files import read_geofile
from cothrom.model.editions import BUNDLED_NAME
from cothrom.model.irish_names import readable

CREDITS = (
    "Boundaries: Tailte Éireann and the Central Statistics Office, CSO Electoral Divisions 2022 "
    "(CC BY 4.0), measured on the simplified copy in guy-stew/CineScope.",
    "Populations, names and codes: Central Statistics Office, Census 2022 (CC BY 4.0).",
    "The 2023 plan: the transcription of the Act by Campion et al. (tpsa-clg/cothrom).",
    "Towns: Central Statistics Office and Tailte Éireann, Census 2022 (CC BY 4.0), as joined to "
    "divisions in baz8080/uisce.",
    "Water: found with the GSHHG shoreline of Wessel and Smith, with model-labelled additions.",
)
NOTES = (
    "The units are the 3,420 CSO Electoral Divisions of Census 2022, not the 3,440 legal ones: "
    "the CSO merges or redraws some so that no person can be identified.",
    "Areas and border lengths are measured on simplified boundaries, so they are approximate.",
    "Inishmore's link follows the Rossaveal ferry to Kilcummin, although Clare is nearer.",
    "A border counts as open water if it lies wholly in the sea, an estuary or a lake, with no "
    "bridge or tunnel. Of these, 116 come from a coarse shoreline and 30 are model-labelled. Some "
    "water may be unmarked.",
    "Towns' people by division are approximate: small areas were joined to divisions by their "
    "centres, which misplaces at least 15,027 people.",
)
APPROXIMATE = (
    "The Act's constituencies are laid on the 2022 divisions by largest overlap, which is "
    "approximate in a few divisions, mostly in Dublin. The totals are not official, and use "
    "Census 2022, not the census for which the Act was drawn."
)
ACTS = {
    "2009": (
        "Electoral (Amendment) Act 2009",
        APPROXIMATE,
        "North and South Tipperary were two counties in 2009.",
    ),
    "2013": ("Electoral (Amendment) (Dáil Constituencies) Act 2013", APPROXIMATE),
    "2017": ("Electoral (Amendment) (Dáil Constituencies) Act 2017", APPROXIMATE),
    "2023": (
        "Electoral (Amendment) Act 2023",
        "Totals are not official: the Act divides one division, Phoenix Park, which is whole here.",
    ),
    "european-2023": ("Electoral (Amendment) Act 2023, European Parliament constituencies",),
}
TOTALS = (
    "The 2023 plan gives all of Phoenix Park to Dublin West, although the Act puts 1,187 of its "
    "1,465 people in Dublin South-Central. Campion et al., who transcribed the Act, report further "
    "differences from the Electoral Commission's totals, of unknown cause: 370 people in Cork, 20 "
    "in Kildare and 2 in Limerick."
)
# Errors in the CSO's files (CSOIreland/PxStat issue 927).
RIGHT_NAMES = {"Crump Island": "Cushkillary", "West Donegal": "Glencolumbkille"}
# The source is in capitals, which hide a t that is prefixed to a vowel.
PREFIXED_T = {
    f"An T{word.lower()}": f"An t{word}"
    for word in ("Aerfort", "Aonach", "Áth", "Imleach", "Inbhear", "Oileán", "Ospidéal")
}


def attributes(source: Path) -> pl.DataFrame:
    """Each division's code, Irish name, council and local electoral area."""

    def tidy(column: str) -> pl.Expr:
        return pl.col(column).map_elements(readable, return_dtype=pl.String)

    # Codes have six digits, or eight, and a merged division has several.
    padded = pl.element().str.replace(r"^(\d{5}|\d{7})$", "0${1}")
    table = pl.read_csv(source / "ed-attributes-2022.csv", infer_schema=False).select(
        cd="ED_GUID",
        code=pl.col("ED_ID_STR").str.split("/").list.eval(padded).list.join("/"),
        name_irish=tidy("ED_GAEILGE").str.replace_many(PREFIXED_T),
        council=tidy("AC").str.replace("Dun Laoghaire ", "Dún Laoghaire-"),
        lea=tidy("CSO_LEA"),
    )
    # Two councils each have an area called Athlone.
    shared = pl.col("council").n_unique().over("lea") > 1
    qualified = pl.format("{} ({})", "lea", pl.col("council").str.strip_suffix(" County Council"))
    return table.with_columns(lea=pl.when(shared).then(qualified).otherwise("lea"))


def enacted_plan(source: Path, year: str) -> Plan:
    rows = pl.read_csv(source / f"plan-{year}.csv").rows()
    title, *notes = ACTS[year]
    assignment, seats = {unit: name for unit, name, _ in rows}, {name: n for _, name, n in rows}
    return Plan.from_assignment(assignment, seats, title=title, notes=notes)


def water_borders(source: Path, dataset: Dataset) -> pl.DataFrame:
    """The shoreline's borders, and the model-labelled ones in `water-added.csv`."""
    found = pl.read_csv(source / "water-borders.csv")["unit_a", "unit_b"]
    pairs = set(map(frozenset, found.rows()))
    ids, places = dataset.unit_ids, dataset.units["name", "county"].rows()
    borders = defaultdict(list)
    for a, b in dataset.edges["a", "b"].rows():
        borders[frozenset((places[a], places[b]))].append(frozenset((ids[a], ids[b])))
    for edit in pl.read_csv(Path(__file__).with_name("water-added.csv")).rows():
        named = borders[frozenset((edit[:2], edit[2:4]))]
        if len(named) != 1 or named[0] in pairs:
            raise ValueError(f"this is not exactly one further border: {edit}")
        pairs.update(named)
    return pl.DataFrame(sorted(map(sorted, pairs)), ["unit_a", "unit_b"], orient="row")


def build_ireland(source: Path) -> Dataset:
    frame = read_geofile(source / "eds-2022.topojson", crs="EPSG:4326")
    for column in ("nm", "county"):
        frame[column] = frame[column].str.replace("DUN LAOGHAIRE", "DÚN LAOGHAIRE")
    land = build_dataset(
        frame.merge(attributes(source).to_pandas(), on="cd", validate="one_to_one"),
        id_column="cd",
        links=source / "island-links.csv",
        plans={year: enacted_plan(source, year) for year in ACTS},
        enacted="2023",
        notes=(*NOTES, TOTALS),
    )
    marked = build_dataset(land, water=water_borders(source, land), towns=source / "towns-2022.csv")
    name = pl.col("name")
    return replace(
        land,
        name=BUNDLED_NAME,
        credits=CREDITS,
        units=land.units.with_columns(
            name.replace(RIGHT_NAMES), alias=pl.when(name.is_in(list(RIGHT_NAMES))).then(name)
        ),
        water=marked.water,
        towns=marked.towns,
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    save_dataset(build_ireland(Path(sys.argv[1])), sys.argv[2])
