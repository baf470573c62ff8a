"""What to doubt about a fitted travel model, and what adopting it does."""

from typing import Any

import numpy as np

from ems_core.history.rides.fits import Fits
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.travel.fit.legs import closest_curve
from ems_core.travel.fit.quality import Interval
from ems_core.travel.layout import layout_of
from ems_core.travel.legs import distances_km

WEAK_R2 = 0.2
LABELS = {"acceleration": "acceleration", "cruising_kmh": "cruising speed"}
_WIDE = 1.5  # the top of an interval over its bottom
_DISAGREE = 1.25


def between(interval: Interval) -> str:
    if interval.high is None:
        return "any value" if interval.low is None else f"anything above {interval.low:,.0f}"
    low = "up" if interval.low is None else f"from {interval.low:,.0f}"
    return f"anything {low} to {interval.high:,.0f}"


def poorly_determined(fits: Fits) -> dict[str, str]:
    """The reason, by parameter. An interval trusts the form, so the methods must agree too."""
    found = {}
    for name, unit in (("acceleration", "km/h per minute"), ("cruising_kmh", "km/h")):
        one = getattr(fits.models["likelihood"].fit.median, name)
        two = getattr(fits.models["least-squares"].fit.median, name)
        if fits.intervals[name].is_wide(_WIDE):
            found[name] = f"{between(fits.intervals[name])} {unit} fits these rides"
        elif max(one / two, two / one) > _DISAGREE:
            found[name] = f"one method finds {one:.0f} {unit} and the other {two:.0f}"
    return found


def warnings_of(fits: Fits, scenario: Scenario | None) -> list[str]:
    chosen, far = fits.chosen, float(np.quantile(fits.km, 0.95))
    said = [
        f"The {LABELS[n]} is poorly determined: {why}."
        for n, why in poorly_determined(fits).items()
    ]
    if chosen.r2 is not None and chosen.r2 < WEAK_R2:
        said.append(
            f"Distance explains little of these rides (hold-out R² {chosen.r2:.2f}). Units may not "
            "have left from where we think, or the times were logged late. The model gives the "
            "usual time, but says little about what a nearer station would gain."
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
    if scenario is not None and scenario.stations and not layout_of(scenario).schematic:
        layout = layout_of(scenario)
        km = distances_km(layout.stations, layout.zones).min(axis=0)
        km *= fits.detour or 1 if fits.distance == "driven" else 1
        if (share := float(scenario.demand_shares @ (km > far))) > 0.15:
            said.append(
                f"Few rides are longer than {far:.1f} km, but {share:.0%} of the scenario's calls "
                "are further from a station. For those the model is a guess."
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
        "Where no times between zones are given, the simulator times a unit that answers from the "
        f"road with a simpler curve, within {max(error, 0.01):.0%} of the model at usual distances."
    )
    if scenario.settings.travel.by_hour:
        notes.append("The fit is over all hours: the scenario's traffic factors should average 1.")
    return offers, notes
