"""What the fits would change in a scenario, and what they have to say about it."""

from dataclasses import dataclass, field
from typing import Any

from ems_core.base.arrays import Floats
from ems_core.history.calibrate.durations import FEWEST, DurationFit, fit_duration
from ems_core.scenario import Unit

THIN = 100  # with fewer records, a mean time is easily a fifth off


@dataclass
class Changes:
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)
    zones: dict[str, dict[str, Any]] = field(default_factory=dict)
    fleet: tuple[Unit, ...] | None = None
    durations: dict[str, DurationFit] = field(default_factory=dict)  # by key
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def fit(self, key: str, what: str, minutes: Floats, columns: str) -> DurationFit | None:
        """Set the duration `key`, or say why not."""
        found = fit_duration(minutes)
        if found is None:
            self.warnings.append(
                f"{what} is left as it was: that takes at least {FEWEST} calls with {columns}."
            )
            return None
        if len(found.minutes) < THIN:
            self.warnings.append(f"{what} rests on only {len(found.minutes)} calls.")
        self.settings[key] = found.duration.model_dump(exclude_defaults=True, mode="json")
        self.durations[key] = found
        return found
