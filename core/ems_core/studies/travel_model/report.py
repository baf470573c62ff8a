"""A fitted travel model in words, figures and tables."""

from math import isfinite
from typing import Any

import numpy as np

from ems_core.base.arrays import Ints
from ems_core.base.words import listed
from ems_core.history.rides.choices import METHODS
from ems_core.history.rides.doubts import explains_little, poorly_determined
from ems_core.history.rides.fits import Fits, Tested
from ems_core.history.rides.reasons import reason_words
from ems_core.history.rides.rides import Rides
from ems_core.results.parts import Cell, Figure, Table
from ems_core.results.tabulate import column, table_of
from ems_core.studies.travel_model import advice
from ems_core.travel.fit.curves import NAMES

_LISTED = 500
_PARAMETERS = (
    "Acceleration (km/h per min)",
    "Cruising speed (km/h)",
    "Variation at the ends (b0)",
    "Variation along the way (b1)",
    "Variation between trips (b2)",
    "Degrees of freedom",
)


def summary_of(fits: Fits) -> str:
    km, chosen = np.median(fits.km, keepdims=True), fits.chosen
    usual, slow = (chosen.fit.quantile(km, share)[0] for share in (0.5, 0.9))
    how = "by road" if fits.distance == "driven" else "in a straight line"
    said = (
        f"A typical urgent ride, {km[0]:.1f} km {how}, takes {usual:.1f} min, and 1 in 10 of that "
        f"length takes over {slow:.1f} min."
    )
    doubts = []
    if explains_little(fits):
        doubts.append("distance explains little of these rides")
    if poor := [advice.LABELS[name] for name in poorly_determined(fits)]:
        doubts.append(f"the {listed(poor)} {'are' if poor[1:] else 'is'} poorly determined")
    return f"{said} Take care: {', and '.join(doubts)}." if doubts else said


def method_notes(fits: Fits, rides: Rides, overran: bool) -> list[str]:
    notes, used = [], int(rides.kept.sum())
    if used > len(fits.km):
        why = ", to keep to the time limit" if fits.thinned else ""
        notes.append(f"The fits use a random {len(fits.km):,} of the {used:,} rides{why}.")
    if fits.hurried:
        notes.append("The time limit left fewer fits for the hold-out R², so it is less certain.")
    if overran:
        notes.append(
            "The run went past its time limit: the whole file is always read, and the models and "
            "their intervals are always completed."
        )
    notes.append(
        "The KS test is made on the rides that were fitted, so its p errs on the kind side."
    )
    return notes


def data_of(fits: Fits, rides: Rides, warnings: list[str]) -> dict[str, Any]:
    return {
        "rides": int(rides.kept.sum()),
        "dropped": rides.dropped,
        "distance": fits.distance,
        "detour": fits.detour,
        "method": fits.method,
        "fits": {method: _fit_data(tested) for method, tested in fits.models.items()},
        "intervals": {name: [ends.low, ends.high] for name, ends in fits.intervals.items()},
        "poorly_determined": poorly_determined(fits),
        "settings": advice.settings_of(fits),
        "warnings": warnings,
    }


def _fit_data(tested: Tested) -> dict[str, Any]:
    values: dict[str, Any] = dict(zip(NAMES, tested.fit.values.tolist(), strict=True))
    if (median := tested.fit.median).form == "points":
        values = {"km": list(median.km), "minutes": list(median.minutes)} | {
            name: values[name] for name in NAMES[2:]
        }
    return values | {"holdout_r2": tested.r2, "ks": tested.ks, "ks_p": tested.p}


def figures_of(fits: Fits, rides: Rides) -> tuple[Figure, ...]:
    figures = [Figure(key="rides", label="Rides used", value=int(rides.kept.sum()), format="count")]
    if fits.method != "spline":
        figures.append(_speed(fits, "cruising_kmh", "Cruising speed (km/h)"))
        figures.append(_speed(fits, "acceleration", "Acceleration (km/h per min)"))
    label = "Explained by distance (hold-out R²)"
    return (*figures, Figure(key="holdout_r2", label=label, value=fits.chosen.r2))


