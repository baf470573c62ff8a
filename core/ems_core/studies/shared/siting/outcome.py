"""One plan beside today's, simulated on calls that no search has seen."""

from contextlib import suppress
from dataclasses import dataclass

from ems_core.base.arrays import Ints
from ems_core.base.deadline import NO_LIMIT, Deadline
from ems_core.base.errors import Cancelled
from ems_core.base.progress import Progress
from ems_core.results.proposal import Proposal
from ems_core.scenario import Scenario
from ems_core.simulation.measures.summary import Measures
from ems_core.simulation.plan import Plan
from ems_core.simulation.runs import simulate
from ems_core.studies.shared.operating import SimulationParameters
from ems_core.studies.shared.plans import effort_of
from ems_core.studies.shared.siting.changes import Change, changes_of
from ems_core.studies.shared.siting.sites import errors_of, proposal_of
from ems_core.studies.shared.wording import TODAY
from ems_core.tuning.siting.fairness import Spread, spreads_of
from ems_core.tuning.siting.sites import Sites

THIS = "This plan"
SIMULATED = {"late": "late_share", "mean-time": "mean_response_minutes"}  # by goal


@dataclass(frozen=True)
class Outcome:
    """The dictionaries hold `THIS` and then `TODAY`; only the latter if nothing changes."""

    sites: Sites
    plan: Ints
    proposal: Proposal
    adopted: Scenario
    changes: list[Change]
    errors: dict[str, list[str]]
    scores: dict[str, Measures]  # without a plan that has errors; empty after Cancel
    spreads: dict[str, Spread]
    allows_for_busy_units: bool  # of the spreads

    @property
    def name(self) -> str:
        return THIS if self.changes else TODAY

    @property
    def measures(self) -> Measures | None:
        return self.scores.get(self.name)

    @property
    def spread(self) -> Spread:
        return self.spreads[self.name]

    @property
    def measures_before(self) -> Measures | None:
        """Today's, if the plan is another."""
        return self.scores.get(TODAY) if self.changes else None

    @property
    def spread_before(self) -> Spread | None:
        return self.spreads[TODAY] if self.changes else None


def outcome_of(
    sites: Sites,
    plan: Ints,
    parameters: SimulationParameters,
    progress: Progress,
    closing: int | None = None,
) -> Outcome:
    today, proposal = sites.scenario, proposal_of(sites, plan, closing)
    adopted = proposal.applied(today)
    changes = changes_of(today, adopted)
    if changes:
        own, scenarios, plans = (
            THIS,
            {THIS: adopted, TODAY: today},
            {THIS: plan, TODAY: sites.today},
        )
    else:
        own, scenarios, plans = TODAY, {TODAY: today}, {TODAY: plan}
    errors = {name: errors_of(scenario) for name, scenario in scenarios.items()}
    fit = {name: scenario for name, scenario in scenarios.items() if not errors[name]}
    scores = _scores(fit, parameters, progress) if own in fit else {}
    spreads, loaded = spreads_of(sites.estimator, plans)
    return Outcome(sites, plan, proposal, scenarios[own], changes, errors, scores, spreads, loaded)


def _scores(
    scenarios: dict[str, Scenario], parameters: SimulationParameters, progress: Progress
) -> dict[str, Measures]:
    limit = max(0.1 * parameters.time_limit, 1.0) if parameters.time_limit else NO_LIMIT
    with suppress(Cancelled):
        if not progress.cancelled:
            each, effort = list(scenarios.values()), effort_of(parameters)
            scores = simulate(each, [Plan()] * len(each), effort, Deadline(limit, progress))
            return dict(zip(scenarios, scores, strict=True))
    return {}
