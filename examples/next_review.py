"""Rehearse a constituency review, from a new table of counts to a signed report.

    python examples/next_review.py OUT_FOLDER [COUNTS.csv [DATASET]]

The table has a row for each division, with its id or code and its people. Without one, the script
makes up a census, in which Dublin and its neighbours grow by 10% and the rest by 7%.
"""

import math
import sys
from pathlib import Path

import polars as pl

import cothrom

if len(sys.argv) < 2:
    sys.exit(__doc__)
out, counts, source = [*sys.argv[1:], None, None][:3]
out = Path(out)
old = cothrom.load_dataset(source)

if counts is None:
    is_east = pl.col("county").is_in(["Dublin", "Kildare", "Meath", "Wicklow"])
    grown = pl.col("population") * pl.when(is_east).then(1.10).otherwise(1.07)
    out.mkdir(parents=True, exist_ok=True)
    counts = out / "made-up-counts.csv"
    old.units.select("unit_id", grown.round().cast(pl.Int64)).write_csv(counts)

new = cothrom.build_dataset(old, counts=counts, name="A rehearsal", out=out / "dataset")
print(cothrom.score("enacted", cothrom.Problem(new)), end="\n\n")

# Article 16.2.2° allows 30,000 people a seat. Above 5,430,000 people, the Act's range must change.
fewest = math.ceil(new.population / 30_000)
seat_range = None if fewest <= 181 else (fewest, fewest + 10)
problem = cothrom.Problem(new, total_seats=max(fewest, 171), seat_range=seat_range)

study = cothrom.optimise(problem, out=out / "study", progress=True)
print(cothrom.score(study.best, problem), end="\n\n")

cothrom.generate_key(out / "keys", name="A rehearsal")
cothrom.audit(study.best, problem, key=out / "keys", out=out / "report.pdf", progress=True)
print(cothrom.verify(out / "report.pdf", trust=out / "keys" / "cert.pem"))
