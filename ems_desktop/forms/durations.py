"""What a form needs to know of a `Duration` beyond its field descriptions."""

import math
from typing import Any

from ems_core.scenario.durations import NEEDS, Distribution, Duration

_SPREAD, _SHAPE = 0.5, 2.0


def missing_fields(values: dict[str, Any]) -> list[str]:
    return [name for name in NEEDS[values["distribution"]] if values[name] is None]


def starting_values(distribution: Distribution, old: Duration) -> dict[str, Any]:
    """Parameters for a newly chosen distribution that keep the old mean, before any bounds."""
    if distribution == old.distribution:
        return {name: getattr(old, name) for name in NEEDS[distribution]}
    mean = max(old.changed(shift=0, min=0, max=None).mean_minutes, 0.01)
    values = {
        "mean": mean,
        "median": mean / math.exp(_SPREAD**2 / 2),
        "sigma": _SPREAD,
        "shape": _SHAPE,
        "scale": mean / (math.gamma(1 + 1 / _SHAPE) if distribution == "weibull" else _SHAPE),
    }
    rounded: dict[str, Any] = {name: float(f"{value:.4g}") for name, value in values.items()}
    rounded["values"] = (rounded["mean"],)
    return {name: rounded[name] for name in NEEDS[distribution]}
