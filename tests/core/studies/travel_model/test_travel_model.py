import numpy as np
import pytest

from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.history.rides.choices import RideChoices
from ems_core.history.rides.read import read_rides
from ems_core.scenario import Matrix
from ems_core.studies.catalogue import run_study
from ems_core.travel.legs import station_minutes
from tests.core.history.rides import generated as known
from tests.regions import small_region


def read(path, scenario=None, **settings):
    return read_rides(RideChoices(file=path, **settings), scenario, Progress())


def test_a_generated_log_is_cut_and_fitted(tmp_path):
    rows, counts, truth = known.gps_log()
    path = known.write(tmp_path / "generated.csv", rows)
    rides = read(path, where="Vehicle type=engine")
    assert rides.dropped | {"": rides.kept.sum()} == counts
    assert rides.driven_km[rides.kept] == pytest.approx(truth[:, 0], abs=0.1)
    errors = 60 * (rides.minutes[rides.kept] - truth[:, 1])
    assert abs(errors.mean()) < 2
    assert np.quantile(np.abs(errors), 0.95) < 10
    data = run_study("travel-model", None, file=path, where="Vehicle type=Engine").data
    for name, value in (("cruising_kmh", known.SPEED), ("acceleration", known.ACCELERATION)):
        assert data["intervals"][name][0] < value < data["intervals"][name][1]
    assert data["settings"]["travel.median"]["distance"] == "driven"
    assert data["detour"] == pytest.approx(1.28, abs=0.06)


def test_lights_as_events_in_any_order(tmp_path):
    rows = known.gps_log(30)[0]
    events, before = [], "off"
    for row in rows[1:]:
        switch = f"{'Start' if row[5] == 'on' else 'End'} flashing lights"
        events.append((row[0], *row[2:5], "Driving" if row[5] == before else switch))
        before = row[5]
    heads = ("Licence plate", "Date and time", "Lat", "Lon", "Description event")
    one = read(known.write(tmp_path / "a.csv", rows))
    two = read(known.write(tmp_path / "b.csv", [heads, *events[::-1]]))
    assert two.dropped == one.dropped
    assert two.minutes[two.kept] == pytest.approx(one.minutes[one.kept], abs=0.1)


def test_a_log_without_lights_is_refused(tmp_path):
    path = known.write(tmp_path / "a.csv", [row[:5] for row in known.gps_log(10)[0]])
    with pytest.raises(InputError, match="when the lights were on"):
        read(path)
    assert read(path, lights_only=False).kept.any()


def test_call_records_become_the_travel_model(tmp_path):
    region, random = small_region(), np.random.default_rng(3)
    rows = [("Unit", "Received", "En route", "On scene", "X", "Y")]
    for call in range(400):
        station, zone = region.stations[call % 4], region.zones[random.integers(30)]
        km = np.hypot(station.x - zone.x, station.y - zone.y) / 1000
        start = np.datetime64("2025-03-13T00:00:00") + 3600 * call
        times = (start, start + 90, start + 90 + int(60 * known.ride_minutes(km, random)))
        rows.append((f"U{call % 4}", *map(str, times), str(zone.x), str(zone.y)))
    path = known.write(tmp_path / "generated.csv", rows)
    ids = [tuple(place.id for place in places) for places in (region.stations, region.zones)]
    matrix = Matrix(
        origin_kind="stations",
        destination_kind="zones",
        origins=ids[0],
        destinations=ids[1],
        minutes=np.full((4, 30), 7.0),
    )
    region = region.changed(matrices=[matrix])
    result = run_study("travel-model", region, file=path, method="spline")
    assert result.data["fits"]["likelihood"]["cruising_kmh"] == pytest.approx(known.SPEED, rel=0.06)
    kept, replaced = (offer.applied(region) for offer in result.proposals)
    assert (station_minutes(kept) == 7).all()
    assert kept.settings.travel.spread.distribution == "log-t"
    truth = station_minutes(small_region(travel={"median": {"cruising_kmh": known.SPEED}}))
    assert np.median(np.abs(station_minutes(replaced) / truth - 1)) < 0.03


def test_a_time_limit_shortens_only_the_hold_out(tmp_path):
    path = known.write(tmp_path / "generated.csv", known.gps_log(100)[0])
    whole, short = (run_study("travel-model", None, file=path, time_limit=t) for t in (None, 1e-6))
    assert short.data["settings"] == whole.data["settings"]
    assert short.data["intervals"] == whole.data["intervals"]
    assert [note for note in short.notes if note not in whole.notes] == [
        "The time limit left fewer fits for the hold-out R², so it is less certain.",
        "The run went past its time limit: the whole file is always read, and the models and "
        "their intervals are always completed.",
    ]