def _speed(fits: Fits, key: str, label: str) -> Figure:
    """`key` is also the parameter's name in the fit."""
    low, high = fits.intervals[key].low, fits.intervals[key].high
    return Figure(
        key=key,
        label=f"{label}, poorly determined" if key in poorly_determined(fits) else label,
        value=getattr(fits.chosen.fit.median, key),
        format="rate",
        interval=(low, high) if low and high and fits.method == "likelihood" else None,
    )


def tables_of(fits: Fits, rides: Rides) -> tuple[Table, ...]:
    used = np.flatnonzero(rides.kept)[: 10 * _LISTED]
    tables = [_compared(fits), _parameters(fits), _outcomes(rides)]
    tables.append(_listed("rides_used", "Rides used", rides, used))
    if aside := [np.flatnonzero(rides.reasons == reason)[:_LISTED] for reason in rides.dropped]:
        tables.append(_listed("rides_set_aside", "Rides set aside", rides, np.concatenate(aside)))
    return tuple(tables)


def _compared(fits: Fits) -> Table:
    columns = [
        column("method", "Model"),
        column("holdout_r2", "Hold-out R²", "number"),
        column("ks", "KS gap", "share"),
        column("ks_p", "KS p", "number"),
    ]
    rows = [(METHODS[method], one.r2, one.ks, one.p) for method, one in fits.models.items()]
    return table_of("fits", "The fits compared", columns, rows)


def _outcomes(rides: Rides) -> Table:
    counts = {"": int(rides.kept.sum())} | rides.dropped
    columns = [column("outcome", "Outcome"), column("rides", "Rides", "count")]
    rows = [(_outcome(reason), count) for reason, count in counts.items()]
    return table_of("rides_by_outcome", "Rides found", columns, rows)


def _outcome(reason: str) -> str:
    return reason_words(reason).capitalize() or "Used"


def _parameters(fits: Fits) -> Table:
    def text(value: float | None) -> str:
        return "no limit" if value is None else f"{float(f'{value:.3g}') if value > 1e-5 else 0:g}"

    one, two = fits.models["likelihood"].fit.values, fits.models["least-squares"].fit.values
    rows: list[tuple[Cell, ...]] = []
    for at, name in enumerate(NAMES):
        ends = fits.intervals[name]
        poor = name in poorly_determined(fits) if at < 2 else ends.is_wide(4)
        span = f"{text(ends.low)} to {text(ends.high)}"
        rows.append(
            (_PARAMETERS[at], text(one[at]), span, text(two[at]), "Poorly" if poor else "Well")
        )
    columns = [
        column("parameter", "Parameter"),
        column("likelihood", "Likelihood"),
        column("interval", "95% interval"),
        column("least_squares", "Least squares"),
        column("determined", "Determined"),
    ]
    return table_of("parameters", "Parameters", columns, rows)


def _listed(key: str, title: str, rides: Rides, chosen: Ints) -> Table:
    columns = [
        column("row", "Row"),
        column("vehicle", "Vehicle"),
        column("left_at", "Left at"),
        column("drive_minutes", "Time", "minutes"),
        column("straight_km", "Straight km", "number"),
        column("driven_km", "Driven km", "number"),
        column("outcome", "Outcome"),
    ]
    driven = rides.straight_km * np.nan if rides.driven_km is None else rides.driven_km
    rows: list[tuple[Cell, ...]] = []
    for at in chosen:
        start = rides.starts[at]
        when = str(np.datetime64(round(start), "s")).replace("T", " ") if isfinite(start) else None
        sizes = (rides.minutes[at], rides.straight_km[at], driven[at])
        known = (round(float(size), 3) if isfinite(size) else None for size in sizes)
        outcome = _outcome(rides.reasons[at])
        rows.append((str(rides.rows[at]), rides.vehicles[at], when, *known, outcome))
    if len(chosen) < (rides.kept == rides.kept[chosen[0]]).sum():
        title += " (the first of each outcome)"
    return table_of(key, title, columns, rows, detail=True)
