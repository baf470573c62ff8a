"""The curve of efficiency against equity: found by a quick estimate, and judged by simulation."""

from dataclasses import dataclass

import numpy as np

from ems_core.base.arrays import Floats, Ints
from ems_core.base.deadline import Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.location.choices import Choices
from ems_core.studies.equity.parameters import EquityParameters
from ems_core.studies.shared.siting.outcome import SIMULATED
from ems_core.studies.shared.siting.sites import errors_of, trials_of
from ems_core.tuning.budget import setting_up_seconds
from ems_core.tuning.siting.fairness import close_estimates
from ems_core.tuning.siting.frontier import spread_out, trade_offs, unbeaten
from ems_core.tuning.siting.sites import Sites

_SECONDS = 40.0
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
    pair = (parameters.efficiency, parameters.inequality)
    searching = whole.part(0.4, progress.part(0, 0.4))
    front, stopped = trade_offs(sites.estimator, choices, pair, parameters.seed, searching)
    plans = [front[at] for at in spread_out(len(front), _MOST_TRIED)]
    values = close_estimates(sites.estimator, np.array([*plans, sites.today]), whole.cancelling())
    kept, calls = list(range(len(plans))), 0
    if plans and not errors_of(sites.scenario):
        trials = trials_of(sites, [(plan, None) for plan in plans], parameters, whole)
        kept = [at for at in kept if at not in trials.unfit]
        if trials.today and trials.measures:
            stopped |= len(trials.measures) < len(kept)
            kept, calls = list(trials.measures), trials.today.calls
            for name, key in SIMULATED.items():
                found = (*trials.measures.values(), trials.today)
                values[name][[*kept, -1]] = [measures.value(key) for measures in found]
    best = unbeaten(values[parameters.efficiency][kept], values[parameters.inequality][kept])
    shown = [kept[best[at]] for at in sorted(spread_out(len(best), _MOST_POINTS))]
    values = {name: column[[*shown, -1]] for name, column in values.items()}
    return Curve([plans[at] for at in shown], values, calls, stopped)
