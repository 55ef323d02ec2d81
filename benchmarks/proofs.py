"""The standard systems of economic dispatch: `python benchmarks/proofs.py [PART...]`, of the parts named below."""

import sys
from statistics import median

from measure import header, row
from studies import ROOT, economic, run

DEMANDS = {"valve_13": range(700, 2901, 200), "valve_40": range(5500, 12501, 1000)}  # MW


def standard():
    header("study", "status", "objective", "bound", "gap", "search (s)", "process (s)", text=2)
    for path in sorted((ROOT / "configs" / "literature").glob("*.yaml")):
        process, (found,) = run(path)
        figures = f"{found['objective']:.4f}", f"{found['bound']:.4f}", f"{found['gap']:.1e}"
        row(f"`{path.stem}`", found["status"], *figures, f"{found['seconds']['solve']:.1f}", f"{process.seconds:.1f}")


def demands():
    header("case", "demands", "proven", "median (s)", "longest (s)")
    for case, megawatts in DEMANDS.items():
        _, runs = run(f"{economic(f'literature/{case}')}sweep: {{demand.total_mw: {list(megawatts)}}}")
        seconds = [each["seconds"]["solve"] for each in runs]
        proven = sum(each["status"] == "optimal" and each["bound_proven"] for each in runs)
        row(f"`{case}`", len(runs), proven, f"{median(seconds):.1f}", f"{max(seconds):.1f}")


PARTS = {part.__name__: part for part in (standard, demands)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
