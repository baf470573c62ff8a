"""The list of studies. It imports their settings alone, so that the program starts fast."""

from dataclasses import replace
from typing import Any

from ems_core.base.errors import InputError, did_you_mean
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.advise.parameters import AdviseParameters
from ems_core.studies.back_test.parameters import BackTestParameters
from ems_core.studies.calibrate.parameters import CalibrateParameters
from ems_core.studies.cards.parameters import CardsParameters
from ems_core.studies.compare.parameters import CompareParameters
from ems_core.studies.dispatch.parameters import DispatchParameters
from ems_core.studies.engineers.chosen import best_plan_in
from ems_core.studies.engineers.parameters import EngineersParameters
from ems_core.studies.engineers_exact.parameters import EngineersExactParameters
from ems_core.studies.equity.parameters import EquityParameters
from ems_core.studies.history.parameters import HistoryParameters
from ems_core.studies.how_many.parameters import HowManyParameters
from ems_core.studies.learn.chosen import learned_plan_in
from ems_core.studies.learn.parameters import LearnParameters
from ems_core.studies.locate.parameters import LocateParameters
from ems_core.studies.major_incidents.parameters import MajorIncidentsParameters
from ems_core.studies.matrix.parameters import MatrixParameters
from ems_core.studies.move_up.parameters import MoveUpParameters
from ems_core.studies.one_change.parameters import (
    CloseStationParameters,
    NewStationParameters,
    RankParameters,
)
from ems_core.studies.parts.parameters import PartsParameters
from ems_core.studies.parts_sweep.parameters import PartsSweepParameters
from ems_core.studies.queue.parameters import QueueParameters
from ems_core.studies.risk_map.parameters import RiskMapParameters
from ems_core.studies.routes.parameters import RoutesParameters
from ems_core.studies.shared_routes.parameters import SharedRoutesParameters
from ems_core.studies.simulate.parameters import SimulateParameters
from ems_core.studies.study import ANY_SERVICE, MAINTENANCE, Parameters, Study, plan_with_its_rule
from ems_core.studies.sweep.parameters import SweepParameters
from ems_core.studies.table.parameters import TableParameters
from ems_core.studies.travel_model.parameters import TravelModelParameters

