"""Random durations, such as the time on scene."""

from functools import lru_cache
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ems_core.base.arrays import Floats
from ems_core.base.fields import Model, field

Distribution = Literal["exponential", "lognormal", "weibull", "gamma", "fixed", "empirical"]

NEEDS: dict[Distribution, tuple[str, ...]] = {
    "exponential": ("mean",),
    "lognormal": ("median", "sigma"),
    "weibull": ("shape", "scale"),
    "gamma": ("shape", "scale"),
    "fixed": ("mean",),
    "empirical": ("values",),
}
_LEAST_KEPT = 0.01  # below this, drawing again would be slow and the bounds are surely a mistake


def _taking(name: str) -> dict[str, list[str]]:
    return {"distribution": [kind for kind, names in NEEDS.items() if name in names]}


class Duration(Model):
    """`shift` plus a draw from the distribution, drawn again when outside `min`..`max`."""

    distribution: Distribution = field("exponential", "Distribution")
    mean: float | None = field(None, "Mean", unit="min", ge=0, when=_taking("mean"))
    median: float | None = field(None, "Median", unit="min", gt=0, when=_taking("median"))
    sigma: float | None = field(
        None, "Sigma", "Spread of the logarithm.", ge=0, le=5, when=_taking("sigma")
    )
    shape: float | None = field(None, "Shape", ge=0.1, when=_taking("shape"))
    scale: float | None = field(None, "Scale", unit="min", gt=0, when=_taking("scale"))
    values: tuple[float, ...] | None = field(
        None, "Recorded values", unit="min", min_length=1, when=_taking("values")
    )
    shift: float = field(0.0, "Shift", "Added to every draw.", unit="min", advanced=True)
    min: float = field(0.0, "Shortest", unit="min", advanced=True, ge=0)
    max: float | None = field(None, "Longest", unit="min", advanced=True, blank="no limit", gt=0)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needs = NEEDS[self.distribution]
        given = {n for names in NEEDS.values() for n in names if getattr(self, n) is not None}
        if given != set(needs):
            raise ValueError(
                f"the {self.distribution} distribution takes {' and '.join(needs)}, "
                f"but was given {' and '.join(sorted(given)) or 'nothing'}."
            )
        cut = self.shift < 0 or self.min > 0 or self.max is not None or self.values is not None
        if cut and self._inside(self._raw(np.random.default_rng(0), 4096)).mean() < _LEAST_KEPT:
            raise ValueError("almost no draw lies between min and max. Widen them.")
        return self

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        minutes = self._raw(random, count)
        again = np.flatnonzero(~self._inside(minutes))
        while again.size:
            minutes[again] = self._raw(random, again.size)
            again = again[~self._inside(minutes[again])]
        return minutes

    def quantiles(self, count: int) -> Floats:
        """`count` equally likely values: the midpoints of equal slices of the distribution."""
        return _quantiles(self, count)

    @property
    def mean_minutes(self) -> float:
        if self.mean is not None and self.shift >= self.min and self.max is None:
            return self.mean + self.shift
        return float(self.quantiles(100_000).mean())

    def _inside(self, minutes: Floats) -> np.ndarray:
        return (minutes >= self.min) & (minutes <= (self.max or np.inf))

    def _raw(self, random: np.random.Generator, count: int) -> Floats:
        first, *rest = (getattr(self, name) for name in NEEDS[self.distribution])
        match self.distribution:
            case "exponential":
                minutes = random.exponential(first, count)
            case "lognormal":
                minutes = first * np.exp(rest[0] * random.standard_normal(count))
            case "weibull":
                minutes = rest[0] * random.standard_exponential(count) ** (1 / first)
            case "gamma":
                minutes = random.gamma(first, rest[0], count)
            case "fixed":
                minutes = np.full(count, first)
            case "empirical":
                minutes = random.choice(np.array(first), count)
        return minutes + self.shift


@lru_cache(maxsize=32)
def _quantiles(duration: Duration, count: int) -> Floats:
    from scipy import special

    shares = (np.arange(count) + 0.5) / count
    first, *rest = (getattr(duration, name) for name in NEEDS[duration.distribution])
    match duration.distribution:
        case "exponential":
            minutes = -first * np.log1p(-shares)
        case "lognormal":
            minutes = first * np.exp(rest[0] * special.ndtri(shares))
        case "weibull":
            minutes = rest[0] * (-np.log1p(-shares)) ** (1 / first)
        case "gamma":
            minutes = rest[0] * special.gammaincinv(first, shares)
        case "fixed":
            minutes = np.full(count, first)
        case "empirical":
            minutes = np.quantile(first, shares, method="inverted_cdf")
    shifted: Floats = minutes + duration.shift
    kept: Floats = shifted[duration._inside(shifted)]
    return kept
