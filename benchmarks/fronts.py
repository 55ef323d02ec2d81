"""A front of 300 points in three objectives, against 600 single solves of the same case in the same process."""

from time import perf_counter

from opfstudy import load_study, run_study

CASE, OBJECTIVES, POINTS = "literature/opf_30", ["cost", "losses", "emission"], 300


def seconds(scenario: object, times: int = 1) -> float:
    study = load_study({"case": CASE, "scenario": scenario})
    began = perf_counter()
    for _ in range(times):
        assert run_study(study).ok
    return perf_counter() - began


def main() -> None:
    seconds("economic")  # the imports
    front = seconds({"kind": "compromise", "objectives": OBJECTIVES, "points": POINTS})
    single = seconds("economic", times=2 * POINTS)
    print(f"\n| case | {POINTS} points (s) | {2 * POINTS} single solves (s) | share |\n|---|--:|--:|--:|")
    print(f"| `{CASE}` | {front:.1f} | {single:.1f} | {front / single:.2f} |")


if __name__ == "__main__":
    main()
