"""The charts and tables of a fitted travel model."""

from math import isfinite

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.words import Format
from ems_core.history.rides.choices import METHODS
from ems_core.history.rides.fits import Fits
from ems_core.history.rides.rides import Rides
from ems_core.results.parts import Cell, Chart, Series, Table
from ems_core.results.tabulate import table_of
from ems_core.studies.travel_model.advice import poorly_determined
from ems_core.travel.fit.curves import NAMES
from ems_core.travel.fit.quality import qq_points

_DOTS, _LISTED = 600, 500
_PARAMETERS = (
    "Acceleration (km/h per min)",
    "Cruising speed (km/h)",
    "Variation at the ends (b0)",
    "Variation along the way (b1)",
    "Variation between trips (b2)",
    "Degrees of freedom",
)


def _series(label: str, x: Floats, y: Floats, line: bool = False) -> Series:
    return Series(label=label, x=x.round(3).tolist(), y=y.round(3).tolist(), line=line)


def charts_of(fits: Fits) -> list[Chart]:
    km, minutes, fit = fits.km, fits.minutes, fits.chosen.fit
    # The few furthest and slowest rides would squeeze the rest into a corner.
    far, slow = (np.quantile(values, 0.99, method="higher") for values in (km, minutes))
    shown = np.flatnonzero((km <= far) & (minutes <= slow))
    shown = shown[:: 1 + len(shown) // _DOTS]
    dots = _series(f"Rides ({len(shown):,} of {len(km):,})", km[shown], minutes[shown])
    grid = np.linspace(np.sqrt(km.min()), np.sqrt(far), 60) ** 2
    across = f"Distance {'driven' if fits.distance == 'driven' else 'in a straight line'} (km)"
    axes = {"kind": "points", "x_label": across, "y_label": "Driving time (min)"}
    curves = [
        _series(METHODS[m], grid, t.fit.quantile(grid, 0.5), True) for m, t in fits.models.items()
    ]
    shares = {"Half are quicker": 0.5, "9 in 10 are quicker": 0.9, "1 in 10 is quicker": 0.1}
    band = [_series(words, grid, fit.quantile(grid, s), True) for words, s in shares.items()]
    expected, found = qq_points(fit, km, minutes)
    ends = expected[[0, -1]]
    return [
        Chart.parse({"title": "The three fits over the rides", "series": [dots, *curves], **axes}),
        Chart.parse({"title": "The chosen model's spread", "series": [dots, *band], **axes}),
        Chart(
            title="Does the spread fit? (QQ plot)",
            kind="points",
            x_label="Expected deviation from the median (Student's t)",
            y_label="Deviation of the rides",
            series=(_series("Rides", expected, found), _series("A perfect fit", ends, ends, True)),
        ),
    ]


def tables_of(fits: Fits, rides: Rides) -> list[Table]:
    counts: list[tuple[Cell, ...]] = [("Used", int(rides.kept.sum()))]
    counts += [(reason.capitalize(), count) for reason, count in rides.dropped.items()]
    aside = [np.flatnonzero(rides.reasons == reason)[:_LISTED] for reason in rides.dropped]
    return [
        table_of(
            "The fits compared",
            {"Model": "text", "Hold-out R²": "number", "KS gap": "share", "KS p": "number"},
            [(METHODS[method], t.r2, t.ks, t.p) for method, t in fits.models.items()],
        ),
        _parameters(fits),
        table_of("Rides found", {"Outcome": "text", "Rides": "count"}, counts),
        _listed("Rides used", rides, np.flatnonzero(rides.kept)[: 10 * _LISTED]),
        *([_listed("Rides set aside", rides, np.concatenate(aside))] if aside else []),
    ]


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
    heads = ("Parameter", "Likelihood", "95% interval", "Least squares", "Determined")
    return table_of("Parameters", dict.fromkeys(heads, "text"), rows)


def _listed(title: str, rides: Rides, chosen: Ints) -> Table:
    columns: dict[str, Format] = {"Row": "text", "Vehicle": "text", "Left at": "text"}
    columns |= {
        "Time": "minutes",
        "Straight km": "number",
        "Driven km": "number",
        "Outcome": "text",
    }
    driven = rides.straight_km * np.nan if rides.driven_km is None else rides.driven_km
    rows: list[tuple[Cell, ...]] = []
    for at in chosen:
        start = rides.starts[at]
        when = str(np.datetime64(round(start), "s")).replace("T", " ") if isfinite(start) else None
        sizes = (rides.minutes[at], rides.straight_km[at], driven[at])
        known = (round(float(size), 3) if isfinite(size) else None for size in sizes)
        outcome = rides.reasons[at].capitalize() or "Used"
        rows.append((str(rides.rows[at]), rides.vehicles[at], when, *known, outcome))
    cut = len(chosen) < (rides.kept == rides.kept[chosen[0]]).sum()
    return table_of(
        f"{title} (the first of each outcome)" if cut else title, columns, rows, detail=True
    )
