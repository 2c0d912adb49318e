"""The same aims can be measured in more than one way. How much does the choice matter?"""

import polars as pl

import cothrom

READINGS = {
    "equality": ("total_variance", "voter_variance"),
    "counties": ("off_county_units", "off_county_population", "breach_severity"),
    "compactness": ("cut_edges", "border_length", "polsby_popper_deficit"),
}

problem = cothrom.Problem(counties="Longford,Westmeath,Offaly,Laois")
for aim, names in READINGS.items():
    rows = []
    for name in names:
        study = cothrom.optimise(problem, minimise=name, limits={"max_variance": "7%"}, effort=0.1)
        rows.append(study.front.select(pl.lit(name).alias("minimised"), *names))
    print(aim, pl.concat(rows), sep="\n")
