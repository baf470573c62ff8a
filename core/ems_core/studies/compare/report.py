"""The answer of the `compare` study."""

from collections.abc import Iterator, Sequence

from ems_core.base.vocabulary import say
from ems_core.base.words import counted, listed
from ems_core.results.parts import Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.scenario.operation import call_types
from ems_core.simulation.runs import Effort
from ems_core.studies.compare.parameters import CompareParameters
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison import pictures, tables
from ems_core.studies.shared.comparison.data import data_of
from ems_core.studies.shared.comparison.verdict import Contest
from ems_core.studies.study import provenance


def result_of(
    scenario: Scenario, parameters: CompareParameters, contest: Contest, effort: Effort
) -> Result:
    baseline, source = contest.baseline, provenance(scenario, parameters)
    variants = [entry.given.scenario for entry in contest.entries if entry.given.scenario]
    fictional = any(entry.scenario.settings.fictional for entry in contest.entries)
    today = baseline.measures if baseline.given.is_today else None
    shown = next(entry for entry in contest.ranking if entry is not baseline or today is None)
    zones = pictures.zones_of(contest)
    return Result(
        study="compare",
        title=f"Comparison of {counted(len(contest.entries), 'plan')}",
        summary=contest.summary(),
        data=data_of(contest, parameters.thresholds),
        provenance=source.changed(
            fictional=fictional, variants={one.name: one.fingerprint for one in variants}
        ),
        figures=evidence.figures_of(shown.measures, today),
        tables=_tables(contest, parameters.thresholds),
        charts=pictures.charts_of(contest, parameters),
        zones=zones,
        layers=tuple(pictures.layers_of(contest, zones)),
        notes=(f'The headline figures are those of "{shown.name}".', *_notes(contest, effort)),
    )


def _tables(contest: Contest, thresholds: Sequence[float]) -> tuple[Table, ...]:
    return (
        tables.ranking(contest),
        tables.differences(contest),
        tables.response_times(contest),
        tables.lateness(contest, thresholds),
        *tables.downtime(contest),
        tables.workload(contest),
        *tables.by_priority(contest),
        tables.plans(contest),
        tables.by_unit(contest),
    )


def _notes(contest: Contest, effort: Effort) -> Iterator[str]:
    baseline, entries = contest.baseline, contest.entries
    others = [
        e.name for e in entries if _calls(e.scenario, effort) != _calls(baseline.scenario, effort)
    ]
    if others:
        yield say(
            "These plans have other {zones}, {demand} or work than the baseline, so their {calls} "
            "are as alike as they can be, but not the same: {names}.",
            names=listed(others),
        )
    if others := [e.name for e in entries if _targets(e.scenario) != _targets(baseline.scenario)]:
        yield (
            f"These plans have other targets than the baseline, so their share late is measured "
            f"by another yardstick: {listed(others)}."
        )
    holders: dict[str, list[str]] = {}
    for entry in entries:
        same = all(_calls(e.scenario, effort) == _calls(entry.scenario, effort) for e in entries)
        for note in (*entry.notes, *evidence.notes_of(entry.measures, effort, same)):
            holders.setdefault(note, []).append(entry.name)
    for note, names in holders.items():
        yield note if len(names) == len(entries) else f"{'; '.join(names)}: {note}"
    yield contest.caution()
    yield say(
        "Figures by {zone}, hour and {unit} rest on fewer {calls} and have no intervals. Read "
        "their pattern, not a single value."
    )


def _calls(scenario: Scenario, effort: Effort) -> object:
    """All that the drawn calls depend on."""
    work, recorded = scenario.settings.work, scenario.recorded
    if effort.replay and recorded:
        return recorded.fingerprint, work
    return scenario.settings.demand, work, scenario.demand_shares.tobytes()


def _targets(scenario: Scenario) -> object:
    return set(scenario.target_minutes), {kind.target_minutes for kind in call_types(scenario)}
