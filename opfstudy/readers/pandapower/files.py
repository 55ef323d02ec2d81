"""pandapower's JSON and Excel files as plain tables.

Its own readers import the modules and call the classes that a file names. These take only the data, and hand that to
pandapower to bring up to date.
"""

import io
import json
import re
from typing import Any

import pandas as pd
from pandapower import convert_format, create_empty_network
from pandapower.io_utils import from_dict_of_dfs

from opfstudy.readers.pandapower.taps import CURVES, curve_data, fix_impedances_at_taps

PLAIN_TYPE = re.compile(r"(u?int|float)(8|16|32|64)|bool(ean)?|object|string", re.IGNORECASE)
OBJECTS = ("object", "recycle", "q_max_characteristic", "q_min_characteristic", "geo")
UNUSED = re.compile(
    r"_.*|res_.*|.*_geodata|.*_std_types|.*_profiles|std_types|.*characteristic(_spline)?|output_writer"
)


def from_json(text: str, with_geodata: bool = False) -> Any:
    data = _plain(json.loads(text))
    if isinstance(data, str):  # version 2.0 wrote the net as one string
        data = _plain(json.loads(data))
    if not isinstance(data, dict) or "bus" not in data:
        raise ValueError("is not a pandapower net, as `pandapower.to_json` writes it")
    net = create_empty_network()
    data |= data.pop("parameters", {}).get("parameter", {})  # version 1
    for key, value in data.items():
        tabular = isinstance(net.get(key), pd.DataFrame) or key.endswith("_cost")
        if not UNUSED.fullmatch(key) or (with_geodata and key.endswith("_geodata") and value is not None):
            net[key] = _indexed(pd.DataFrame(value)) if tabular and isinstance(value, dict) else value
    net["version"] = data.get("version", 1.0)
    net["format_version"] = data.get("format_version", str(net["version"]))
    return _up_to_date(net, data.get("characteristic"))


def from_excel(raw: bytes) -> Any:
    sheets = pd.read_excel(io.BytesIO(raw), sheet_name=None, index_col=0, engine="openpyxl")
    if not {"bus", "parameters"} <= sheets.keys():
        raise ValueError("is not a pandapower net, as `pandapower.to_excel` writes it")
    tables = {
        name: table.drop(columns=list(OBJECTS), errors="ignore")
        for name, table in sheets.items()
        if not UNUSED.fullmatch(name)
    }
    if "parameter" in tables["parameters"]:  # version 1 has them down the sheet
        tables["parameters"] = tables["parameters"].T.reset_index(drop=True)
    if "dtypes" in tables:
        dtypes = tables["dtypes"]
        is_plain = dtypes.dtype.astype(str).str.fullmatch(PLAIN_TYPE) & ~dtypes.column.isin(OBJECTS)
        tables["dtypes"] = dtypes[is_plain]
    if "pwl_cost" in tables:
        points = tables["pwl_cost"].points.astype(str).str.replace(r"np\.\w+\(([^()]*)\)", r"\1", regex=True)
        tables["pwl_cost"]["points"] = points.str.translate(str.maketrans("()", "[]")).map(json.loads)
    net = from_dict_of_dfs(tables)
    if "format_version" not in tables["parameters"]:
        net["format_version"] = str(net["version"])
    net["profiles"] = {name.removesuffix("_profiles"): sheets[name] for name in sheets if name.endswith("_profiles")}
    curves = sheets.get("characteristic")
    if curves is not None and "object" in curves:
        curves["object"] = [_plain(json.loads(text)) for text in curves["object"]]
    return _up_to_date(net, curves)


def _up_to_date(net: Any, curves: pd.DataFrame | None) -> Any:
    fix_impedances_at_taps(net, curves)
    controllers = pd.DataFrame(net["controller"])
    net["controller"] = controllers.iloc[:0]
    convert_format(net, drop_invalid_geodata=True)
    working = controllers[controllers.in_service.ne(False)] if "in_service" in controllers else controllers
    net["controller"] = pd.DataFrame(index=range(len(working)))  # only counted, for a warning
    if not isinstance(net.get("user_pf_options"), dict):
        net["user_pf_options"] = {}
    return net


def _plain(node: Any) -> Any:
    """Tables, containers, numbers and the points of curves. Any other object becomes nothing."""
    if isinstance(node, list):
        return [_plain(item) if isinstance(item, list | dict) else item for item in node]
    if not isinstance(node, dict):
        return node
    if "_class" not in node:
        return {key: _plain(value) for key, value in node.items() if not key.startswith(("res_", "_empty_res_"))}
    kind, inner = str(node["_class"]), node.get("_object")
    if kind in CURVES:
        return _plain(curve_data(kind, inner))
    if kind == "DataFrame":
        has_multiindex = node.get("is_multiindex") or node.get("is_multicolumn")
        return None if has_multiindex else _table(node)
    is_scalar = PLAIN_TYPE.fullmatch(kind.rstrip("_")) is not None
    if is_scalar and isinstance(inner, str):
        if kind.startswith("bool"):
            return inner.lower() == "true"
        return float(inner)
    if is_scalar or kind in ("pandapowerNet", "tuple", "array", "ndarray"):
        return _plain(inner)
    return None


def _table(node: dict[str, Any]) -> pd.DataFrame:
    written = json.loads(node["_object"])
    if node.get("orient") == "split":
        table = pd.DataFrame(_plain(written["data"]), index=written["index"], columns=written["columns"])
    else:
        table = pd.DataFrame(_plain(written))
    table = _indexed(table)
    for column, kind in (node.get("dtype") or {}).items():
        if column not in table or not PLAIN_TYPE.fullmatch(kind):
            continue
        if kind.startswith("float") or table[column].notna().all():
            table[column] = table[column].astype(kind)
    return table


def _indexed(table: pd.DataFrame) -> pd.DataFrame:
    """The table with an index of integers where it can have one. JSON saves the index as text."""
    numbered = all(re.fullmatch(r"-?\d+", str(name)) for name in table.index)
    return table.set_axis(table.index.astype("int64")) if numbered else table
