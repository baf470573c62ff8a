"""What to doubt about a fitted travel model, and what adopting it does."""

from typing import Any

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.history.rides import doubts
from ems_core.history.rides.fits import Fits
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.travel.fit.legs import closest_curve
from ems_core.travel.fit.quality import Interval
from ems_core.travel.layout import layout_of

LABELS = {"acceleration": "acceleration", "cruising_kmh": "cruising speed"}
_UNITS = {"acceleration": "km/h per minute", "cruising_kmh": "km/h"}


def _between(interval: Interval) -> str:
    if interval.high is None:
        return "any value" if interval.low is None else f"anything above {interval.low:,.0f}"
    low = "up" if interval.low is None else f"from {interval.low:,.0f}"
    return f"anything {low} to {interval.high:,.0f}"


def _why_poor(fits: Fits, name: str) -> str:
    if doubts.has_wide_interval(fits, name):
        return f"{_between(fits.intervals[name])} {_UNITS[name]} fits these rides"
    one, two = doubts.by_both_methods(fits, name)
    return f"one method finds {one:.0f} {_UNITS[name]} and the other {two:.0f}"


def warnings_of(fits: Fits, scenario: Scenario | None) -> list[str]:
    chosen = fits.chosen
    said = [
        f"The {LABELS[name]} is poorly determined: {_why_poor(fits, name)}."
        for name in doubts.poorly_determined(fits)
    ]
    if doubts.explains_little(fits):
        said.append(
            say(
                "Distance explains little of these rides (hold-out R² {r2:.2f}). {Units} may not "
                "have left from where we think, or the times were logged late. The model gives the "
                "usual time, but says little about what a nearer {station} would gain.",
                r2=chosen.r2,
            )
        )
    if len(fits.km) < 100:
        said.append(f"{len(fits.km)} rides are few: the spread, above all, is uncertain.")
    if chosen.p < 0.05:
        said.append(
            f"The rides do not follow the fitted spread exactly: shares of rides are off by up to "
            f"{100 * chosen.ks:.1f} points (KS test). The QQ plot shows where."
        )
    if chosen.fit.freedom < 2.5:
        said.append("Stray times are common, so the simulator will draw some very long drives.")
    if not (np.round(fits.minutes, 6) % 1).any():
        said.append("The times are whole minutes, which widens the spread and upsets the KS test.")
    if scenario is not None and (share := doubts.share_beyond_rides(fits, scenario)) > 0.15:
        said.append(
            say(
                "Few rides are longer than {km:.1f} km, but {share:.0%} of the scenario's {calls} "
                "are further from {a_station}. For those the model is a guess.",
                km=doubts.long_ride_km(fits),
                share=share,
            )
        )
    return said


def settings_of(fits: Fits) -> dict[str, Any]:
    fit = fits.chosen.fit
    median = fit.median.changed(distance=fits.distance)
    settings: dict[str, Any] = {
        "travel.median": median.model_dump(mode="json"),
        "travel.spread": fit.spread.model_dump(mode="json"),
    }
    return settings | ({"travel.detour": round(fits.detour, 3)} if fits.detour else {})


def proposals_of(
    fits: Fits, label: str, scenario: Scenario | None
) -> tuple[list[Proposal], list[str]]:
    """The offers, the mildest first, and what the result must say of them."""
    if scenario is None:
        return [], ["Run this with a scenario to make the fit its travel model."]
    use = Proposal(
        label="Use this travel model",
        name="fitted travel",
        settings=settings_of(fits),
        note=f"The travel model was fitted to {len(fits.km):,} rides in {label}.",
    )
    offers, notes = [use], []
    if scenario.matrices or scenario.roads:
        own = "travel times" if scenario.matrices else "roads"
        offers = [use.changed(label=f"Use the spread, and keep my {own}")]
        notes.append(
            f"The scenario has its own {own}, and they go first: the fitted curve gives only the "
            "drives that they lack. The fitted spread applies to every drive, with your times as "
            "the medians."
        )
        if fits.distance == "straight-line":
            notes[-1] += f" It includes detours that your {own} already know, so it errs wide."
        if not scenario.roads and not layout_of(scenario).schematic:
            words = "Replace my travel times with this model"
            offers.append(use.changed(label=words, name="fitted travel only", drop_matrices=True))
            notes.append(f'"{words}" drops them, and what they know of rivers and motorways.')
    error = closest_curve(use.applied(scenario))[2]
    notes.append(
        say(
            "Where no times between {zones} are given, the simulator times {a_unit} that "
            "answers from the road with a simpler curve, within {error:.0%} of the model at usual "
            "distances.",
            error=max(error, 0.01),
        )
    )
    if scenario.settings.travel.by_hour:
        notes.append("The fit is over all hours: the scenario's traffic factors should average 1.")
    return offers, notes
