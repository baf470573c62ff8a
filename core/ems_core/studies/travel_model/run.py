"""How long do our drives take?"""

from ems_core.base.deadline import NO_LIMIT, Deadline, left_of
from ems_core.base.progress import Progress
from ems_core.base.vocabulary import say
from ems_core.history.rides.fits import fit_rides
from ems_core.history.rides.read import read_rides
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.study import provenance
from ems_core.studies.travel_model import advice, report
from ems_core.studies.travel_model.parameters import TravelModelParameters
from ems_core.studies.travel_model.pictures import charts_of


def run(scenario: Scenario | None, parameters: TravelModelParameters, progress: Progress) -> Result:
    deadline = Deadline(left_of(parameters.time_limit or NO_LIMIT))
    rides = read_rides(parameters, scenario, progress.part(0, 0.5), deadline.seconds_left)
    fitting = deadline.part(1, progress.part(0.5, 1, "Fitting and testing the models"))
    fits = fit_rides(rides, parameters, fitting)
    warnings = advice.warnings_of(fits, scenario)
    if rides.driven_km is None and parameters.clock_start != "en-route":
        warnings.append(
            say("These times include {turnout}. Set the pre-travel time lower to match.")
        )
    proposals, notes = advice.proposals_of(fits, rides.label, scenario)
    notes += report.method_notes(fits, rides, overran=deadline.over)
    return Result(
        study="travel-model",
        title="Travel-time model",
        summary=report.summary_of(fits),
        data=report.data_of(fits, rides, warnings),
        provenance=provenance(scenario, parameters),
        figures=report.figures_of(fits, rides),
        tables=report.tables_of(fits, rides),
        charts=charts_of(fits),
        proposals=tuple(proposals),
        notes=(*warnings, *notes, *rides.notes),
    )
