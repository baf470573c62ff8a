"""Running the result on show again, and saying how the new one compares."""

from functools import partial
from typing import TYPE_CHECKING

from ems_core.base.progress import Progress
from ems_core.results.project import Project
from ems_desktop.common import plain
from ems_desktop.common.context import Context
from ems_desktop.common.jobs import Job
from ems_desktop.results.panel import ResultsPanel

if TYPE_CHECKING:
    from ems_core.studies.repeat import Rerun


def start_rerun(context: Context, panel: ResultsPanel, as_now: bool) -> Job:
    document = context.document
    project = document.project
    number = [kept is panel.kept for kept in project.results].index(True) + 1
    folders = [document.path.parent] if document.path else []
    scheduler = context.preferences.scheduler

    def work(progress: Progress) -> "Rerun":
        from ems_core.studies.repeat import rerun

        return rerun(
            project, number, as_now=as_now, look_in=folders, progress=progress, scheduler=scheduler
        )

    keep = partial(_keep, context, panel, project, number)
    return context.activity.run("Running it again", work, keep, "It could not be run again.")


def _keep(context: Context, panel: ResultsPanel, then: Project, number: int, new: "Rerun") -> None:
    old = then.numbered(number)
    used = [*old.sources, *then.scenarios.values()]
    context.document.add_result(old.scenario_key, new.result, used)
    panel.verdict.say(f"Result {number}, run again. {new.summary}")
    panel.verdict.setToolTip(plain.tooltip("\n".join(new.differences[:20])))
