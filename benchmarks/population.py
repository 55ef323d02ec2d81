"""`control_problem` on 2,000 random candidates of 30 buses, beside pandapower's `runpp` on the same network."""

import time
from statistics import median

import numpy as np
import pandapower
from measure import header, row

from opfstudy import control_problem, run_study

CASE, CANDIDATES, SAMPLE, REPEATS = "literature/opf_30", 2000, 100, 3


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def seconds_of_runpp():
    """Only the flow is timed, and neither the setting of the controls nor any check."""
    net = run_study({"case": CASE, "scenario": "economic"}, export=True).runs[0].net()
    pandapower.runpp(net, numba=False)
    return median(seconds(lambda: pandapower.runpp(net, numba=False)) for _ in range(SAMPLE))


def compare(scenario, peer):
    problem = control_problem({"case": CASE, "scenario": scenario})
    candidates = np.random.default_rng(0).uniform(*problem.bounds.T, (CANDIDATES, len(problem.names)))
    each = median(seconds(lambda: problem.evaluate(candidates)) for _ in range(REPEATS)) / CANDIDATES
    objectives = problem.evaluate(candidates).objective[:SAMPLE]
    alone = [problem.result(x).runs[0].details["objective"] for x in candidates[:SAMPLE]]
    differs = abs(objectives / alone - 1).max()
    row(f"`{scenario}`", f"{1000 * each:.3f}", f"{1000 * peer:.1f}", f"{peer / each:.0f}", f"{differs:.0e}")


if __name__ == "__main__":
    header("objective", "a candidate (ms)", "`runpp` (ms)", "times ours", "differs from `result` by")
    runpp = seconds_of_runpp()
    for name in ("economic", "l-index"):
        compare(name, runpp)
