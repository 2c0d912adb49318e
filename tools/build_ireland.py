"""Builds the bundled dataset: python tools/build_ireland.py SOURCE_FOLDER OUT_FOLDER"""

import sys
from pathlib import Path

import polars as pl

from cothrom import Dataset, Plan, build_dataset, save_dataset
from cothrom.geometry.map_files import read_geofile
from cothrom.model.irish_names import readable

CREDITS = (
    "Boundaries: Tailte Éireann and the Central Statistics Office, CSO Electoral Divisions 2022 "
    "(CC BY 4.0), measured on the simplified copy in guy-stew/CineScope.",
    "Populations, names and codes: Central Statistics Office, Census 2022 (CC BY 4.0).",
    "The 2023 plan: the transcription of the Act by Campion et al. (tpsa-clg/cothrom).",
)
NOTES = (
    "The units are the 3,420 CSO Electoral Divisions of Census 2022, not the 3,440 legal ones: "
    "the CSO merges or redraws some so that no person can be identified.",
    "Areas and border lengths are measured on simplified boundaries, so they are approximate.",
    "Inishmore's link follows the Rossaveal ferry to Kilcummin, although Clare is nearer.",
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
        "This plan assigns whole divisions, and the Act splits a few, so its totals are not "
        "official. Campion et al., who transcribed it, report that they differ from the Electoral "
        "Commission's by 1,187 people between Dublin South-Central and Dublin West (Phoenix "
        "Park), 370 in Cork, 20 in Kildare and 2 in Limerick.",
    ),
}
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


def build_ireland(source: Path) -> Dataset:
    frame = read_geofile(source / "eds-2022.topojson", crs="EPSG:4326")
    for column in ("nm", "county"):
        frame[column] = frame[column].str.replace("DUN LAOGHAIRE", "DÚN LAOGHAIRE")
    return build_dataset(
        frame.merge(attributes(source).to_pandas(), on="cd", validate="one_to_one"),
        name="Ireland 2022",
        id_column="cd",
        links=source / "island-links.csv",
        plans={year: enacted_plan(source, year) for year in ACTS},
        enacted="2023",
        credits=CREDITS,
        notes=NOTES,
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    save_dataset(build_ireland(Path(sys.argv[1])), sys.argv[2])
