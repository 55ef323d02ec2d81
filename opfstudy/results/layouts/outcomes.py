"""Each outcome's totals, and what it is worth to plan for all of them, or to know which one comes."""

from collections.abc import Iterator
from dataclasses import replace

from opfstudy.results.layouts.listing import Column, digits, heading, listing
from opfstudy.results.records import Run
from opfstudy.results.table import Table

_WORTH = {
    "wait_and_see": "With each outcome known in advance",
    "objective": "With the best plan for all outcomes",
    "with_plan_for_the_mean": "With the plan for the mean outcome",
    "value_of_perfect_information": "Value of perfect information (EVPI)",
    "value_of_stochastic_solution": "Value of the stochastic solution (VSS)",
}


def outcome_tables(run: Run) -> Iterator[Table]:
    if rows := run.details.get("outcomes"):
        decimals = max(digits(rows, "cost", 7), 2)
        is_other = any(abs(row["objective"] - (row["cost"] or 0)) > 1e-7 * abs(row["objective"]) for row in rows)
        columns: list[Column] = [
            ("name", "Outcome", None),
            ("probability", "Probability", 4),
            ("cost", "Cost", decimals),
        ]
        columns += [("objective", "Objective", decimals)] * is_other
        columns += [("emission", heading("emission", run.details["emission_unit"]), digits(rows, "emission", 6))]
        columns += [
            ("unserved_mwh", "Unserved (MWh)", 2),
            ("curtailed_mwh", "Curtailed (MWh)", 2),
            ("starts", "Starts", 0),
        ]
        note = "The other tables and figures of this run show the mean of the outcomes."
        yield replace(listing("outcomes", f"The outcomes: {run.label}", rows, columns), notes=[note])
        yield _worth(run)


def _worth(run: Run) -> Table:
    rows = [{"what": title, "value": run.details.get(key)} for key, title in _WORTH.items()]
    columns: list[Column] = [("what", "What", None), ("value", "Objective", max(digits(rows, "value", 7), 2))]
    notes = [
        f"The plan for the mean outcome fails. {why}" for why in [run.details.get("plan_for_the_mean_fails")] if why
    ]
    if (run.details.get("gap") or 0) > 1e-5:
        notes.append("Each of these figures is only as exact as the gap of its search.")
    return replace(
        listing("worth", f"What planning for the outcomes is worth: {run.label}", rows, columns), notes=notes
    )
