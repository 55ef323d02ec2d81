"""The tables of single operating points."""

from opfstudy.results.layouts.listing import digits, heading, listing
from opfstudy.results.records import Run
from opfstudy.results.table import Cell, Fixed, Table

MOST_LOADED = 10


def units(run: Run) -> Table:
    rows = run.generators
    decimals = max(digits(rows, "p_mw", 4), 2)
    columns = [
        ("id", "Unit", None),
        ("name", "Name", None),
        ("bus", "Bus", None),
        ("p_mw", "P (MW)", decimals),
        ("p_limit_mw" if "p_limit_mw" in rows[0] else "p_max_mw", "P limit (MW)", decimals),
        ("curtailed_mw", "Curtailed (MW)", decimals),
        ("q_mvar", "Q (Mvar)", decimals),
        ("incremental_loss", "Incremental loss", 4),
        ("cost", "Cost", max(digits(rows, "cost", 5), 2)),
        ("emission", heading("emission", run.details["emission_unit"]), digits(rows, "emission", 5)),
    ]
    return listing("units", f"Units: {run.label}", rows, columns)


def buses(run: Run) -> Table:
    decimals = max(digits(run.buses, "load_mw", 3), 2)
    columns = [
        ("bus", "Bus", None),
        ("name", "Name", None),
        ("vm_pu", "V (pu)", 4),
        ("va_deg", "Angle (deg)", 2),
        ("load_mw", "Load (MW)", decimals),
        ("load_mvar", "Load (Mvar)", decimals),
        ("price", "Price (per MWh)", 3),
    ]
    return listing("buses", f"Buses: {run.label}", run.buses, columns)


def balance(run: Run) -> Table:
    rows = [run.system[0] | {"price": run.buses[0]["price"]}]
    columns = [("p_mw", "Output (MW)", 3), ("load_mw", "Demand (MW)", 3), ("losses_mw", "Losses (MW)", 3)]
    return listing("balance", f"The balance: {run.label}", rows, [*columns, ("price", "Price (per MWh)", 4)])


def loaded_branches(run: Run) -> Table:
    rated = [row for row in run.branches if row["loading_percent"] is not None]
    rows = sorted(rated, key=lambda row: -round(row["loading_percent"], 3))[:MOST_LOADED]
    columns = [
        ("id", "Branch", None),
        ("name", "Name", None),
        ("from_bus", "From", None),
        ("to_bus", "To", None),
        ("p_from_mw", "P (MW)", 2),
        ("q_from_mvar", "Q (Mvar)", 2),
        ("loading_percent", "Loading (%)", 1),
    ]
    return listing("loading", f"The most loaded branches: {run.label}", rows, columns)


def settings(run: Run) -> dict[str, Cell]:
    """The setting of each controlled tap, phase shifter, series capacitor and shunt."""
    lines: dict[str, Cell] = {}
    for row in run.branches:
        controlled = row.get("controlled", "").split()
        for control, column, name, decimals in (("ratio", "ratio", "Tap", 5), ("shift", "shift_deg", "Shift (deg)", 3)):
            if control in controlled:
                label = f"{name} {row['from_bus']}-{row['to_bus']}"
                if label in lines:  # a parallel branch has it
                    label += f", {row['id']}"
                lines[label] = Fixed(row[column], decimals)
        if row.get("compensation") is not None:
            lines[f"Compensation {row['from_bus']}-{row['to_bus']}, {row['id']}"] = Fixed(row["compensation"], 5)
    for row in run.buses:
        if row["shunt_mvar"] is not None:
            lines[f"Shunt {row['bus']} (Mvar)"] = Fixed(row["shunt_mvar"], 3)
    return lines


def voltages(run: Run) -> dict[str, Cell]:
    """The voltage at each unit's bus."""
    with_units = {row["bus"] for row in run.generators}
    rows = (row for row in run.buses if row["bus"] in with_units and row["vm_pu"] is not None)
    return {f"V, bus {row['bus']} (pu)": Fixed(row["vm_pu"], 4) for row in rows}


def controls(run: Run) -> Table:
    """Only a run that moves more than its units has this table."""
    lines = others | voltages(run) if (others := settings(run)) else {}
    return Table("controls", f"Controls: {run.label}", ["Control", "Setting"], list(lines.items()))
