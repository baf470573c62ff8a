"""Which two units are the safest pair?"""

from collections.abc import Iterable
from typing import Any

import shapely

from ems_core.base.progress import Progress
from ems_core.base.words import show
from ems_core.dispatch.routes import phase_minutes, route_note
from ems_core.results.parts import Chart, Column, Figure, Series, Shape, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.shared_routes.pairs import Pair, Pairs, pairs_for
from ems_core.studies.shared_routes.parameters import SharedRoutesParameters
from ems_core.studies.study import provenance
from ems_core.travel.layout import layout_of

_MOST_CURVES = 4
_COLUMNS = {
    "name": Column(label="Pair"),
    "late": Column(label="Chance of being late", format="share"),
    "mean_minutes": Column(label="First arrival", format="minutes"),
    "shared_minutes": Column(label="Shared", format="minutes"),
    "late_if_independent": Column(label="Late if apart", format="share"),
}


def run(scenario: Scenario, parameters: SharedRoutesParameters, progress: Progress) -> Result:
    return as_result(pairs_for(scenario, parameters, progress))


def as_result(found: Pairs, chosen: Pair | None = None) -> Result:
    """`chosen` is the pair whose overlap is drawn, if it has any; else the closest pair's is."""
    scenario, best, closest = found.scenario, found.ranked[0], found.closest
    chosen = chosen or best
    items = [_item(found, pair) for pair in found.ranked]
    rows = tuple(tuple(item[key] for key in _COLUMNS) for item in items)
    routes = [
        {"station": scenario.stations[row].id, "line": line.tolist()}
        for row, line in found.lines.items()
    ]
    return Result(
        study="shared-routes",
        title=f"Safest pair for {scenario.zones[found.zone].label}",
        summary=summary(found),
        data={
            "zone": scenario.zones[found.zone].id,
            "unit_type": found.unit_type,
            "family": found.parameters.family,
            "target_minutes": found.target,
            "curve_minutes": found.times.tolist(),
            "pairs": items,
            "routes": routes,
        },
        provenance=provenance(scenario, found.parameters),
        figures=(
            Figure(label="Safest pair late", value=best.late, format="share"),
            Figure(label="Closest pair late", value=closest.late, format="share"),
            Figure(label="Safest pair's first arrival", value=best.mean_minutes, format="minutes"),
        ),
        tables=(Table(title="Pairs", columns=tuple(_COLUMNS.values()), rows=rows, leading=True),),
        charts=(curves(found, [chosen, closest, *found.ranked[: _MOST_CURVES - 1]]),),
        shapes=() if layout_of(scenario).schematic else _shapes(found, chosen),
        notes=notes(found),
    )


def summary(found: Pairs) -> str:
    best, closest = found.ranked[0], found.closest
    words = (
        f"Safest for {found.scenario.zones[found.zone].label}: {best.label}, with a "
        f"{show(best.late, 'share')} chance that neither arrives within {found.target:g} min."
    )
    if best is closest:
        return f"{words} They are also the closest two."
    return (
        f"{words} For the closest two ({closest.label}), who share "
        f"{show(closest.drives.shared, 'minutes')} of road, it is {show(closest.late, 'share')}."
    )


def curves(found: Pairs, pairs: Iterable[Pair]) -> Chart:
    times = tuple(found.times.tolist())
    return Chart(
        title="Chance that the first unit has arrived",
        kind="line",
        x_label="Minutes since the call",
        y_label="Arrived",
        y_format="share",
        series=tuple(
            Series(label=pair.label, x=times, y=tuple(pair.arrived.tolist()))
            for pair in dict.fromkeys(pairs)
        ),
        x_mark=found.target,
    )


def notes(found: Pairs) -> tuple[str, ...]:
    family = found.parameters.family
    spread = f"{family.capitalize()} times vary far more than real drives do: a stress test."
    return (
        phase_minutes(found.scenario)[1] if family == "gamma" else spread,
        route_note(found.scenario),
        f"Every {found.unit_type or 'unit'} is taken to be free at its home station, in average "
        "traffic and with mean pre-travel and turnout times. Later calls are not weighed.",
    )


def _item(found: Pairs, pair: Pair) -> dict[str, Any]:
    return {
        "stations": [found.scenario.stations[row].id for row in pair.stations],
        "name": pair.label + " (closest)" * (pair is found.closest),
        "closest": pair is found.closest,
        "late": pair.late,
        "late_if_independent": pair.late_if_independent,
        "mean_minutes": pair.mean_minutes,
        "drive_minutes": list(pair.drives.minutes),
        "shared_minutes": pair.drives.shared,
        "arrived": pair.arrived.tolist(),
        "overlap": pair.overlap.tolist() if len(pair.overlap) > 1 else [],
    }


def _shapes(found: Pairs, chosen: Pair) -> tuple[Shape, ...]:
    stations = found.scenario.stations
    lines = [(f"From {stations[row].label}", line, False) for row, line in found.lines.items()]
    pair = chosen if len(chosen.overlap) > 1 else found.closest
    lines.append((f"Shared: {pair.label}", pair.overlap, True))
    return tuple(
        Shape(title=title, wkt=shapely.LineString(line).wkt, highlight=highlight)
        for title, line, highlight in lines
        if len(line) > 1
    )
