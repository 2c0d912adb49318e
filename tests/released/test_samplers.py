"""Each version of the samplers gives its plans for ever. To change one, raise `anneal::VERSION`."""

import json
import os
import subprocess
import sys

import pytest

from cothrom import _core

SCRIPT = """
import json, sys
from cothrom import Problem, _core, optimise

threads, candidates = int(sys.argv[1]), sys.argv[2]
_core.METHOD_VERSIONS.update(gibbs=1, metropolis=1)
midlands = Problem(counties=["Longford", "Westmeath", "Offaly", "Laois"])
further = ["max_variance", "breaches", "crossings", "moved_population", "voter_variance"]
further += ["off_county_population", "breach_severity", "border_length", "polsby_popper_deficit"]
further += ["town_cutoff", "water_fragments"]
cases = {
    "cork": (Problem(counties=["Cork"]), {}),
    "ireland": (Problem(), {}),
    "metropolis": (midlands, {"method": "metropolis"}),
    "euler": (midlands, {"contiguity": "euler"}),
    "extra": (midlands, {"extra_couplings": {"max_variance": 0.5}}),
    "2: cork": (Problem(counties=["Cork"]), {}),
    "2: extra": (midlands, {"extra_couplings": dict.fromkeys(further, 0.1)}),
}
shared = {"method": "gibbs", "couplings": (1, 3, 1, 1), "sweeps": 4, "measured_sweeps": 2}
shared |= {"cooling": 0.7, "max_temperatures": 45, "repeats": 2, "seed": 7}
found = {}
for name, (problem, options) in cases.items():
    if name.startswith("2"):
        _core.METHOD_VERSIONS.update(gibbs=2)
    study = optimise(problem, threads=threads, candidates=candidates, **(shared | options))
    found[name] = [*study.runs["plan_id"], study.outcome.updates]
print(json.dumps(found))
"""

FROZEN = {
    "cork": ["b288b026884deefb6492", "2b436fad43a23d2828a8", 118368],
    "ireland": ["961e824209152089ab1e", "290868d09bb86597dc14", 1231200],
    "metropolis": ["a3823eda5418a10e2094", "1f37cdb90948ccb9add1", 94668],
    "euler": ["c89c0c2d21dba0051a0a", "38f5f083a0686daeca92", 112504],
    "extra": ["62aba9206b1171fc70ba", "37ee191b6bda50f7c84e", 91924],
    "2: cork": ["b288b026884deefb6492", "2b436fad43a23d2828a8", 118368],
    "2: extra": ["9d28766937d07909b58e", "7ef31d43cc2f60957185", 123480],
}


@pytest.mark.parametrize(
    ("threads", "candidates", "hash_seed"),
    [("1", "serial", "0"), ("2", "auto", "1"), ("2", "parallel", "random")],
)
def test_plans_are_frozen(threads, candidates, hash_seed):
    assert _core.METHOD_VERSIONS["gibbs"] == _core.METHOD_VERSIONS["metropolis"] == 2
    # The tunable hides FMA from glibc, whose own exp and log then give other bits.
    masked = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA"} if threads == "1" else {}
    finished = subprocess.run(
        [sys.executable, "-c", SCRIPT, threads, candidates],
        env=os.environ | {"PYTHONHASHSEED": hash_seed} | masked,
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stderr
    assert json.loads(finished.stdout) == FROZEN
