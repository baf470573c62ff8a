"""The export headings of a result that was stored without any, where they are not its labels."""

import re
from collections.abc import Mapping
from typing import Any

Stored = dict[str, Any]

_LATE, _P90 = "Calls reached late", "90% reached within"
_MAJOR = {
    _LATE: "Reached late",
    "Move-ups per major incident": "Move-ups a major incident",
    "Calls where move-ups matter (decisive calls)": "Decisive calls",
}
_RANKED = {"Slowest zone, est.": "Slowest zone (est.)"}
_BY_UNIT = {f"{what} per day": f"{what} a day" for what in ("Calls", "Move-ups", "Km")}

# By study, and then by label: for tables, columns and charts; for layers; for figures.
_HEADINGS = {
    "add-unit": _RANKED,
    "cards": {
        "Move-ups": "Moves",
        "Same move-ups": "Same moves",
        "Within target": "Calls in time",
        "Within target before": "In time before",
        "Within target after": "In time after",
    },
    "check": {"Reaches within target": "Reaches in time"},
    "close-station": _RANKED,
    "compare": {
        "Inequality between zones (Gini)": "Gini of zones",
        "Inequality of workload (Gini)": "Gini of workload",
        "Smooth lateness (Usanov)": "Usanov's penalty",
        "Smooth lateness (Rahou)": "Rahou's penalty",
    },
    "dispatch": {
        _LATE: "Late",
        _P90: "90% within",
    },
    "history": {_LATE: "Reached late", _P90: "90% within"},
    "how-many": {_LATE: "Late"},
    "major-incidents": _MAJOR,
    "move-up": {"Move-ups": "Moves"},
    "new-station": _RANKED,
    "risk-map": _MAJOR,
    "shared-routes": {"Chance of being late": "Late"},
}
_LAYERS = {
    "dispatch": {
        "Zones whose card passes over the closest": "The card starts with another than the closest"
    },
    "history": {_LATE: "Reached late"},
    "move-up": {
        "Response with move-ups": "Response with moves",
        "Response without move-ups": "Response without moves",
        "Time saved by the move-ups": "Time saved by the moves",
    },
    "queue": {_LATE: "Late"},
    "risk-map": _MAJOR,
}
_FIGURES = {
    "back-test": {"Median response": "Median", _P90: "90th percentile"},
    "cards": {
        "Within target, without move-ups": "Calls in time, no moves",
        "Within target, with move-ups": "Calls in time, after moves",
        "Card has the same move-ups": "Card has the same moves",
    },
    "dispatch": {
        _LATE: "Late in the simulator",
        "Mean response": "Mean response in the simulator",
        "Late in the planning model": "Late in the model",
    },
    "history": {_LATE: "Reached late"},
    "how-many": {_LATE: "Late with this rule"},
    "major-incidents": _MAJOR
    | {"Fall in late calls, where move-ups matter": "Fall in late calls, decisive ones"},
    "move-up": {
        "Within target, without move-ups": "Within target, without moves",
        "Within target, with move-ups": "Within target, with moves",
        "Mean response, with move-ups": "Mean response, with moves",
    },
    "queue": {"Units busy": "Time busy"},
    "risk-map": _MAJOR,
}
_CURVE = "Efficiency against equity"


def add_headings(result: Stored) -> None:
    study = result["study"]
    names = _HEADINGS.get(study, {})
    for figure in result["figures"]:
        figure["heading"] = _heading(_FIGURES.get(study, {}), figure["label"])
    for layer in result["layers"]:
        layer["heading"] = _heading(_LAYERS.get(study, {}), layer["title"])
    for table in result["tables"]:
        _add_to_table(table, _BY_UNIT if table["title"] == "By unit" else names)
    for chart in result["charts"]:
        _add_to_chart(chart, names)
    for cards in result["card_sets"]:
        for column in cards["columns"]:
            column["heading"] = _heading(names, column["label"])


def _heading(names: Mapping[str, str], label: str) -> str:
    """For the whole label, or for its start if a qualifier follows; "" if there is none."""
    start = re.split("[,:]| during ", label)[0]
    if label in names:
        return names[label]
    return names[start] + label[len(start) :] if start in names else ""


def _add_to_table(table: Stored, names: Mapping[str, str]) -> None:
    columns = table["columns"]
    if table["title"].startswith(_CURVE):
        table["heading"] = f"{_CURVE} (estimated)"
        for column in columns:
            column["heading"] = column["label"].removesuffix(", est.")
        return
    table["heading"] = _heading(names, table["title"])
    for column in columns:
        column["heading"] = _heading(names, column["label"])
    if columns and columns[0]["label"] == "Measure":
        measures = [str(row[0]) for row in table["rows"]]
        table["row_headings"] = [_heading(names, label) or label for label in measures]


def _add_to_chart(chart: Stored, names: Mapping[str, str]) -> None:
    chart["heading"] = _heading(names, chart["title"])
    chart["x_heading"] = _heading(names, chart["x_label"])
    chart["y_heading"] = _heading(names, chart["y_label"])
    if chart["title"] == _CURVE:
        chart["x_heading"] = chart["x_label"].replace(", simulated", ", estimated")
        chart["y_heading"] = chart["y_label"].removesuffix(", estimated")
    for series in chart["series"]:
        series["heading"] = _heading(names, series["label"])
