"""A comparison as the object that --json prints."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.base.vocabulary import EMERGENCY_WORDS
from ems_core.simulation.calls import priorities_of
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.measures.tallies import UNIT_CALLS, UNIT_KM, UNIT_MOVES
from ems_core.studies.shared import evidence
from ems_core.studies.shared.comparison.verdict import MEASURES, Contest, Entry
from ems_core.studies.shared.evidence import BY_HOUR_OF_DAY, number, numbers
from ems_core.studies.shared.wording import plan_name

GROUPED = ("late_share", "mean_response_minutes", "p90_response_minutes")
_PENALTIES = ("compromise_penalty", "logistic_penalty")


def data_of(contest: Contest, thresholds: Sequence[float]) -> dict[str, Any]:
    longest = max(np.nan_to_num(entry.measures.percentile(0.995)) for entry in contest.entries)
    step = max(np.ceil(longest / 60), 1) / 2
    minutes = np.union1d(np.arange(0, longest + step, step), thresholds)
    return {
        "baseline": contest.baseline.json_name,
        "measure": contest.key,
        "best": contest.ranking[0].json_name,
        "clear_winner": not contest.level_with_best,
        "level_with_best": [entry.json_name for entry in contest.level_with_best],
        "ranking": [entry.json_name for entry in contest.ranking],
        "calls": contest.baseline.measures.calls,
        "plans": [_plan(contest, entry, minutes) for entry in contest.entries],
    }


def _plan(contest: Contest, entry: Entry, minutes: Floats) -> dict[str, Any]:
    measures, scenario = entry.measures, entry.scenario
    data = evidence.data_of(measures)
    data["intervals"] |= {key: list(numbers(measures.estimate(key)[1:])) for key in _PENALTIES}
    later = list(numbers(measures.share_later_than(minutes)))
    with EMERGENCY_WORDS.speaking():
        policy = plan_name(entry.plan)
    return {
        "name": entry.json_name,
        "policy": policy,
        "scenario": scenario.name,
        "fingerprint": scenario.fingerprint,
        "units": len(scenario.fleet),
        **data,
        **{key: number(measures.value(key)) for key in _PENALTIES},
        "p95_response_minutes": number(measures.percentile(0.95)),
        "p99_response_minutes": number(measures.percentile(0.99)),
        "response_gini": measures.response_gini,
        "workload_gini": measures.workload_gini,
        "differences": None if entry is contest.baseline else _differences(contest, entry),
        "late_curve": {"minutes": minutes.tolist(), "late_share": later},
        "by_zone": {"id": [zone.id for zone in scenario.zones]} | _by(measures, "zone"),
        "by_priority": {"priority": priorities_of(scenario)} | _by(measures, "priority"),
        "by_hour_of_day": _by(measures, "hour", BY_HOUR_OF_DAY),
        "by_hour_of_week": _by(measures, "hour"),
        "by_unit": _by_unit(measures),
    }


def _differences(contest: Contest, entry: Entry) -> dict[str, Any]:
    keys = MEASURES | contest.headlines
    changes = {key: contest.difference(entry, contest.baseline, key) for key in keys}
    return {
        key: {
            "value": number(change.value),
            "interval": list(numbers(change[1:])),
            "significant": change.excludes_zero,
            "significant_among_all": contest.is_sure(change),
            "verdict": contest.verdict(entry, key),
        }
        for key, change in changes.items()
    }


def _by(measures: Measures, grouping: str, merge: Floats | None = None) -> dict[str, Any]:
    return {
        key: list(numbers(measures.by(grouping, key, merge).round(6)))
        for key in ("calls", *GROUPED)
    }


def _by_unit(measures: Measures) -> dict[str, Any]:
    columns = {"calls_per_day": UNIT_CALLS, "moves_per_day": UNIT_MOVES, "km_per_day": UNIT_KM}
    return {
        "id": [unit.id for unit in measures.scenario.fleet],
        "busy_fraction": list(numbers(measures.busy_by_unit)),
        **{key: list(numbers(measures.per_unit_and_day(at))) for key, at in columns.items()},
    }
