"""Would six-seaters help? Compares three sizes of the Dáil, with and without them.

A quick look, at a twentieth of the default effort. `cothrom dail-size` does the full sweep.
"""

import polars as pl

import cothrom

for magnitudes in ((3, 4, 5), (3, 4, 5, 6)):
    problem = cothrom.Problem(magnitudes=magnitudes)
    sweep = cothrom.dail_size(problem, totals=(171, 174, 178), effort=0.05)
    like_today = sweep.table.filter(pl.col("crossings") <= 8).sort("total_seats", "max_variance")
    columns = ("article_16_allows", "within_current_law", "max_variance", "breaches", "crossings")
    print(f"Magnitudes {magnitudes}: the most even plan found with at most 8 crossings")
    print(like_today.group_by("total_seats", maintain_order=True).agg(pl.first(*columns)))
