"""One change to today's plan: every option estimated, the best simulated, and ranked."""

from typing import Any

import numpy as np

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.base.words import counted, listed, show_interval
from ems_core.results.parts import Column, Table
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.warm import start_compiling
from ems_core.studies.one_change.options import Option, by_estimate, options_of
from ems_core.studies.one_change.parameters import RankParameters
from ems_core.studies.shared import evidence
from ems_core.studies.shared.siting.fairness import MEASURES, close_estimates
from ems_core.studies.shared.siting.report import SIMULATED, plan_result
from ems_core.studies.shared.siting.sites import Sites
from ems_core.studies.shared.siting.trials import try_out
from ems_core.tuning.budget import setting_up_seconds

_NAMES = {
    "add-unit": ("One more unit", "Add a unit at {}"),
    "new-station": ("A new station", "Open {}"),
    "close-station": ("Least harmful closure", "Closing {} does least harm"),
}


def run(scenario: Scenario, parameters: RankParameters, progress: Progress) -> Result:
    start_compiling()
    progress.report(0, "Estimating every option")
    study, sites, options = options_of(scenario, parameters, progress)
    goal, count = parameters.goal, len(options)
    options = by_estimate(sites, options, goal, progress)[: parameters.shortlist]
    seconds = left_of(0.8 * (parameters.time_limit or NO_LIMIT), 2 * setting_up_seconds(sites.wide))
    changes = [(option.plan, option.closing) for option in options]
    trials = try_out(sites, changes, parameters, Deadline(seconds, progress.part(0.1, 0.9)))
    today, ranked = trials.today, list(trials.measures.items())
    if today is None or not ranked:
        progress.check()
        reason = next(iter(trials.unfit.values()), "")
        raise InputError(f"No option leaves a service that works. {reason}")
    plans = np.array([options[at].plan for at, _ in ranked])
    slowest = close_estimates(sites.estimator, plans, progress)
    worst = dict(zip(trials.measures, slowest["worst-zone"].tolist(), strict=True))
    key = SIMULATED.get(goal, "late_share")
    if goal in SIMULATED:
        ranked.sort(key=lambda pair: pair[1].value(key))
    else:
        ranked.sort(key=lambda pair: worst[pair[0]])
    rows = [_row(sites, options[at], measures, today, key, worst[at]) for at, measures in ranked]
    best, (title, advice) = options[ranked[0][0]], _NAMES[study]
    result = plan_result(
        sites,
        best.plan,
        parameters,
        progress.part(0.9, 1),
        goal=goal,
        closing=best.closing,
        advice=_advice(advice, sites, best),
    )
    judge = "a coverage model" if sites.is_large else "a queueing estimate"
    tried = f"Of {count:,} options, the {len(ranked)} best by {judge} were"
    if len(ranked) == count > 1:
        tried = f"All {count} options were"
    notes = [
        f"{tried} simulated on the same {today.calls:,} calls. The headline figures come "
        "from other calls, so they differ a little from the ranking.",
        *_close_rivals(sites, [(options[at], m) for at, m in ranked], goal),
        *_left_out(sites, study, [options[at] for at in trials.unfit]),
    ]
    name = f"{sites.label(best.site)} {'closed' if study == 'close-station' else 'added'}"
    return result.changed(
        study=study,
        title=title,
        data=result.data | {"best": rows[0]["station"], "ranking": rows},
        tables=(_table(rows, key), *(table.changed(leading=False) for table in result.tables)),
        proposals=tuple(proposal.changed(name=name) for proposal in result.proposals),
        notes=(*notes, *result.notes),
    )


def _advice(pattern: str, sites: Sites, option: Option) -> str:
    station = sites.wide.stations[option.site]
    if option.site < len(sites.scenario.stations):
        advice = pattern.format(station.label)
    else:
        zone = sites.scenario.zones[sites.scenario.zone_index[station.zone]]
        advice = pattern.format(f"a station in {zone.label}")
    others = _other_changes(sites, option, in_full=True)
    return f"{advice}, with {others}" if others else advice


def _other_changes(sites: Sites, option: Option, in_full: bool = False) -> str:
    """ "1 to Mill", or in full "1 unit moved to Mill"."""

    def units(count: int, verb: str = "") -> str:
        return counted(int(count), "unit") + verb if in_full else str(count)

    gains = option.plan - sites.today
    words = [
        f"{units(abs(gains[at]), ' moved')} {'to' if gains[at] > 0 else 'from'} {sites.label(at)}"
        for at in np.flatnonzero(gains).tolist()
        if at != option.site
    ]
    return listed(words + [f"{units(-gains.sum())} withdrawn"] * bool(gains.sum() < 0))


def _row(
    sites: Sites, option: Option, measures: Measures, today: Measures, key: str, worst: float
) -> dict[str, Any]:
    change = measures.minus(today, key)
    return {
        "station": sites.wide.stations[option.site].id,
        "name": sites.label(option.site),
        **{name: evidence.number(measures.value(name)) for name in SIMULATED.values()},
        "worst_zone_minutes": evidence.number(worst),
        "change": evidence.number(change.value),
        "change_interval": list(span) if (span := evidence.interval(change)) else None,
        "also": _other_changes(sites, option),
        "allocation": sites.allocation(option.plan),
    }


def _table(rows: list[dict[str, Any]], key: str) -> Table:
    change = Column(label="Change from today", format="points")
    if key != "late_share":
        change = change.changed(format="minutes")
    other = next(name for name in SIMULATED.values() if name != key)
    columns = {
        "rank": Column(label="Rank", format="count"),
        "name": Column(label="Station"),
        key: Column(label=evidence.HEADLINES[key][0], format=evidence.HEADLINES[key][1]),
        "change": change,
        "span": Column(label="95% interval"),
        other: Column(label=evidence.HEADLINES[other][0], format=evidence.HEADLINES[other][1]),
        "worst_zone_minutes": Column(label=f"{MEASURES['worst-zone'][0]}, est.", format="minutes"),
    } | ({"also": Column(label="Units")} if any(row["also"] for row in rows) else {})
    spans = [(span := r["change_interval"]) and show_interval(span, change.format) for r in rows]
    spans = [span and span.removesuffix(" points").removesuffix(" min") for span in spans]
    full = [row | {"rank": at + 1, "span": spans[at]} for at, row in enumerate(rows)]
    return Table(
        title="Ranking",
        columns=tuple(columns.values()),
        rows=tuple(tuple(row[name] for name in columns) for row in full),
        leading=True,
    )


def _close_rivals(sites: Sites, ranked: list[tuple[Option, Measures]], goal: str) -> list[str]:
    if goal not in SIMULATED:
        return ["The ranking is by the slowest zone, as the queueing model estimates it."]
    close = [
        sites.label(option.site)
        for option, measures in ranked[1:]
        if not measures.minus(ranked[0][1], SIMULATED[goal]).excludes_zero
    ]
    return [f"As good as the first, within chance: {listed(close)}."] * bool(close)


def _left_out(sites: Sites, study: str, unfit: list[Option]) -> list[str]:
    names = [sites.label(option.site) for option in unfit]
    notes = [f"Not ranked, as the service could not cope: {listed(names)}."] * bool(names)
    used = set(sites.wide.homes.tolist())
    empty = [sites.label(at) for at in np.flatnonzero(~sites.is_new).tolist() if at not in used]
    if study == "close-station" and empty:
        notes.append(f"These hold no unit, so closing them changes nothing here: {listed(empty)}.")
    return notes
