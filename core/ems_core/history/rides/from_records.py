"""Rides from call records: from the unit's station to the incident, until it is on scene."""

import numpy as np

from ems_core.base.arrays import Flags, Ints
from ems_core.base.errors import InputError
from ems_core.base.vocabulary import say
from ems_core.base.words import listed
from ems_core.history.call_signs import (
    Numbered,
    believable,
    number_in,
    stations_by_name,
    stations_by_number,
)
from ems_core.history.model import Records, Rows
from ems_core.history.rides.reasons import NO_ARRIVAL, NO_PLACE, NO_START, NO_STATION, UNRESTED
from ems_core.history.rides.rides import Rides
from ems_core.scenario import Scenario
from ems_core.scenario.needs import type_key
from ems_core.travel.layout import coordinates, layout_of

_HOME_AFTER_SECONDS = 15 * 60


def recorded_rides(records: Records, scenario: Scenario, start: str = "en_route") -> Rides:
    rows, layout = records.rows, layout_of(scenario)
    places = layout.plane.to_km(np.c_[rows.x, rows.y])
    if records.crs != scenario.settings.crs:
        places[:] = np.nan
    by_zone = np.isnan(places[:, 0]) & (rows.zone >= 0)
    places[by_zone] = layout.zones[rows.zone[by_zone]]
    if layout.schematic or np.isnan(coordinates(scenario.stations)).all() & np.isnan(places).all():
        raise InputError(say("Rides need distances. Give the {stations} and {zones} coordinates."))
    stations, notes = _stations(rows, places, scenario), list(records.notes)
    km = np.where(stations >= 0, np.hypot(*(places - layout.stations[stations]).T), np.nan)
    starts, units = getattr(rows, start), rows.unit.texts()
    minutes = (rows.on_scene - starts) / 60
    if unknown := sorted(set(units[stations < 0]) - {""}):
        notes.append(
            say(
                "No {station} is known for {names}. Add them to the {fleet}.", names=listed(unknown)
            )
        )
    if by_zone.any():
        notes.append(
            say(
                "{count:,} rows without coordinates are at their {zone's centre|machine}.",
                count=by_zone.sum(),
            )
        )
    notes.append(
        say(
            "{Call} records do not say where {a_unit} set out. Each is taken to leave from "
            "{its|their} {station}: the one in the records, else in the {fleet}, else the one "
            "{with its call sign's number|whose number is in their name}. Filter on the urgent "
            "priorities, and on {units} that wait at {stations}."
        )
    )
    reasons = np.full(len(rows), "", object)
    dates = starts if records.dated else starts * np.nan
    return Rides(
        records.label, rows.line, units, dates, minutes, km, None, reasons, tuple(notes)
    ).without(
        {
            NO_ARRIVAL: np.isnan(rows.on_scene),
            NO_START: np.isnan(starts),
            NO_STATION: stations < 0,
            NO_PLACE: np.isnan(km),
            UNRESTED: ~_rested(rows),
        }
    )


def _rested(rows: Rows) -> Flags:
    sent = np.fmax(rows.dispatched, rows.received)
    order = np.lexsort((sent, rows.unit.codes))
    units, free = rows.unit.codes[order], np.fmax(rows.available, rows.on_scene)[order]
    soon = sent[order[1:]] - free[:-1] < _HOME_AFTER_SECONDS
    rested = np.ones(len(rows), bool)
    rested[order[1:]] = ~(soon & (np.diff(units) == 0) & (units[1:] > 0))
    return rested


def _stations(rows: Rows, places: np.ndarray, scenario: Scenario) -> Ints:
    every = range(len(scenario.stations))
    named = stations_by_name(scenario, every)
    points, units = layout_of(scenario).stations, rows.unit.names
    order = np.argsort(rows.unit.codes, kind="stable")
    near = []
    for own in np.split(
        places[order], np.bincount(rows.unit.codes, minlength=len(units)).cumsum()[:-1]
    ):
        own = own[np.isfinite(own[:, 0])]
        gaps = np.hypot(*(points - np.median(own, axis=0)).T) if len(own) else np.empty(0)
        near.append(set(np.argsort(gaps)[: believable(len(points))]))

    def by_sign(numbered: Numbered) -> list[int]:
        found = (numbered.get(number_in(unit), -1) for unit in units)
        return [n if n in close else -1 for n, close in zip(found, near, strict=True)]

    numbered = stations_by_number(scenario, every, lambda by: sum(n >= 0 for n in by_sign(by)))
    fleet = {type_key(u.id): scenario.station_index.get(u.station, -1) for u in scenario.fleet}
    homes = [fleet.get(type_key(u), n) for u, n in zip(units, by_sign(numbered), strict=True)]
    stated = np.array(
        [named.get(type_key(s), numbered.get(number_in(s) or -1, -1)) for s in rows.station.names]
    )[rows.station.codes]
    return np.where(stated >= 0, stated, np.array(homes)[rows.unit.codes])
