"""Small generated scenarios for tests."""

import numpy as np

from ems_core.scenario import Hospital, Scenario, Settings, Station, Unit, Zone


def small_region(seed=0, stations=4, zones=30, units=5, **settings):
    """Random points in a 12 km square, with times from coordinates."""
    random = np.random.default_rng(seed)

    def point():
        return dict(zip("xy", random.uniform(0, 12_000, 2).round().tolist(), strict=True))

    defaults = {"name": "Small region", "demand": {"calls_per_hour": 2.5}}
    return Scenario(
        stations=[Station(id=f"S{i}", name=f"Station {i}", **point()) for i in range(stations)],
        zones=[Zone(id=f"Z{i}", demand=random.integers(1, 9), **point()) for i in range(zones)],
        hospitals=[Hospital(id="H", **point())],
        fleet=[Unit(id=f"U{i}", station=f"S{i % stations}") for i in range(units)],
        settings=Settings.parse(defaults | settings),
    )
