"""What the fits would change in a scenario."""

from dataclasses import dataclass, field
from typing import Any

from ems_core.base.arrays import Floats
from ems_core.history.calibrate.durations import DurationFit, fit_duration
from ems_core.scenario import Unit

THIN = 100  # with fewer records, a mean time is easily a fifth off


@dataclass
class Changes:
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)
    zones: dict[str, dict[str, Any]] = field(default_factory=dict)
    fleet: tuple[Unit, ...] | None = None
    durations: dict[str, DurationFit] = field(default_factory=dict)  # by key

    def fit(self, key: str, minutes: Floats) -> bool:
        """Set the duration `key`, if there are enough `minutes` to fit it."""
        found = fit_duration(minutes)
        if found is not None:
            self.settings[key] = found.duration.model_dump(exclude_defaults=True, mode="json")
            self.durations[key] = found
        return found is not None
