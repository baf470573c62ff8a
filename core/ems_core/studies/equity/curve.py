"""The curve of efficiency against equity: found by a quick estimate, and judged by simulation."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.location.choices import Choices
from ems_core.location.enumeration import nearest_to_today
from ems_core.studies.equity.parameters import EquityParameters
from ems_core.studies.shared.siting.fairness import MEASURES, close_estimates
from ems_core.studies.shared.siting.frontier import Archive, unbeaten
from ems_core.studies.shared.siting.report import SIMULATED
from ems_core.studies.shared.siting.sites import Sites, errors_of
from ems_core.studies.shared.siting.trials import try_out
from ems_core.tuning.budget import setting_up_seconds

_SECONDS = 40.0
_WEIGHTS = (0.001, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9)  # of equity; all of it would level down
_MOST_POINTS = 12
_MOST_TRIED = 21


@dataclass(frozen=True)
class Curve:
    plans: list[Ints]  # the most efficient first
    values: dict[str, Floats]  # each of `MEASURES`: for each plan, and last for today's
    calls: int  # on which the measures in `SIMULATED` were found; 0 if they too are estimates
    stopped: bool


def curve_of(
    sites: Sites, choices: Choices, parameters: EquityParameters, progress: Progress
) -> Curve:
    reserve = 2 * setting_up_seconds(sites.wide)
    seconds = left_of(0.85 * (parameters.time_limit or _SECONDS), reserve)
    whole = Deadline(seconds, progress.part(0.4, 1))
    plans, stopped = _search(sites, choices, parameters, whole.part(0.4, progress.part(0, 0.4)))
    values = close_estimates(sites.estimator, np.array([*plans, sites.today]), whole.cancelling())
    kept, calls = list(range(len(plans))), 0
    if plans and not errors_of(sites.scenario):
        trials = try_out(sites, [(plan, None) for plan in plans], parameters, whole)
        kept = [at for at in kept if at not in trials.unfit]
        if trials.today and trials.measures:
            stopped |= len(trials.measures) < len(kept)
            kept, calls = list(trials.measures), trials.today.calls
            for name, key in SIMULATED.items():
                found = (*trials.measures.values(), trials.today)
                values[name][[*kept, -1]] = [measures.value(key) for measures in found]
    best = unbeaten(values[parameters.efficiency][kept], values[parameters.inequality][kept])
    shown = [kept[best[at]] for at in sorted(_spread_out(len(best), _MOST_POINTS))]
    values = {name: column[[*shown, -1]] for name, column in values.items()}
    return Curve([plans[at] for at in shown], values, calls, stopped)


def _search(
    sites: Sites, choices: Choices, parameters: EquityParameters, deadline: Deadline
) -> tuple[list[Ints], bool]:
    """The plans worth simulating, and whether a search was cut short."""
    pair, starts = (parameters.efficiency, parameters.inequality), [nearest_to_today(choices)]
    archive, stopped = Archive(sites.estimator, choices, parameters.seed), False
    at_start = dict(zip(MEASURES, archive.values(np.array(starts))[0], strict=True))
    scales = [at_start[name] if 0 < at_start[name] < np.inf else 1.0 for name in pair]
    for done, weight in enumerate(_WEIGHTS):
        stage = deadline.progress.part(done / len(_WEIGHTS), (done + 1) / len(_WEIGHTS))
        turn = deadline.part(1 / (len(_WEIGHTS) - done), stage)
        weights: dict[str, float] = {pair[0]: (1 - weight) / scales[0], pair[1]: weight / scales[1]}
        starts.append(archive.descend(starts, weights, turn))
        stopped |= turn.over
    plans = archive.front(*pair)
    return [plans[at] for at in _spread_out(len(plans), _MOST_TRIED)], stopped


def _spread_out(count: int, most: int) -> list[int]:
    """At most `most` places in a row: the ends first, then always the farthest from those."""
    places, gaps = [], np.full(count, np.inf)
    for _ in range(min(count, most)):
        places.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.abs(np.arange(count) - places[-1]))
    return places
