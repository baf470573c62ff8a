"""How fairly are the zones served? One plan's equity, and what more of it would cost."""

from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.equity.curve import curve_of
from ems_core.studies.equity.parameters import EquityParameters
from ems_core.studies.equity.report import result_of, with_curve
from ems_core.studies.shared.siting.limits import choices_of
from ems_core.studies.shared.siting.outcome import outcome_of
from ems_core.studies.shared.siting.sites import sites_of


def run(scenario: Scenario, parameters: EquityParameters, progress: Progress) -> Result:
    opened = (*parameters.fixed, *parameters.candidates, *(parameters.plan or ()))
    sites = sites_of(scenario, parameters.unit_type, parameters.sites, opened)
    plan = sites.plan(parameters.plan) if parameters.plan else sites.today
    choices = choices_of(sites, parameters) if parameters.curve else None
    share = 0.15 if choices else 1.0
    outcome = outcome_of(sites, plan, parameters, progress.part(0, share))
    progress.check()
    result = result_of(outcome, parameters)
    if choices is None:
        return result
    curve = curve_of(sites, choices, parameters, progress.part(share, 1))
    return with_curve(result, sites, choices, parameters, curve)
