"""The options of a one-click question, ranked, and the best of them beside today's plan."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ems_core.base.vocabulary import say
from ems_core.base.words import Format, counted, listed, show_interval
from ems_core.results.parts import Column, Table
from ems_core.results.result import Result
from ems_core.results.tabulate import column, table_of
from ems_core.simulation.measures.summary import Measures
from ems_core.studies.one_change.parameters import RankParameters
from ems_core.studies.shared import evidence
from ems_core.studies.shared.siting.outcome import SIMULATED, Outcome
from ems_core.studies.shared.siting.report import plan_result
from ems_core.tuning.siting.options import Option
from ems_core.tuning.siting.sites import Sites

_NAMES = {
    "add-unit": ("One more unit", "Add a unit at {}"),
    "new-station": ("A new station", "Open {}"),
    "close-station": ("Least harmful closure", "Closing {} does least harm"),
}


class Tried(NamedTuple):
    option: Option
    measures: Measures
    worst_zone_minutes: float  # estimated


@dataclass(frozen=True)
class Ranking:
    tried: list[Tried]  # best first
    today: Measures  # on the same calls
    unfit: list[Option]
    estimated: int  # how many options there were before the shortlist


def result_of(study: str, parameters: RankParameters, ranking: Ranking, outcome: Outcome) -> Result:
    sites, goal, best = outcome.sites, parameters.goal, ranking.tried[0].option
    title, advice = _NAMES[study]
    result = plan_result(outcome, parameters, goal=goal, advice=_advice(advice, sites, best))
    key = SIMULATED.get(goal, "late_share")
    rows = [_row(sites, tried, ranking.today, key) for tried in ranking.tried]
    name = f"{sites.label(best.site)} {'added' if best.closing is None else 'closed'}"
    return result.changed(
        study=study,
        title=title,
        data=result.data | {"best": rows[0]["station"], "ranking": rows},
        tables=(_table(rows, key), *(table.changed(leading=False) for table in result.tables)),
        proposals=tuple(proposal.changed(name=name) for proposal in result.proposals),
        notes=(
            _method_note(sites, ranking),
            *_close_rivals(sites, ranking.tried, goal),
            *_left_out(sites, ranking),
            *result.notes,
        ),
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
    if gains.sum() < 0:
        words.append(f"{units(-gains.sum())} withdrawn")
    return listed(words)


def _row(sites: Sites, tried: Tried, today: Measures, key: str) -> dict[str, Any]:
    option, measures, worst = tried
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
    """The simulated measure `key` comes first, with its change from today."""
    form: Format = "points" if key == "late_share" else "minutes"
    other = next(name for name in SIMULATED.values() if name != key)
    columns = [
        column("rank", "Rank", "count"),
        column("station", "Station"),
        _simulated(key),
        column("change", "Change from today", form),
        column("change_interval", "95% interval"),
        _simulated(other),
        column(
            "worst_zone_minutes", "Slowest zone, est.", "minutes", heading="Slowest zone (est.)"
        ),
    ]
    if any(row["also"] for row in rows):
        columns.append(column("also", "Units"))
    cells = []
    for rank, row in enumerate(rows, 1):
        span = _bare_interval(row["change_interval"], form)
        shown = row | {"rank": rank, "station": row["name"], "change_interval": span}
        cells.append([shown[one.key] for one in columns])
    return table_of("ranking", "Ranking", columns, cells, leading=True)


def _simulated(key: str) -> Column:
    label, form = evidence.HEADLINES[key]
    return column(key, say(label), form)


def _bare_interval(ends: list[float] | None, form: Format) -> str | None:
    """Without its unit, which the column before it shows."""
    if ends is None:
        return None
    return show_interval((ends[0], ends[1]), form).removesuffix(" points").removesuffix(" min")


def _method_note(sites: Sites, ranking: Ranking) -> str:
    judge = "a coverage model" if sites.is_large else "a queueing estimate"
    which = f"Of {ranking.estimated:,} options, the {len(ranking.tried)} best by {judge}"
    if len(ranking.tried) == ranking.estimated > 1:
        which = f"All {ranking.estimated} options"
    return (
        f"{which} were simulated on the same {ranking.today.calls:,} calls. The headline figures "
        "come from other calls, so they differ a little from the ranking."
    )


def _close_rivals(sites: Sites, ranked: list[Tried], goal: str) -> list[str]:
    if goal not in SIMULATED:
        return ["The ranking is by the slowest zone, as the queueing model estimates it."]
    close = [
        sites.label(rival.option.site)
        for rival in ranked[1:]
        if not rival.measures.minus(ranked[0].measures, SIMULATED[goal]).excludes_zero
    ]
    return [f"As good as the first, within chance: {listed(close)}."] if close else []


def _left_out(sites: Sites, ranking: Ranking) -> Iterator[str]:
    if ranking.unfit:
        names = [sites.label(option.site) for option in ranking.unfit]
        yield f"Not ranked, as the service could not cope: {listed(names)}."
    used = set(sites.wide.homes.tolist())
    empty = [sites.label(at) for at in np.flatnonzero(~sites.is_new).tolist() if at not in used]
    if empty and ranking.tried[0].option.closing is not None:
        yield f"These hold no unit, so closing them changes nothing here: {listed(empty)}."
