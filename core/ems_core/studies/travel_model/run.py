"""How long do our drives take?"""

from typing import Any

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.base.words import listed
from ems_core.history.rides.fits import Fits, Tested, fit_rides
from ems_core.history.rides.read import read_rides
from ems_core.results.parts import Figure
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.study import provenance
from ems_core.studies.travel_model import advice
from ems_core.studies.travel_model.parameters import TravelModelParameters
from ems_core.studies.travel_model.pictures import charts_of, tables_of
from ems_core.travel.fit.curves import NAMES


def run(scenario: Scenario | None, parameters: TravelModelParameters, progress: Progress) -> Result:
    deadline = Deadline(left_of(parameters.time_limit or NO_LIMIT))
    rides = read_rides(parameters, scenario, progress.part(0, 0.5), deadline.seconds_left)
    fitting = deadline.part(1, progress.part(0.5, 1, "Fitting and testing the models"))
    fits = fit_rides(rides, parameters, fitting)
    warnings, used = advice.warnings_of(fits, scenario), int(rides.kept.sum())
    proposals, notes = advice.proposals_of(fits, rides.label, scenario)
    if rides.driven_km is None and parameters.clock_start != "en-route":
        warnings.append("These times include turnout. Set the pre-travel time lower to match.")
    if used > len(fits.km):
        why = ", to keep to the time limit" * fits.thinned
        notes.append(f"The fits use a random {len(fits.km):,} of the {used:,} rides{why}.")
    if fits.hurried:
        notes.append("The time limit left fewer fits for the hold-out R², so it is less certain.")
    if deadline.over:
        notes.append(
            "The run went past its time limit: the whole file is always read, and the models and "
            "their intervals are always completed."
        )
    notes.append(
        "The KS test is made on the rides that were fitted, so its p errs on the kind side."
    )
    return Result(
        study="travel-model",
        title="Travel-time model",
        summary=_summary(fits),
        data={
            "rides": used,
            "dropped": rides.dropped,
            "distance": fits.distance,
            "detour": fits.detour,
            "method": fits.method,
            "fits": {method: _data(tested) for method, tested in fits.models.items()},
            "intervals": {name: [ends.low, ends.high] for name, ends in fits.intervals.items()},
            "poorly_determined": list(advice.poorly_determined(fits)),
            "settings": advice.settings_of(fits),
            "warnings": warnings,
        },
        provenance=provenance(scenario, parameters),
        figures=(
            Figure(label="Rides used", value=used, format="count"),
            *_speeds(fits),
            Figure(label="Explained by distance (hold-out R²)", value=fits.chosen.r2),
        ),
        tables=tuple(tables_of(fits, rides)),
        charts=tuple(charts_of(fits)),
        proposals=tuple(proposals),
        notes=(*warnings, *notes, *rides.notes),
    )


def _summary(fits: Fits) -> str:
    km, chosen = np.median(fits.km, keepdims=True), fits.chosen
    usual, slow = (chosen.fit.quantile(km, share)[0] for share in (0.5, 0.9))
    how = "by road" if fits.distance == "driven" else "in a straight line"
    said = (
        f"A typical urgent ride, {km[0]:.1f} km {how}, takes {usual:.1f} min, and 1 in 10 of that "
        f"length takes over {slow:.1f} min."
    )
    doubts = []
    if chosen.r2 is not None and chosen.r2 < advice.WEAK_R2:
        doubts.append("distance explains little of these rides")
    if poor := [advice.LABELS[name] for name in advice.poorly_determined(fits)]:
        doubts.append(f"the {listed(poor)} {'are' if poor[1:] else 'is'} poorly determined")
    return f"{said} Take care: {', and '.join(doubts)}." if doubts else said


def _speeds(fits: Fits) -> list[Figure]:
    if fits.method == "spline":
        return []
    labels = {
        "cruising_kmh": "Cruising speed (km/h)",
        "acceleration": "Acceleration (km/h per min)",
    }
    figures = []
    for name, label in labels.items():
        low, high = fits.intervals[name].low, fits.intervals[name].high
        figures.append(
            Figure(
                label=label + ", poorly determined" * (name in advice.poorly_determined(fits)),
                value=getattr(fits.chosen.fit.median, name),
                format="rate",
                interval=(low, high) if low and high and fits.method == "likelihood" else None,
            )
        )
    return figures


def _data(tested: Tested) -> dict[str, Any]:
    values: dict[str, Any] = dict(zip(NAMES, tested.fit.values.tolist(), strict=True))
    if (median := tested.fit.median).form == "points":
        values = {"km": list(median.km), "minutes": list(median.minutes)} | {
            name: values[name] for name in NAMES[2:]
        }
    return values | {"holdout_r2": tested.r2, "ks": tested.ks, "ks_p": tested.p}
