"""Times whole `opfstudy run` processes: `python benchmarks/studies.py [STUDY...]`."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parent.parent
STUDIES = [ROOT / "configs/ieee118_economic.yaml", *sorted((ROOT / "benchmarks").glob("*.yaml"))]
REPEATS = 5


def once(study: Path) -> tuple[float, float, float, int]:
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "opfstudy", "run", "--quiet", "--out", out, study], check=True)
        whole = time.perf_counter() - began
        runs = json.loads((Path(out) / study.stem / "summary.json").read_bytes())["runs"]
    build, solve = (sum(run["seconds"][part] for run in runs) for part in ("build", "solve"))
    return whole, build, solve, len(runs)


def main() -> None:
    print("| study | runs | whole process (s) | building (s) | solving (s) |\n|---|--:|--:|--:|--:|")
    for study in [Path(name) for name in sys.argv[1:]] or STUDIES:
        once(study)  # fills the cache
        whole, build, solve, runs = map(median, zip(*(once(study) for _ in range(REPEATS)), strict=True))
        print(f"| `{study.stem}` | {runs} | {whole:.2f} | {build:.2f} | {solve:.2f} |", flush=True)


if __name__ == "__main__":
    main()
