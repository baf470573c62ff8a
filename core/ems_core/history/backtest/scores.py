"""Simulated against recorded response times."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import binom, binomtest

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.history.backtest.replay import Replay
from ems_core.scenario import TOLERANCE_MINUTES, Scenario
from ems_core.travel.legs import station_minutes

MEDIAN, P90, LATE = "median_response_minutes", "p90_response_minutes", "late_share"
CLOSE, ROUGH = 0.10, 0.25
FEWEST_JUDGED = 30
_SHARES = {MEDIAN: 0.5, P90: 0.9}


@dataclass(frozen=True)
class Score:
    calls: int
    recorded: dict[str, float]
    simulated: dict[str, float]
    intervals: dict[str, tuple[float, float]]  # 95%, of the recorded figures

    def error(self, key: str) -> float:
        """As a share of the recorded figure; negative where the model is too hopeful."""
        return self.simulated[key] / self.recorded[key] - 1 if self.recorded[key] else np.nan

    @property
    def worst(self) -> float:
        return float(np.nan_to_num(np.abs([self.error(MEDIAN), self.error(P90)]), nan=1).max())

    @property
    def grade(self) -> str:
        if self.worst <= CLOSE:
            return "close"
        return "rough" if self.worst <= ROUGH else "off"

    @property
    def is_off(self) -> bool:
        """Whether the median misses by more than `CLOSE`, and by more than chance explains."""
        low, high = self.intervals[MEDIAN]
        by_chance = self.calls < FEWEST_JUDGED or low <= self.simulated[MEDIAN] <= high
        return abs(self.error(MEDIAN)) > CLOSE and not by_chance


def score(replay: Replay, own: Flags | Ints) -> Score:
    recorded, targets = np.sort(replay.recorded[own]), replay.targets[own]
    count, figures = len(recorded), _figures(replay.recorded[own], targets)
    late = binomtest(round(figures[LATE] * count), count).proportion_ci(method="wilson")
    intervals = {LATE: (float(late.low), float(late.high))}
    for key, share in _SHARES.items():
        ranks = np.add(binom.interval(0.95, count, share), (-1, 0)).clip(0, count - 1)
        intervals[key] = (float(recorded[int(ranks[0])]), float(recorded[int(ranks[1])]))
    return Score(count, figures, _figures(replay.simulated[:, own], targets), intervals)


def scores_by(replay: Replay, groups: Ints) -> dict[int, Score]:
    return {group: score(replay, own) for group, own in _members(groups).items() if group >= 0}


def hours_of_day(replay: Replay) -> Ints:
    return (replay.log.minutes // 60 % 24).astype(np.int64)


def service_areas(scenario: Scenario, replay: Replay) -> Ints:
    """For each call, the open station that is the shortest drive away."""
    opened = np.flatnonzero(scenario.capacities > 0)
    nearest: Ints = opened[station_minutes(scenario)[opened].argmin(axis=0)]
    return nearest[replay.log.zones]


def medians_by(minutes: Floats, groups: Ints, size: int, fewest: int) -> Floats:
    """Calls are on the last axis. NaN for a group with fewer than `fewest`."""
    medians = np.full(size, np.nan)
    for group, own in _members(groups).items():
        if len(own) >= fewest:
            medians[group] = np.median(minutes[..., own])
    return medians


def _members(groups: Ints) -> dict[int, Ints]:
    order = np.argsort(groups, kind="stable")
    names, starts = np.unique(groups[order], return_index=True)
    return dict(zip(names.tolist(), np.split(order, starts[1:]), strict=True))


def _figures(minutes: Floats, targets: Floats) -> dict[str, float]:
    """A call that no unit answered is late, and has no response time."""
    answered = minutes[np.isfinite(minutes)]
    marks = {
        k: float(np.quantile(answered, q)) if len(answered) else np.nan for k, q in _SHARES.items()
    }
    return marks | {LATE: float((minutes > targets + TOLERANCE_MINUTES).mean())}
