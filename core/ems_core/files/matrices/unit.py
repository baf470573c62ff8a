"""Checks the time unit of a matrix against the speed that it implies."""

from dataclasses import replace

import numpy as np

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import counted
from ems_core.files.matrices.file import Times
from ems_core.scenario import Scenario
from ems_core.travel.layout import coordinates
from ems_core.travel.plane import plane_around

# Straight-line km/h. The range is narrower than a factor 60, so at most one unit fits it.
_SLOWEST, _FASTEST = 6.0, 160.0
_DAY_MINUTES = 24 * 60
_REMEDY = 'Give the right unit: unit = "seconds", "minutes" or "hours" under [travel].'


def with_checked_unit(scenario: Scenario, times: Times, notes: list[str]) -> Scenario:
    speed, label = implied_speed(scenario), times.label
    unit, basis = times.unit or "minutes", times.basis if times.unit else "which is assumed"
    if speed is None:
        nearest = scenario.matrices[0].minutes
        typical = float(np.median(np.where(nearest > 0, nearest, np.inf).min(axis=0)))
        if times.unit is None and 45 < typical < np.inf:
            raise InputError(
                say(
                    "{label} does not state its time unit, and in minutes a typical {zone} would "
                    "be {typical:,.0f} min from the nearest place. {remedy}",
                    label=label,
                    typical=typical,
                    remedy=_REMEDY,
                )
            )
        notes.append(f"{label}: times are in {unit}, {basis}; no coordinates to check that by.")
        return scenario
    if times.program == "QNEAT3" and speed < 4:  # metres taken for seconds give 3.6 at most
        raise InputError(
            f"{label}: read in {unit}, the costs imply {speed:.1f} km/h, so they are probably "
            'metres. Run QNEAT3 again with "Fastest Path" as the optimization criterion.'
        )
    if times.unit is None and _SLOWEST <= speed * 60 <= _FASTEST:
        matrices = [replace(matrix, minutes=matrix.minutes / 60) for matrix in scenario.matrices]
        scenario = scenario.changed(matrices=matrices)
        unit, basis = "seconds", f"which is assumed, as minutes would mean {speed:.1f} km/h"
        speed *= 60
    elif any(_SLOWEST <= speed * factor <= _FASTEST for factor in (60, 1 / 60, 3600, 1 / 3600)):
        remedy = _REMEDY
        if "mm:ss" in basis:
            remedy = "A spreadsheet takes 4:30 for hours and minutes: write 0:04:30, or 4.5."
        # A stated unit is overruled only where no vehicle could drive so.
        if speed < 2.7 or speed > 360:
            raise InputError(
                f"{label}: read in {unit} ({basis}), the times imply {speed:,.1f} km/h in a "
                f"straight line. {remedy} If the unit is right, check the coordinates."
            )
    doubt = (
        "" if _SLOWEST <= speed <= _FASTEST else " That is unlikely: check unit and coordinates."
    )
    notes.append(
        f"{label}: times are in {unit}, {basis}. They imply {speed:,.{0 if speed > 5 else 2}f} "
        f"km/h in a straight line.{doubt}"
    )
    return scenario


def implied_speed(scenario: Scenario) -> float | None:
    """The median straight-line km/h over a sample of the first matrix."""
    matrix = scenario.matrices[0]
    zones = {zone.id: zone for zone in scenario.zones}
    starts = {
        place.id: zones.get(getattr(place, "zone", ""), place) if place.x is None else place
        for place in getattr(scenario, matrix.origin_kind)
    }
    rows, columns = (slice(None, None, 1 + size // 300) for size in matrix.minutes.shape)
    start = coordinates(tuple(starts[id] for id in matrix.origins[rows]))
    end = coordinates(tuple(zones[id] for id in matrix.destinations[columns]))
    plane = plane_around(end, scenario.settings.crs)
    km = np.linalg.norm(plane.to_km(start)[:, None] - plane.to_km(end), axis=2)
    minutes = matrix.minutes[rows, columns]
    usable = (km > 0) & (minutes > 1e-9) & np.isfinite(minutes)
    return float(np.median(60 * km[usable] / minutes[usable])) if usable.any() else None


def without_placeholders(scenario: Scenario, times: Times, notes: list[str]) -> Scenario:
    """Routers write 99999 or the like where there is no route. No real drive takes a day."""
    matrices, count = [], 0
    for matrix in scenario.matrices:
        endless = np.isfinite(matrix.minutes) & (matrix.minutes > _DAY_MINUTES)
        if endless.any():
            count += int(endless.sum())
            matrix = replace(matrix, minutes=np.where(endless, np.inf, matrix.minutes))
        matrices.append(matrix)
    if count:
        notes.append(f"{times.label}: {counted(count, 'time')} of over a day read as unreachable.")
    return scenario.changed(matrices=matrices)
