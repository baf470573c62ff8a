"""The objectives and constraints of the models P1 to P9 (Akdoğan, chapter 3)."""

from math import inf, log1p

import numpy as np

from ems_core.base.arrays import Flags, Floats, Ints
from ems_core.base.errors import InputError
from ems_core.location.choices import Choices
from ems_core.location.settings import SearchSettings
from ems_core.queueing.system import System
from ems_core.scenario import TOLERANCE_MINUTES

_DIGITS = 9  # objectives and constraints that agree this far are equal


def zones_that_count(system: System, choices: Choices) -> Flags:
    """Zones without calls, or beyond every site, say nothing about a plan."""
    zones: Flags = (system.rates > 0) & np.isfinite(system.response[choices.most > 0]).any(axis=0)
    if not zones.any():
        raise InputError("No site can reach a zone that has calls. Check the travel times.")
    return zones


class Objective:
    """One model. `response`, `lost` and `covered` are plans x zones throughout."""

    def __init__(
        self, system: System, choices: Choices, name: str, settings: SearchSettings
    ) -> None:
        self.system, self.name, self.settings = system, name, settings
        self.sign = -1 if name == "p5" else 1
        self._reaches = np.isfinite(system.response)
        self.zones = zones_that_count(system, choices)

    def value(self, response: Floats, lost: Floats, covered: Floats) -> Floats:
        times, values = self._times(response), self.mean_response(response, lost)
        if self.name == "p4":
            values = times.max(axis=1)
        elif self.name == "p5":
            values = (np.nan_to_num(covered) * self.system.shares).sum(axis=1)
        elif self.name == "p6":
            values = _above(times, times.mean(axis=1, keepdims=True))
        elif self.name == "p7":
            values = _above(times, self.system.targets[self.zones])
        elif self.name == "p8":
            values = _above(lost[:, self.zones], lost[:, self.zones].mean(axis=1, keepdims=True))
        return values

    def mean_response(self, response: Floats, lost: Floats) -> Floats:
        answered = (self.system.rates * (1 - lost))[:, self.zones]
        total = np.maximum(answered.sum(axis=1), np.finfo(float).tiny)
        mean: Floats = (self._times(response) * answered).sum(axis=1) / total
        return mean

    def score(
        self, plans: Ints, response: Floats, lost: Floats, covered: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Cost, violation and objective. Of plans with equal objectives the quickest wins."""
        value, mean = self.value(response, lost, covered), self.mean_response(response, lost)
        cost = np.round(1 - value if self.sign < 0 else value, _DIGITS)
        cost += 10.0**-_DIGITS * mean / (1 + mean)
        violation = np.maximum(np.round(self._shortfall(plans, response), _DIGITS), 0)
        if self.name != "p5":  # or cutting off a far zone would improve the times
            cut_off = self._cut_off(plans)
            violation = np.where(cut_off > 0, 1 + cut_off, violation)
        return cost, violation, value

    def scale(self, response: Floats, lost: Floats, covered: Floats) -> float:
        """The size of the first plan's objective, with a floor as sums of deviations can be 0."""
        floor = 0.1
        if self.name in ("p6", "p7"):
            floor *= max(self.zones.sum() * self.mean_response(response, lost)[0], 1)
        return float(max(self.value(response, lost, covered)[0], floor))

    def refusal(self, violation: float, proven: bool) -> InputError:
        """Why the least infeasible plan will not do, and how near it comes."""
        none = "No plan" if proven else "No plan that was found"
        s, more = self.settings, "or allow more units, sites or changes."
        if violation > 1:
            return InputError(
                f"{none} can reach every zone: at best {violation - 1:.1%} of the calls have no "
                f"route from any unit. Add the missing travel times, {more}"
            )
        if self.name == "p9":
            best = np.ceil(round((s.sigma + violation) * 1000, 5)) / 1000
            return InputError(
                f"{none} keeps the minutes over target within {s.sigma:.1%} of all the minutes by "
                f"which zones differ from it: the least is {best:.1%}. Raise sigma to {best:g}, "
                f"{more}"
            )
        key, asked = ("alpha", s.alpha) if self.name == "p2" else ("beta", s.beta)
        best = max(np.floor(round((asked - violation) * 1000, 5)), 0) / 1000
        what = "calls" if self.name == "p2" else f"zones, {s.alpha:.1%} of the time,"
        return InputError(
            f"{none} reaches {asked:.1%} of the {what} within target: the most is {best:.1%}. "
            f"Lower {key} to {best:g}, {more}"
        )

    def _times(self, response: Floats) -> Floats:
        return np.nan_to_num(response[:, self.zones], nan=0, posinf=0)

    def _cut_off(self, plans: Ints) -> Floats:
        if self._reaches.all():
            return np.zeros(len(plans))
        missed = ~_served(plans, self._reaches) & self.zones
        shares: Floats = (missed * self.system.shares).sum(axis=1)
        return shares

    def _shortfall(self, plans: Ints, response: Floats) -> Floats:
        system, s, short = self.system, self.settings, np.zeros(len(plans))
        if self.name == "p2":
            short = s.alpha - (_served(plans, system.covers) * system.shares).sum(axis=1)
        elif self.name == "p3":
            # An exponential drive ends within t with chance alpha if mean * -ln(1 - alpha) <= t.
            stretch = -log1p(-s.alpha) if s.alpha < 1 else inf
            with np.errstate(invalid="ignore"):
                sure = ~(system.response * stretch > system.targets + TOLERANCE_MINUTES)
            short = s.beta - _served(plans, sure & self._reaches)[:, system.rates > 0].mean(axis=1)
        elif self.name == "p9":
            gaps = self._times(response) - system.targets[self.zones]
            short = _above(gaps, 0.0) / np.maximum(np.abs(gaps).sum(axis=1), 1e-12) - s.sigma
        return short


def _above(values: Floats, level: Floats | float) -> Floats:
    total: Floats = np.maximum(values - level, 0).sum(axis=1)
    return total


def _served(plans: Ints, near: Flags) -> Flags:
    """Plans x zones: whether a unit stands at a station that is `near`."""
    served: Flags = (plans > 0).astype(np.float32) @ near.astype(np.float32) > 0
    return served
