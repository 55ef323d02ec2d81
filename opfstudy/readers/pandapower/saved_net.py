"""A saved pandapower net, to be changed and saved again with all that it held.

Its plain tables become a net. Controllers and other objects are never made: they go back as the text that they were.
"""

import io
import json
import re
from typing import Any, NamedTuple

import pandapower as pp
import pandas as pd
from pandapower.io_utils import PPJSONEncoder, from_dict_of_dfs

from opfstudy.readers.pandapower.files import OBJECTS, PLAIN_TYPE, UNUSED, from_excel, from_json

_WRITTEN_ANEW = ("version", "format_version", "converged", "OPF_converged", "user_pf_options", "profiles", "parameters")
_WITH_GAPS = {"int64": "Int64", "int32": "Int32", "bool": "boolean"}  # the types of columns that new rows leave empty
Node = dict[str, Any]


class SavedNet(NamedTuple):
    """A net, with the entries of the file that it was read from."""

    net: Any
    saved: dict[str, Any]  # the file's own entries, as JSON has them

    @classmethod
    def of_json(cls, text: str) -> "SavedNet":
        saved = json.loads(text)
        while isinstance(saved, str) or "_object" in saved:
            saved = json.loads(saved) if isinstance(saved, str) else saved["_object"]
        return cls(from_json(text, with_geodata=True), saved)

    @classmethod
    def of_excel(cls, raw: bytes) -> "SavedNet":
        net, saved = from_excel(raw), {}
        sheets = pd.read_excel(io.BytesIO(raw), sheet_name=None, index_col=0, engine="openpyxl")
        for name, sheet in sheets.items():
            if name.endswith("_std_types"):
                from_dict_of_dfs({name: sheet.drop(columns=list(OBJECTS), errors="ignore")}, net)
            elif not name.endswith("_profiles") and name != "dtypes":
                for column in sheet.columns.intersection([each for each in OBJECTS if each != "geo"]):
                    sheet[column] = [json.loads(cell) if isinstance(cell, str) else cell for cell in sheet[column]]
                saved[name] = json.loads(json.dumps(sheet, cls=PPJSONEncoder))
                if "geo" in sheet:
                    net[name]["geo"] = list(map(_geojson, sheet.geo))
        return cls(net, saved)

    def to_json(self, changed: Any) -> str:
        """The JSON of a changed copy of the net, with what the reading left out put back."""
        document = json.loads(pp.to_json(changed))
        written = document["_object"]
        for key, saved in self.saved.items():
            if key.startswith("_") or key in _WRITTEN_ANEW:
                continue
            is_result = key.startswith("res_") and len(changed.get(key, ())) > 0
            was_read = key != "controller" and not UNUSED.fullmatch(key)
            if (is_result or was_read) and _is_table(saved) and _is_table(written.get(key)):
                written[key] = _with_saved_columns(written[key], saved, is_result)
            elif not (is_result or (was_read and isinstance(self.net.get(key), pd.DataFrame))):
                written[key] = saved
        return json.dumps(document, indent=2)


def _geojson(cell: Any) -> str | None:
    """A cell's GeoJSON, without the extra quotes that `to_excel` adds."""
    if not isinstance(cell, str):
        return None
    return json.loads(cell) if cell.startswith('"') else cell


def _as_time(cell: Any) -> Any:
    """A saved time as ISO text. pandapower writes milliseconds, and would read them back as nanoseconds."""
    return pd.Timestamp(cell, unit="ms").isoformat() if isinstance(cell, int) else cell


def _is_table(node: Any) -> bool:
    return isinstance(node, dict) and node.get("_class") == "DataFrame" and node.get("orient") == "split"


def _with_saved_columns(node: Node, saved_node: Node, is_result: bool) -> Node:
    """The table with its saved objects and types, such as dates. A result that no power flow gives is empty."""
    table, saved = json.loads(node["_object"]), json.loads(saved_node["_object"])
    types = dict(node.get("dtype", {}))
    rows = dict(zip(table["index"], table["data"], strict=True))
    for n, column in enumerate(saved["columns"]):
        if column not in table["columns"]:
            if is_result:
                table["columns"].append(column)
                types[column] = "float64"
                for row in rows.values():
                    row.append(None)
            continue
        place, kind = table["columns"].index(column), saved_node.get("dtype", {}).get(column, "object")
        own = [(rows[index], row[n]) for index, row in zip(saved["index"], saved["data"], strict=True) if index in rows]
        is_plain = PLAIN_TYPE.fullmatch(kind) is not None
        for row, cell in () if is_result else own:
            if isinstance(cell, dict | list) or not is_plain:
                row[place] = _as_time(cell) if kind.startswith("datetime64[ns") else cell
        if len(own) < len(rows) and kind in _WITH_GAPS and any(row[place] is None for row in rows.values()):
            kind = _WITH_GAPS[kind]
        takes_gaps = not re.match(r"u?int|bool$", kind)
        is_unchanged = not is_plain or all(row[place] == cell for row, cell in own)
        if is_unchanged and (takes_gaps or len(own) == len(rows)):
            types[column] = kind
    names = {key: saved_node[key] for key in ("index_name", "column_name") if key in saved_node}
    return node | names | {"_object": json.dumps(table)} | ({"dtype": types} if types else {})