_ENTRIES = (
    Study(
        "table",
        "Where should available {units} wait?",
        "Make a compliance table and simulate it beside today's plan.",
        "Make table",
        TableParameters,
        plan_in=plan_with_its_rule,
        topic="Posts and {move_ups}",
        services=ANY_SERVICE,
        page="guides/tables.md",
    ),
    Study(
        "simulate",
        "How well does a plan perform?",
        "Simulate today's plan, or score a compliance table beside it.",
        "Simulate",
        SimulateParameters,
        plan_in=plan_with_its_rule,
        topic="Posts and {move_ups}",
        services=ANY_SERVICE,
        page="guides/simulation.md",
    ),
    Study(
        "compare",
        "Which plan is better?",
        "Simulate policies, tables or scenarios on the same {calls}.",
        "Compare plans",
        CompareParameters,
        needs_usable=False,  # each plan's own scenario is checked
        topic="Posts and {move_ups}",
        services=ANY_SERVICE,
        page="guides/compare.md",
    ),
    Study(
        "locate",
        "Where should {stations} and {units} go?",
        "Find the best home for each {unit}, and simulate the plan beside today's.",
        "Find plan",
        LocateParameters,
        needs_usable=False,  # a covering model may be asked for very few sites
        topic="{Stations and fleet|Bases and engineers}",
        page="guides/locate.md",
    ),
    Study(
        "add-unit",
        "Where is one more {unit} best placed?",
        "Rank the {stations} by what one more {unit} there would gain.",
        "Rank {stations}",
        RankParameters,
        folder="one_change",
        topic="{Stations and fleet|Bases and engineers}",
        page="guides/locate.md#one-change-ranked",
    ),
    Study(
        "new-station",
        "Where is a new {station} best placed?",
        "Rank the {zones} and closed {stations} by what {a_station} there would gain.",
        "Rank sites",
        NewStationParameters,
        folder="one_change",
        topic="{Stations and fleet|Bases and engineers}",
        page="guides/locate.md#one-change-ranked",
    ),
    Study(
        "close-station",
        "Which closure does least harm?",
        "Rank the {stations} by what closing each would cost.",
        "Rank closures",
        CloseStationParameters,
        folder="one_change",
        topic="{Stations and fleet|Bases and engineers}",
        page="guides/locate.md#one-change-ranked",
    ),
    Study(
        "equity",
        "How fairly are the {zones} served?",
        "Measure equity between {zones}, and find what a fairer plan would cost.",
        "Measure equity",
        EquityParameters,
        topic="{Stations and fleet|Bases and engineers}",
        page="guides/locate.md#equity",
    ),
    Study(
        "sweep",
        "How many {units} do we need?",
        "Simulate smaller and larger {fleets}, at today's {demand} and at others.",
        "Find {fleet size|team size}",
        SweepParameters,
        needs_usable=False,  # today's fleet may be too small
        topic="{Stations and fleet|Bases and engineers}",
        services=ANY_SERVICE,
        page="guides/fleet-size.md",
    ),
    Study(
        "queue",
        "How busy will {units} be?",
        "Work out workloads and response times for today's plan, without simulating.",
        "Work it out",
        QueueParameters,
        topic="{Stations and fleet|Bases and engineers}",
        page="guides/queueing.md",
    ),
    Study(
        "move-up",
        "Who {moves up|relocates} in a major {incident}?",
        "Find which {units} should fill the {stations} that {a_incident} leaves empty.",
        "Find {move_ups}",
        MoveUpParameters,
        on_map=True,
        topic="Major {incidents}",
        page="guides/move-ups.md",
    ),
    Study(
        "cards",
        "What goes on the {move_up} cards?",
        "For each service area and {incident} size: who responds, and who moves where.",
        "Make cards",
        CardsParameters,
        topic="Major {incidents}",
        page="guides/cards.md",
    ),
    Study(
        "major-incidents",
        "Do {move_ups} pay off?",
        "Simulate years of major {incidents} under four {move_up} strategies.",
        "Compare strategies",
        MajorIncidentsParameters,
        topic="Major {incidents}",
        page="guides/major-incidents.md",
    ),
    Study(
        "risk-map",
        "Where does a major {incident} hurt most?",
        "Map the response to other {calls} during a major {incident} in each {zone}.",
        "Make risk maps",
        RiskMapParameters,
        topic="Major {incidents}",
        page="guides/major-incidents.md#risk-maps",
    ),
    Study(
        "dispatch",
        "Which {units} should be sent?",
        "Find when to pass over the closest {unit}, check the gain, and make run cards.",
        "Make plan",
        DispatchParameters,
        topic="Dispatch",
        needs_scenario=False,  # it can make a random grid
        page="guides/dispatch.md",
    ),
    Study(
        "how-many",
        "How many {units} should be sent?",
        "Find when sending extra {units} pays, by the number that are available.",
        "Find rule",
        HowManyParameters,
        topic="Dispatch",
        page="guides/how-many.md",
    ),
    Study(
        "shared-routes",
        "Which two {units} are the safest pair?",
        "For one {incident}: the pairs' routes, their overlap, and each chance of being late.",
        "Compare pairs",
        SharedRoutesParameters,
        topic="Dispatch",
        page="guides/shared-routes.md",
    ),
    Study(
        "engineers",
        "Where should engineers wait, and who should go?",
        "Find the best home bases, and compare rules for sending and moving engineers.",
        "Find plan",
        EngineersParameters,
        plan_in=best_plan_in,
        topic="Engineers",
        services=MAINTENANCE,
        page="guides/networks.md",
    ),
    Study(
        "learn",
        "Can a learned policy do better?",
        "Learn by simulation whom to send and where to wait (approximate dynamic programming).",
        "Learn a policy",
        LearnParameters,
        plan_in=learned_plan_in,
        topic="Engineers",
        services=MAINTENANCE,
        page="guides/learned-policy.md",
    ),
    Study(
        "advise",
        "What should we do now?",
        "Describe the situation, and a learned policy says who goes where.",
        "Ask the policy",
        AdviseParameters,
        topic="Engineers",
        services=MAINTENANCE,
        page="guides/learned-policy.md#what-should-we-do-now",
    ),
    Study(
        "engineers-exact",
        "How close to the best are the engineers' rules?",
        "Solve a few machines exactly, and set every rule beside the best policy.",
        "Solve exactly",
        EngineersExactParameters,
        topic="Engineers",
        services=MAINTENANCE,
        page="guides/engineers-exact.md",
    ),
    Study(
        "parts",
        "How should spare parts be run?",
        "Find when to replace a worn part, where to take it from, and when to move stock.",
        "Find plan",
        PartsParameters,
        uses_spare_parts=True,
        topic="Spare parts",
        services=MAINTENANCE,
        page="guides/spare-parts.md",
    ),
    Study(
        "parts-sweep",
        "When do moves and early replacement pay?",
        "Cost the spare-part policies at other loads, condition levels and set-up costs.",
        "Compare cases",
        PartsSweepParameters,
        uses_spare_parts=True,
        topic="Spare parts",
        services=MAINTENANCE,
        page="guides/spare-parts.md#sweeps",
    ),
    Study(
        "routes",
        "How far can {a_unit} drive in time?",
        "Draw drive-time areas around {stations}, and routes to {a_zone}. Needs roads.",
        "Draw areas and routes",
        RoutesParameters,
        topic="{Stations and fleet|Bases and engineers}",
        services=ANY_SERVICE,
        page="guides/drive-times.md",
    ),
    Study(
        "matrix",
        "What are the times by road?",
        "List times and distances between {stations}, {zones} or {hospitals}. Needs roads.",
        "Make matrix",
        MatrixParameters,
        topic="Data",
        services=ANY_SERVICE,
        page="guides/drive-times.md#what-are-the-times-by-road",
    ),
    Study(
        "check",
        "Is my data sound?",
        "Check the scenario, and show what can be reached with every {station} staffed.",
        "Check",
        Parameters,
        checks_data=True,
        needs_usable=False,
        topic="Data",
        services=ANY_SERVICE,
        page="guides/check.md",
    ),
    Study(
        "history",
        "What do our {call} records show?",
        "Recorded response times by place, hour of the week and priority.",
        "Read records",
        HistoryParameters,
        sets_rows_aside=True,
        needs_usable=False,
        topic="Data",
        positional="file",
        needs_scenario=False,
        services=ANY_SERVICE,
        page="guides/history.md",
    ),
    Study(
        "calibrate",
        "What do our records say about our service?",
        "Fit {demand}, delays, driving, work and the {fleet} to {call} records.",
        "Calibrate",
        CalibrateParameters,
        needs_usable=False,  # the records may give the fleet
        topic="Data",
        positional="file",
        page="guides/calibration.md",
    ),
    Study(
        "back-test",
        "How far can we trust the model?",
        "Calibrate on one period, replay another, and compare with what was recorded.",
        "Run back-test",
        BackTestParameters,
        needs_usable=False,
        topic="Data",
        positional="file",
        page="guides/calibration.md#the-back-test",
    ),
    Study(
        "travel-model",
        "How long do our drives take?",
        "Fit driving time to distance, from a GPS log or {call} records.",
        "Fit travel model",
        TravelModelParameters,
        needs_usable=False,
        topic="Data",
        positional="file",
        needs_scenario=False,
        services=ANY_SERVICE,
        page="guides/travel-model.md",
    ),
)
STUDIES: dict[str, Study] = {}
STUDIES.update({entry.name: replace(entry, catalogue=STUDIES) for entry in _ENTRIES})


def run_study(
    name: str,
    scenario: Scenario | None,
    /,
    *,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Result:
    """Run the command `name`. The settings are its flags, with underscores for hyphens.

    `scheduler` is the address of a Dask cluster to simulate on.
    """
    if name not in STUDIES:
        hint = did_you_mean(name, STUDIES) or f" Choose from {', '.join(STUDIES)}."
        raise InputError(f'There is no study "{name}".{hint}')
    return STUDIES[name].run(scenario, settings, progress, scheduler=scheduler)
