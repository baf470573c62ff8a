"""A calibration as JSON."""

from typing import Any

from ems_core.history.calibrate.fit import Calibration
from ems_core.scenario import Scenario


def data_of(after: Scenario, found: Calibration, warnings: list[str]) -> dict[str, Any]:
    changes = found.changes
    return {
        "calls": int(found.log.wanted.sum()),
        "other_calls": int((~found.log.wanted).sum()),
        "first_day": str(found.cover.first),
        "last_day": str(found.cover.last),
        "days": found.cover.days,
        "calls_per_hour": after.settings.demand.calls_per_hour,
        "settings": changes.settings,
        "turnout_minutes": {id: new["turnout_minutes"] for id, new in changes.stations.items()},
        "zone_demand": {id: new["demand"] for id, new in changes.zones.items()},
        "fleet": {unit.id: unit.station for unit in changes.fleet} if changes.fleet else None,
        "warnings": warnings,
    }
