"""Draw a map that stays even if each division's 2016 to 2022 trend goes on until 2028.

    python examples/growth.py cso-FP009.csv [COUNTY ...]

The file is the CSO's table FP009 (CC BY 4.0), in long format with a column of division GUIDs. Its
2022 counts are preliminary, so only its ratio of 2022 to 2016 is used, on the final 2022 counts.
A division that it does not match, as boundaries changed, grows at the rate of the matched
divisions of its county. This is an extrapolation, not a forecast.
"""

import sys

import polars as pl

import cothrom

if len(sys.argv) < 2:
    sys.exit(__doc__)
ireland = cothrom.load_dataset()


def census(year: int) -> pl.Expr:
    counts = cothrom.read_counts(sys.argv[1], ireland.unit_ids, column=f"Population - {year}")
    return pl.col("unit_id").replace_strict(counts.values, default=None)


units = ireland.units.with_columns(before=census(2016), after=census(2022))
is_matched = ((pl.col("before") > 0) & pl.col("after").is_not_null()).fill_null(False)
county_rate = pl.col("after").filter(is_matched).sum() / pl.col("before").filter(is_matched).sum()
rate = (
    pl.when(is_matched)
    .then(pl.col("after") / pl.col("before"))
    .otherwise(county_rate.over("county"))
)
projected = units.select("unit_id", in_2028=(pl.col("population") * rate).round().cast(pl.Int64))
print(f"{units.filter(~is_matched).height} unmatched divisions grow at their county's rate.")

problem = cothrom.Problem(counties=sys.argv[2:], scenarios=projected)
study = cothrom.optimise(problem, minimise="scenario_variance", beat="enacted", progress=True)
print(cothrom.score("enacted", problem), cothrom.score(study.best, problem), sep="\n\n")
