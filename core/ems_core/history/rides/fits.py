"""The three fits to a set of rides, each with its tests."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.history.rides.choices import Method, RideChoices
from ems_core.history.rides.reasons import reason_words
from ems_core.history.rides.rides import Rides
from ems_core.scenario.median import Median
from ems_core.travel.fit import curves
from ems_core.travel.fit.quality import Interval, holdout_r2, intervals_of, ks_test
from ems_core.travel.fit.spline import fit_spline, spline_median

_MOST_RIDES, _PROBE_RIDES = 20_000, 2000
_FITS_NEEDED = 20  # the work that is never cut short, counted in likelihood fits


@dataclass(frozen=True)
class Tested:
    fit: curves.TravelFit
    r2: float | None
    ks: float
    p: float


@dataclass(frozen=True)
class Fits:
    km: Floats
    minutes: Floats
    distance: str  # as in `Median`
    detour: float | None  # measured
    models: dict[Method, Tested]
    method: Method
    intervals: dict[str, Interval]  # of the likelihood fit
    hurried: bool = False  # the time limit left fewer hold-out fits
    thinned: bool = False  # and fewer rides

    @property
    def chosen(self) -> Tested:
        return self.models[self.method]


def fit_rides(rides: Rides, choices: RideChoices, deadline: Deadline) -> Fits:
    used, progress = np.flatnonzero(rides.kept), deadline.progress
    if len(used) < curves.FEWEST_RIDES:
        raise _too_few(rides)
    if len(used) > _MOST_RIDES:
        used = np.random.default_rng(choices.seed).choice(used, _MOST_RIDES, replace=False)
    affordable = _affordable(rides, used, deadline) if choices.time_limit else len(used)
    if thinned := affordable < len(used):
        used = np.random.default_rng(choices.seed).choice(used, affordable, replace=False)
    km, minutes, detour, distance = (
        rides.straight_km[used],
        rides.minutes[used],
        None,
        "straight-line",
    )
    if rides.driven_km is not None:
        detour = float(np.clip(np.median(rides.driven_km[used] / km), 1, 10))
        if choices.distance != "straight-line":
            km, distance = rides.driven_km[used], "driven"
    elif choices.distance == "driven":
        raise InputError(say("{Call} records give no driven distances. Choose the straight line."))
    models: dict[Method, Tested] = {}
    # The intervals come after it and are never cut short, as the warnings rest on them.
    testing, hurried = deadline.part(0.5), []

    def holdout(median: Callable[[Floats, Floats], Median], stage: Progress) -> float | None:
        time = testing.part(1 / (3 - len(models)))
        r2 = holdout_r2(median, km, minutes, choices.seed, stage, deadline=time)
        hurried.append(time.over and r2 is not None)
        return r2

    def add(method: Method, found: curves.TravelFit, r2: float | None) -> None:
        models[method] = Tested(found, r2, *ks_test(found, km, minutes))

    r2 = holdout(lambda *some: curves.fit_likelihood(*some).median, progress.part(0, 0.4))
    add("likelihood", curves.fit_likelihood(km, minutes), r2)
    r2 = holdout(curves.least_squares_median, progress.part(0.4, 0.55))
    add("least-squares", curves.fit_least_squares(km, minutes), r2)
    r2 = holdout(spline_median, progress.part(0.55, 0.8))
    add("spline", fit_spline(km, minutes), r2)
    intervals = intervals_of(models["likelihood"].fit, km, minutes, progress.part(0.8, 1))
    method = choices.method
    return Fits(km, minutes, distance, detour, models, method, intervals, any(hurried), thinned)


def _too_few(rides: Rides) -> InputError:
    why = "; ".join(f"{reason_words(one)}: {count:,}" for one, count in rides.dropped.items())
    return InputError(
        say(
            "{label}: a travel model needs {fewest} urgent rides, but there are {usable}"
            "{set_aside}. Use a longer period or wider filters, and check that the {units}' "
            "{stations} are in the scenario.",
            label=rides.label,
            fewest=curves.FEWEST_RIDES,
            usable=int(rides.kept.sum()),
            set_aside=f" (set aside: {why})" if why else "",
        )
    )


def _affordable(rides: Rides, used: Ints, deadline: Deadline) -> int:
    """How many rides can be fitted in half the time, from the time that a few take."""
    if len(used) <= _PROBE_RIDES:
        return len(used)
    seconds, some = deadline.seconds_left, used[:_PROBE_RIDES]
    curves.fit_likelihood(rides.straight_km[some], rides.minutes[some])
    took = max(seconds - deadline.seconds_left, 1e-9)
    return int(_PROBE_RIDES * max(deadline.seconds_left / 2 / (_FITS_NEEDED * took), 1))
