"""Keep local electoral areas together. This aim has no standing in law.

For groups of your own, pass a table with the columns community, unit_id and perhaps weight.
"""

import cothrom

problem = cothrom.Problem(counties="Dublin", communities="lea")
study = cothrom.optimise(problem, minimise="community_cutoff", beat="enacted", effort=0.3)
print(cothrom.score("enacted", problem), cothrom.score(study.best, problem), sep="\n\n")
