"""Whole `opfstudy run` processes: `python benchmarks/studies.py [PART...]`, of the parts that are named below."""

import json
import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import header, measure, row

ROOT = Path(__file__).parent.parent
FOLDER = Path(tempfile.mkdtemp())
DAY = [0.7, 0.66, 0.64, 0.64, 0.66, 0.72, 0.82, 0.92, 0.98, 1, 1, 0.98]
DAY += [0.96, 0.96, 0.95, 0.96, 1, 1.05, 1.05, 1, 0.95, 0.88, 0.8, 0.74]


def economic(case):
    return f"case: {case}\nscenario: economic\n"


def run(study, *options, repeats=1):
    """The median process, and its runs. A study is a path or its text."""
    path = study
    if isinstance(study, str):
        path = FOLDER / "study.yaml"
        path.write_text(study)
    command = [sys.executable, "-m", "opfstudy", "run", path, "--out", FOLDER / "out", "--force", "--json", *options]
    processes = [measure(command, most_seconds=3600) for _ in range(repeats)]
    processes.sort(key=lambda each: each.seconds)
    process = processes[repeats // 2]
    return process, json.loads(process.output)["studies"][0]["runs"]


def timed(name, study, *options, repeats=3):
    process, runs = run(study, *options, repeats=repeats)
    build = sum(each["seconds"]["build"] for each in runs)
    solve = sum(each["seconds"]["solve"] for each in runs)
    figures = (f"{seconds:.2f}" for seconds in (process.seconds, build, solve))
    row(name, runs[-1]["status"], len(runs), *figures, f"{process.megabytes:.0f}")


def timings_header():
    header("study", "last status", "runs", "process (s)", "building", "solving", "peak (MB)", text=2)


def sizes():
    timings_header()
    timed("`ieee118`", economic("ieee118"), repeats=5)
    timed("`ieee118`, no figures", economic("ieee118"), "--no-figures", repeats=5)
    repeats_by_case = {"case1354_pegase": 3, "case2869_pegase": 3, "case9241_pegase": 1, "case13659_pegase": 1}
    for case, repeats in repeats_by_case.items():
        timed(f"`{case}`", economic(f"pglib:{case}"), repeats=repeats)


def resumed():
    """A forced run and one with nothing changed take turns, seven times."""
    path = FOLDER / "small.yaml"
    path.write_text(economic("ieee30"))
    command = [sys.executable, "-m", "opfstudy", "run", path, "--out", FOLDER / "out"]
    turns = [(measure([*command, "--force"]).seconds, measure(command).seconds) for _ in range(7)]
    forced, unchanged = map(median, zip(*turns, strict=True))
    header("study", "forced (s)", "resumed (s)", "share")
    row("`ieee30`", f"{forced:.2f}", f"{unchanged:.2f}", f"{unchanged / forced:.2f}")


def periods():
    timings_header()
    ramps = [{"id": unit, "ramp_mw": 25} for unit in range(1, 55)]
    for days in (1, 10):
        study = f"{economic('ieee118')}generators: {ramps}\ndemand: {{profile: {DAY * days}}}"
        timed(f"`ieee118`, {24 * days} periods with ramps", study, repeats=3 if days == 1 else 1)
    unlinked = f"{economic('ieee118')}demand: {{profile: {DAY * 10}}}"
    for jobs in (1, 2):
        timed(f"`ieee118`, 240 periods, `--jobs {jobs}`", unlinked, "--jobs", jobs, repeats=1)


def sweeps():
    timings_header()
    for points, jobs in ((200, 1), (200, 2), (2000, 1), (2000, 2)):
        study = f"{economic('ieee118')}sweep: {{demand.scale: {{start: 0.7, stop: 1.2, count: {points}}}}}"
        timed(f"`ieee118`, {points} points, `--jobs {jobs}`", study, "--jobs", jobs, repeats=3 if points < 1000 else 1)


def methods():
    timings_header()
    timed("`ieee118`, every outage, `redispatch`", "case: ieee118\nscenario: contingency", repeats=1)
    timed("`ieee118`, every outage, `screen`", "case: ieee118\nscenario: {kind: contingency, mode: screen}", repeats=1)
    for name in ("pourakbari2019/ieee118_critical", "alrashidi2007/valves", "pourakbari2015/two_area_plan"):
        timed(f"`{name}`", ROOT / "configs" / f"{name}.yaml", repeats=1)


def swarm():
    header("case", "particles", "gap of one trial (%)", "iteration (ms)")
    for case, particles in (("ieee14", 40), ("ieee30", 40), ("ieee30", 20), ("ieee118", 40)):
        _, (result,) = run(f"{economic(case)}solver: {{name: pso, particles: {particles}}}")
        pace = 1000 * result["seconds"]["solve"] / result["iterations"]
        gap = f"{100 * result['gap']:.4f}" if "gap" in result else result["status"]
        row(f"`{case}`", particles, gap, f"{pace:.1f}")


def reading():
    """`opfstudy check`, less the same on a tiny case."""
    header("file", "buses", "reading (s)", "per 1,000 buses (ms)")

    def checked(text):
        (FOLDER / "study.yaml").write_text(text)
        command = [sys.executable, "-m", "opfstudy", "check", FOLDER / "study.yaml"]
        return min(measure(command).seconds for _ in range(2))

    start = checked(economic("pglib:case3_lmbd"))
    for buses, case in ((9241, "case9241_pegase"), (78484, "case78484_epigrids")):
        seconds = checked(economic(f"pglib:{case}")) - start
        row(f"`{case}.m`", buses, f"{seconds:.1f}", f"{1e6 * seconds / buses:.0f}")
    for buses in (9241, 78484):
        (FOLDER / "buses.csv").write_text("bus,load_mw\n" + "".join(f"{n},1\n" for n in range(buses)))
        (FOLDER / "lines.csv").write_text("between,x_pu\n" + "".join(f"{n}-{n + 1},0.01\n" for n in range(buses - 1)))
        tables = "buses: buses.csv\nbranches: lines.csv\ngenerators: [{bus: 0, cost: {linear: 1}}]"
        seconds = checked(f"{tables}\nscenario: economic") - start
        row("a chain in CSV", buses, f"{seconds:.1f}", f"{1e6 * seconds / buses:.0f}")


PARTS = {part.__name__: part for part in (sizes, resumed, periods, sweeps, methods, swarm, reading)}

if __name__ == "__main__":
    run(economic("ieee118"))  # fills the cache
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
