"""Files that programs read keep the headings of release 0.1.0, however the window words them."""

import re
from collections.abc import Callable, Mapping
from functools import partial

from ems_core.results.result import CardSet, Chart, Result, Table

Rename = Callable[[str], str]
_LATE, _P90 = "Calls reached late", "90% reached within"
_MAJOR = {
    _LATE: "Reached late",
    "Move-ups per major incident": "Move-ups a major incident",
    "Calls where move-ups matter (decisive calls)": "Decisive calls",
}
_RANKED = {"Slowest zone, est.": "Slowest zone (est.)"}
_BY_UNIT = {f"{what} per day": f"{what} a day" for what in ("Calls", "Move-ups", "Km")}

# By study: the released name of each sheet and column that is now worded otherwise.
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


def with_released_names(result: Result) -> Result:
    if result.provenance.service == "maintenance":
        return result
    heading = partial(_renamed, _HEADINGS.get(result.study, {}))
    figure = partial(_renamed, _FIGURES.get(result.study, {}))
    layer = partial(_renamed, _LAYERS.get(result.study, {}))
    return result.model_copy(
        update={
            "figures": tuple(one.changed(label=figure(one.label)) for one in result.figures),
            "tables": tuple(_table(table, heading) for table in result.tables),
            "charts": tuple(_chart(chart, heading) for chart in result.charts),
            "card_sets": tuple(_cards(cards, heading) for cards in result.card_sets),
            "layers": tuple(
                one.model_copy(update={"title": layer(one.title)}) for one in result.layers
            ),
        }
    )


def _renamed(names: Mapping[str, str], label: str) -> str:
    """The whole label, or its start if a qualifier follows."""
    start = re.split("[,:]| during ", label)[0]
    return names.get(label) or names.get(start, start) + label[len(start) :]


def _table(table: Table, name: Rename) -> Table:
    if table.title.startswith(_CURVE):
        return _curve_table(table)
    if table.title == "By unit":
        name = partial(_renamed, _BY_UNIT)
    columns = tuple(column.changed(label=name(column.label)) for column in table.columns)
    rows = table.rows
    if columns and columns[0].label == "Measure":
        rows = tuple((name(str(row[0])), *row[1:]) for row in rows)
    return table.model_copy(update={"title": name(table.title), "columns": columns, "rows": rows})


def _curve_table(table: Table) -> Table:
    columns = tuple(one.changed(label=one.label.removesuffix(", est.")) for one in table.columns)
    return table.model_copy(update={"title": f"{_CURVE} (estimated)", "columns": columns})


def _chart(chart: Chart, name: Rename) -> Chart:
    across, up = name(chart.x_label), name(chart.y_label)
    if chart.title == _CURVE:
        across, up = across.replace(", simulated", ", estimated"), up.removesuffix(", estimated")
    series = tuple(one.model_copy(update={"label": name(one.label)}) for one in chart.series)
    named = {"title": name(chart.title), "x_label": across, "y_label": up, "series": series}
    return chart.model_copy(update=named)


def _cards(cards: CardSet, name: Rename) -> CardSet:
    columns = tuple(column.changed(label=name(column.label)) for column in cards.columns)
    return cards.model_copy(update={"columns": columns})
