"""The paper's way to continuity: anneal from the enacted plan, from a low temperature."""

import cothrom

problem = cothrom.Problem(counties="Cork", pinned=["Mallow North Urban", "Macroom Urban"])
for temperature in (1e-5, 1e-4, 1e-3):
    study = cothrom.optimise(
        problem, method="gibbs", start="enacted", start_temperature=temperature, repeats=2
    )
    print(f"From T = {temperature:g}: {study.summary}")
    print(study.front.select("moved_population", "total_variance", "cut_edges"))
