"""The data of a PSS/E case that the model has no place for. Each is named, if it is in service."""

from opfstudy.readers.psse.case import RawCase


def name_what_is_left_out(case: RawCase) -> None:
    file = case.file
    for record in file.records("multi-terminal DC"):
        if record.integer("MDC", 0):
            case.warn(
                "The model leaves out, with the power that it carries, multi-terminal DC line", record.text("NAME")
            )
    for record in file.records("FACTS device"):
        if record.integer("MODE", 1):
            case.warn("The model leaves out FACTS device", f"{record.text('NAME')} (bus {case.bus(record, 'I')})")
    for record, status, *_ in (entry for entry in file.sections["GNE device"] if len(entry) > 1):
        if status.line.items[:1] != ["0"]:
            case.warn("The model leaves out GNE device", record.text("NAME"))
    for record in file.records("induction machine"):
        if record.text("STAT") != "0":
            machine = f"{record.text('ID', '1')} (bus {record.text('I')})"
            case.warn("The model leaves out, with the power that it draws, induction machine", machine)
    for record in file.records("substation"):
        cause = "Each bus is one node, whatever its breakers do: the model leaves out the substation data from"
        case.warn(cause, record.line.place)
    for record in file.records("area"):
        if record.number("PDES", 0.0):
            case.warn("The scheduled interchange, PDES, is not held for area", record.integer("I"))
    for record in file.records("multi-section line"):
        line = f"{case.bus(record, 'I')}-{case.bus(record, 'J')}"
        case.note("Each section is a branch that trips by itself, in the multi-section line", line)
