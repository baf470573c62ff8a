"""Runs studies on workers, and keeps their results in the project."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ems_core.base.errors import InputError
from ems_core.results.project import KeptResult
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.study import Parameters, Study
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.jobs import Job
from ems_desktop.results.edits import scoring_parameters
from ems_desktop.results.panel import ResultsPanel
from ems_desktop.window.studies.panel import StudiesPanel
from ems_desktop.window.studies.rerunning import start_rerun


class Runner(QObject):
    started = Signal(object)  # the Job

    def __init__(self, context: Context, studies: StudiesPanel, results: ResultsPanel) -> None:
        super().__init__(studies)
        self._context, self._document = context, context.document
        self._studies, self._results = studies, results

    def run(
        self, study: Study, parameters: Parameters | Mapping[str, Any], scenario_key: str = ""
    ) -> Job:
        """Run on the scenario of that key, or else the current one, and keep the result."""
        project = self._document.project
        key = scenario_key if scenario_key in project.scenarios else project.current
        scheduler = self._context.preferences.scheduler
        work = partial(study.run, project.scenarios[key], parameters, scheduler=scheduler)
        keep = partial(self._document.add_result, key, used=project.scenarios.values())
        title = project.scenarios[key].words(study.action)
        job = self._context.activity.run(title, work, keep, "The study gave no answer.")
        self._follow_job(job, study.name)
        return job

    def run_again(self, kept: KeptResult, as_now: bool) -> None:
        """`kept` is the result on show."""
        job = start_rerun(self._context, self._results, as_now)
        self._follow_job(job, kept.result.study)
        if self._results.notice.isAncestorOf(self._results.window().focusWidget()):
            self._results.choice.setFocus()
        _disable_during(job, self._results.notice)

    def simulate_edit(self) -> None:
        """Simulate the tables of the result on show, as the planner has edited them."""
        kept, document = self._results.kept, self._document
        if kept is None or self._studies.is_running("simulate"):
            self._context.activity.say(
                "A simulation is running already. Wait for it, or cancel it."
            )
            return
        try:
            parameters = scoring_parameters(document, kept)
        except InputError as error:  # in a sheet other than the one on show
            plain.show_error(
                self._context.activity.window(), "The tables cannot be simulated yet.", str(error)
            )
            return
        scored = [(sheet, document.draft(sheet)) for sheet in kept.result.sheets]

        def restore_originals() -> None:
            """The edit now has a result of its own, so the old result shows its own table."""
            for sheet, levels in scored:
                if document.draft(sheet) == levels:
                    document.edit_draft(sheet, None, "Restore table")
            self._results.show_result(document.project.results[-1])

        job = self.run(STUDIES["simulate"], parameters, kept.scenario_key)
        job.succeeded.connect(restore_originals)

    def _follow_job(self, job: Job, study: str) -> None:
        self.started.emit(job)
        self._studies.set_running(study, True)
        job.ended.connect(partial(self._studies.set_running, study, False))


def _disable_during(job: Job, button: QWidget) -> None:
    button.setEnabled(False)
    job.ended.connect(partial(button.setEnabled, True))
