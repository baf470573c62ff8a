"""The ranked pairs in the planner's words, for the study and for the Pairs tab."""

from collections.abc import Iterable
from typing import Any

import shapely

from ems_core.base.words import show
from ems_core.dispatch.pairs import Pair, Pairs
from ems_core.dispatch.routes import phase_minutes, route_note
from ems_core.results.parts import Chart, Figure, Series, Shape
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.studies.shared_routes.parameters import SharedRoutesParameters
from ems_core.studies.study import provenance
from ems_core.travel.layout import layout_of

_MOST_CURVES = 4
_COLUMNS = (  # each shows the item of the JSON that has its key
    column("name", "Pair"),
    column("late", "Chance of being late", "share", heading="Late"),
    column("mean_minutes", "First arrival", "minutes"),
    column("shared_minutes", "Shared", "minutes"),
    column("late_if_independent", "Late if apart", "share"),
)


def result_of(
    found: Pairs, parameters: SharedRoutesParameters, chosen: Pair | None = None
) -> Result:
    """`chosen` is the pair whose overlap is drawn, if it has any; else the closest pair's is."""
    scenario, best, closest = found.scenario, found.ranked[0], found.closest
    chosen = chosen or best
    items = [_item(found, pair) for pair in found.ranked]
    rows = [[item[one.key] for one in _COLUMNS] for item in items]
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
            "family": found.family,
            "target_minutes": found.target,
            "curve_minutes": found.times.tolist(),
            "pairs": items,
            "routes": routes,
        },
        provenance=provenance(scenario, parameters),
        figures=(
            Figure(key="late_safest", label="Safest pair late", value=best.late, format="share"),
            Figure(
                key="late_closest", label="Closest pair late", value=closest.late, format="share"
            ),
            Figure(
                key="mean_minutes_safest",
                label="Safest pair's first arrival",
                value=best.mean_minutes,
                format="minutes",
            ),
        ),
        tables=(table_of("pairs", "Pairs", _COLUMNS, rows, leading=True),),
        charts=(curves(found, [chosen, closest, *found.ranked[: _MOST_CURVES - 1]]),),
        shapes=() if layout_of(scenario).schematic else _shapes(found, chosen),
        notes=notes(found),
    )


def pair_name(found: Pairs, pair: Pair) -> str:
    first, second = (found.scenario.stations[row].label for row in pair.stations)
    return f"Two from {first}" if pair.stations[0] == pair.stations[1] else f"{first} + {second}"


def row_name(found: Pairs, pair: Pair) -> str:
    name = pair_name(found, pair)
    return f"{name} (closest)" if pair is found.closest else name


def summary(found: Pairs) -> str:
    best, closest = found.ranked[0], found.closest
    words = (
        f"Safest for {found.scenario.zones[found.zone].label}: {pair_name(found, best)}, with a "
        f"{show(best.late, 'share')} chance that neither arrives within {found.target:g} min."
    )
    if best is closest:
        return f"{words} They are also the closest two."
    return (
        f"{words} For the closest two ({pair_name(found, closest)}), who share "
        f"{show(closest.drives.shared, 'minutes')} of road, it is {show(closest.late, 'share')}."
    )


def curves(found: Pairs, pairs: Iterable[Pair]) -> Chart:
    times = tuple(found.times.tolist())
    return Chart(
        key="arrived",
        title="Chance that the first unit has arrived",
        kind="line",
        x_label="Minutes since the call",
        y_label="Arrived",
        y_format="share",
        series=tuple(
            Series(label=pair_name(found, pair), x=times, y=tuple(pair.arrived.tolist()))
            for pair in dict.fromkeys(pairs)
        ),
        x_mark=found.target,
        follows_pick=True,
    )


def notes(found: Pairs) -> tuple[str, ...]:
    family = found.family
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
        "name": row_name(found, pair),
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
    lines.append((f"Shared: {pair_name(found, pair)}", pair.overlap, True))
    return tuple(
        Shape(title=title, wkt=shapely.LineString(line).wkt, highlight=highlight)
        for title, line, highlight in lines
        if len(line) > 1
    )
