"""From a result's tables as the planner has edited them to a run that scores them."""

from collections import Counter
from typing import Any

from ems_core.base.errors import InputError
from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import counted
from ems_core.results.parts import Sheet
from ems_core.results.project import KeptResult
from ems_core.results.result import Result
from ems_core.scenario import ComplianceTable, Scenario
from ems_core.studies.shared.operating import Operating
from ems_core.studies.watch import settings_of
from ems_desktop.common.document import Document, Levels

Problems = dict[tuple[int, str | None], str]  # by row and station; None for the row as a whole
_RULE = {"compliance", "longest_move", "move_level", "move_posts", "post_within", "move_volunteers"}
FULL_COMPLIANCE = Operating().model_dump(include=_RULE)


def levels_of(table: ComplianceTable) -> Levels:
    return tuple(map(table.level, range(1, table.size + 1)))


def scenario_of(document: Document, kept: KeptResult) -> Scenario:
    """The result's own scenario, or the current one if that was removed."""
    return document.project.scenarios.get(kept.scenario_key, document.scenario)


def volunteers_stay_home(result: Result) -> bool:
    return not result.provenance.parameters.get("move_volunteers", False)


def rule_of(result: Result) -> dict[str, Any]:
    """The settings that say who moves, as a result's tables are to be worked."""
    given = settings_of(result)
    return {name: given.get(name, usual) for name, usual in FULL_COMPLIANCE.items()}


def find_problems(document: Document, kept: KeptResult, sheet: Sheet) -> Problems:
    scenario, problems = scenario_of(document, kept), Problems()
    homes = Counter(unit.station for unit in scenario.fleet if volunteers_stay_home(kept.result))
    noun = Vocabulary(sheet.service)("{unit}")
    names = sheet.station_names | {station.id: station.label for station in scenario.stations}
    for row, level in enumerate(document.draft(sheet) or levels_of(sheet.table)):
        total = sum(level.values())
        if extra := total - (row + 1):
            remedy = f"Take away {extra}" if extra > 0 else f"Add {-extra}"
            problems[row, None] = f"Level {row + 1} posts {counted(total, noun)}. {remedy}."
        for station, units in level.items():
            if reason := _no_room(scenario, station, units, homes[station]):
                posts = f"Level {row + 1} posts {units} at {names.get(station, station)}"
                problems[row, station] = f"{posts}, which {reason}."
    return problems


def _no_room(scenario: Scenario, station_id: str, units: int, based_here: int) -> str:
    if station_id not in scenario.station_index:
        return "is no longer in the scenario"
    station = scenario.stations[scenario.station_index[station_id]]
    if station.closed:
        return "is closed"
    staying = based_here if station.volunteer else 0
    if station.capacity is not None and units + staying > station.capacity:
        beside = f" beside its {counted(staying, 'volunteer unit')}" if staying else ""
        return f"has room for {max(station.capacity - staying, 0)}{beside}"
    return ""


def scoring_parameters(document: Document, kept: KeptResult) -> dict[str, Any]:
    """The calls and operating rules that the result had, so that the figures compare."""
    tables = [_edited_table(document, kept, sheet) for sheet in kept.result.sheets]
    return settings_of(kept.result) | {"table": tables}


def _edited_table(document: Document, kept: KeptResult, sheet: Sheet) -> ComplianceTable:
    for problem in find_problems(document, kept, sheet).values():
        raise InputError(f"{sheet.title}: {problem}" if sheet.title else problem)
    stations = [station.id for station in scenario_of(document, kept).stations]
    edit = ComplianceTable.from_levels(document.draft(sheet) or levels_of(sheet.table), stations)
    return sheet.table.changed(stations=edit.stations, counts=edit.counts)
