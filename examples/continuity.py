"""What is the smallest change worth making? People moved against total variance.

Run with counties, such as `python examples/continuity.py Cork`, or with none for all Ireland.
"""

import sys

import cothrom

problem = cothrom.Problem(counties=sys.argv[1:])
enacted = cothrom.score("enacted", problem).scores
held = ("max_variance", "cut_edges", "off_county_units", "breaches", "crossings")
study = cothrom.pareto(
    problem,
    objectives=["moved_population", "total_variance"],
    limits={name: enacted[name] for name in held},
    progress=True,
)
print(study.summary, f"Variance is from the {study.average.description}.")
print(study.front.select("plan_id", "moved_population", "total_variance", *held))

modest = study.front.filter(study.front["moved_population"] <= problem.region.population / 50)
print("The most even plan found that moves at most 2% of the people:")
print(cothrom.compare("enacted", study.plan(modest["plan_id"][-1]), problem).moved)
