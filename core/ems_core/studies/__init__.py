"""One study for each question a planner asks."""

from ems_core.studies.parameters import SimulateParameters, TableParameters
from ems_core.studies.study import Parameters, Study

STUDIES = {
    study.name: study
    for study in (
        Study(
            "table",
            "Where should available units wait?",
            "Make a compliance table and simulate it beside today's plan.",
            "Make table",
            TableParameters,
            "table",
        ),
        Study(
            "simulate",
            "How well does a plan perform?",
            "Simulate today's plan, or score a compliance table beside it.",
            "Simulate",
            SimulateParameters,
            "simulate",
        ),
        Study(
            "check",
            "Is my data sound?",
            "Check the scenario, and show what can be reached with every station staffed.",
            "Check",
            Parameters,
            "check",
            needs_usable=False,
        ),
    )
}
