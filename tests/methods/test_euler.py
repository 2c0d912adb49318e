"""The incremental Euler characteristic on the real map, against counts made from scratch."""

from collections import Counter

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cothrom import Problem, optimise


def characteristics(dataset, labels):
    chi = Counter(labels)
    edges = [(pair, -1) for pair in dataset.edges["a", "b"].rows()]
    for units, weight in edges + dataset.faces.rows():
        if len({labels[unit] for unit in units}) == 1:
            chi[labels[units[0]]] += weight
    return chi


def pieces(dataset, labels):
    a, b = np.array([(a, b) for a, b in dataset.edges["a", "b"].rows() if labels[a] == labels[b]]).T
    graph = coo_array((np.ones(len(a)), (a, b)), (len(labels),) * 2)
    piece_of = connected_components(graph, directed=False)[1]
    return Counter(label for label, _ in set(zip(labels, piece_of, strict=True)))


@pytest.mark.parametrize("method", ["gibbs", "metropolis"])
@pytest.mark.parametrize("temperatures", [1, 6, 9, 14])
def test_random_irish_plans_from_molten_to_frozen(ireland, method, temperatures):
    study = optimise(
        method=method,
        contiguity="euler",
        start_temperature=0.02,
        cooling=0.6,
        max_temperatures=temperatures,
        sweeps=20,
        measured_sweeps=1,
        seed=temperatures,
    )
    labels = study.plan(study.runs["plan_id"][0], allow_fragments=True).labels.tolist()
    chi, counted = characteristics(ireland, labels), pieces(ireland, labels)
    last = study.traces.row(-1, named=True)
    assert last["euler_penalty"] == sum(abs(chi[label] - 1) for label in range(43))
    fragments = sum(abs(counted[label] - 1) for label in range(43))
    assert last["audit_fragments"] == last["fragments"] == fragments
    assert last["audit_missed"] == sum(chi[q] == 1 != counted[q] for q in range(43))
    assert last["audit_false_alarms"] == sum(counted[q] == 1 != chi[q] for q in range(43))


def test_fragments_that_the_penalty_misses_are_still_dropped(ireland):
    cork = Problem(ireland, counties=["Cork"])
    study = optimise(cork, method="gibbs", contiguity="euler", couplings=(1, 3, 0.1, 0), sweeps=20)
    last = study.traces.row(-1, named=True)
    assert last["audit_missed"] > 0
    assert study.outcome.plans_dropped == 1
    assert not study.succeeded
