"""Runs a stream of calls through the SimPy engine."""

from typing import NamedTuple

from ems_core.base.progress import Progress
from ems_core.scenario import Scenario
from ems_core.simulation.calls import Stream
from ems_core.simulation.engines.log import LogEntry
from ems_core.simulation.engines.reference import Service
from ems_core.simulation.kernels.records import (
    State,
)
from ems_core.simulation.plan import Plan


class Run(NamedTuple):
    state: State
    log: list[LogEntry]


def run_simpy(
    scenario: Scenario, plan: Plan, stream: Stream, progress: Progress, *, logged: bool = False
) -> Run:
    from ems_core.simulation.engines.learned import LearnedService

    kind = LearnedService if plan.learned else Service
    service = kind(scenario, plan, stream, progress, logged)
    service.env.run()
    return Run(service.final_state(), service.log)
