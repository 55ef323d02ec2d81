"""Figures read from results, and held against `expect`."""

from opfstudy.grid.network import Network
from opfstudy.report.records import Expected, Run
from opfstudy.study.expect import Expectation, Reading

_TOTALS = {  # where a total is found period by period
    "cost": ("generators", "cost"),
    "emission": ("generators", "emission"),
    "losses_mw": ("branches", "loss_mw"),
    "reactive_mvar": ("generators", "q_mvar"),
}


def read(reading: Reading, runs: list[Run], network: Network) -> float | None:
    """The figure, or `None` where the run has no solution or leaves that cell empty."""
    run = next((run for run in reversed(runs) if reading.run in (None, run.label)), None)
    if run is None or not run.solved:
        return None
    if reading.quantity in ("max_violation_pu", "wasted_cost"):
        return run.summary().get(reading.quantity)
    table, column = _TOTALS.get(reading.quantity, ("generators", reading.quantity))
    if reading.quantity in network.pollutants:
        column = f"emission_{reading.quantity}"
    element = reading.locate(network)
    table = element[0] if element else table
    values = [
        row.get(column)
        for row in getattr(run, table)
        if reading.period in (None, row["period"])
        and (element is None or element[1] == row["bus" if table == "buses" else "id"])
    ]
    return None if None in values else sum(values)


def compare(expectation: Expectation, runs: list[Run], network: Network) -> Expected:
    found = read(expectation, runs, network)
    low, high = expectation.accepted
    if expectation.value is None:
        wanted = " and ".join(f"{key} {getattr(expectation, key):.10g}" for key in expectation.given("min", "max"))
    else:
        wanted = f"{expectation.value:.10g} within {(high - low) / 2:.3g}"
    what = f"{expectation} of {expectation.run}" if expectation.run else str(expectation)
    return Expected(what, wanted, found, found is not None and low <= found <= high)
