"""What the exact model took of a scenario, and what rounding to steps did to it."""

import numpy as np

from ems_core.base.words import counted, listed
from ems_core.maintenance.exact.model import Network
from ems_core.maintenance.exact.part import Part
from ems_core.results.parts import Table
from ems_core.results.tabulate import column, table_of
from ems_core.studies.engineers_exact.situations import in_minutes
from ems_core.studies.shared.assumed import assumed_notes
from ems_core.travel.legs import estimate_notes

_ROUNDING = (
    column("time", "Time"),
    column("minutes", "True", "minutes"),
    column("rounded_minutes", "In the model", "minutes"),
    column("steps", "Steps", "number"),
)


def rounded_times(part: Part, network: Network) -> list[tuple[str, float, float]]:
    """Each time's name, its true minutes and its steps."""
    names, first = [place.label for place in part.places], network.machines
    times = [(f"Target of {names[k]}", part.targets[k], network.limits[k]) for k in range(first)]
    times.append(("Mean repair", part.repair_minutes, 1 / network.repaired))
    places = [*range(first, len(names)), *range(first)]
    times += [
        (f"{names[a]} to {names[b]}", part.minutes[a, b], network.drives[a, b])
        for a in places
        for b in range(len(names))
        if a != b
    ]
    return [(name, float(minutes), float(steps)) for name, minutes, steps in times]


def rounding_table(times: list[tuple[str, float, float]], step: float) -> Table:
    rows = tuple((name, minutes, steps * step, steps) for name, minutes, steps in times)
    return table_of("rounding", "Rounding to steps", _ROUNDING, rows, detail=True)


def notes(part: Part, network: Network, step: float) -> list[str]:
    return [
        _taken(part),
        _rounding(part, network, step),
        f"The best policy has the least cost: 1 for a late arrival, and {network.delay_cost:.3g} "
        f"for each step beyond the target. Each step counts {network.discount:.10g} times the one "
        "before. Waiting within the target costs nothing, so a rule may respond sooner on average; "
        "it may even be late slightly less often, and yet cost more.",
        "A rule that knows each repair's length (DP5) is left out, as the model does not know it.",
        *_ignored(part),
        *estimate_notes(part.scenario),
        *assumed_notes(part.scenario, homes=part.is_whole),
    ]


def _taken(part: Part) -> str:
    names, first = [place.label for place in part.places], len(part.machines)
    homes = listed([names[home] for home in part.homes])
    if part.is_whole:
        return f"The whole network is solved, with the engineers' homes at {homes}."
    rates = "The machines fail at their own rates."
    if part.rate_factor != 1:
        rates = (
            f"The machines fail {part.rate_factor:.3g} times as often as they really do, which "
            "gives each engineer as many failures as in the whole network."
        )
    return (
        f"Only a part of the network is solved: the machines {listed(names[:first], 8)}; the "
        f"bases {listed(names[first:])}; and {counted(part.engineers, 'engineer')}, at home where "
        f"they cover most ({homes}). {rates} The figures are not those of the whole network: the "
        'study "engineers" gives those.'
    )


def _rounding(part: Part, network: Network, step: float) -> str:
    trips = ~np.eye(len(network.drives), dtype=bool)
    drives = float(np.abs(network.drives * step - part.minutes)[trips].max())
    targets = float(np.abs(network.limits * step - part.targets).max())
    moved = f"a target by up to {in_minutes(targets)}" if targets > 1e-6 else "no target"
    return (
        f"Time runs in steps of {in_minutes(step)}. Rounding changed a drive by up to "
        f"{in_minutes(drives)} and {moved}; every direct drive is in time, or not, as it really "
        f"is. A repair takes whole steps, so its mean is {in_minutes(step / network.repaired)} "
        f"instead of {in_minutes(part.repair_minutes)}."
    )


def _ignored(part: Part) -> list[str]:
    settings, fleet = part.scenario.settings, part.scenario.fleet
    demand, travel = settings.demand, settings.travel
    present = {
        "the shape of the repair times (they are exponential here)": bool(settings.work.durations)
        or settings.work.on_scene.distribution != "exponential",
        "random driving times and delays": travel.spread.distribution != "none"
        or settings.response.delay is not None,
        "differences by hour": bool(demand.by_hour or travel.by_hour),
        "shifts": any(unit.shift for unit in fleet),
        "skills": len({unit.type for unit in fleet}) > 1,
        "kinds and sizes of failure": bool(demand.call_types or demand.sizes or demand.area_sizes),
        "outside help": settings.response.when_all_busy != "queue",
        "turning round on the way to a base": travel.driving_units != "finish-trip",
    }
    found = [words for words, is_there in present.items() if is_there]
    return [f"The exact model leaves out {listed(found, len(found))}."] if found else []
