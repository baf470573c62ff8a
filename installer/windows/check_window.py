"""The installed window, worked by keyboard as a planner would."""

import shutil
from time import sleep

from ems_core import open_project
from installer.checking import compiled_code, logged, require, wait_until
from installer.windows.computer import Computer

_SAVED = "my plan.emsplan"


def check_first_table(computer: Computer) -> None:
    """With nothing compiled: open a project, make a table, and save it under a new name."""
    shutil.rmtree(computer.settings / "kernels", ignore_errors=True)
    computer.run("check example:ambulance-county -o première.emsplan")
    computer.double_click(computer.work / "première.emsplan")
    computer.press("^premi", "ctrl+r")
    computer.window(r"^premi.*\*")  # the mark of an unsaved result
    computer.wait_until_idle()
    computer.picture("first table.png")
    computer.press("^premi", "ctrl+shift+s")
    computer.press("^Save the project", "ctrl+a")
    computer.type(_SAVED)
    computer.press("^Save the project", "Return")
    computer.press("^my plan", "ctrl+q")
    computer.wait_until_closed()
    result = open_project(computer.work / _SAVED).results[-1].result
    require(result.sheets and result.figures, "The saved project has no simulated table.")
    require(compiled_code(computer), "The compiled code was not kept.")
    require("Traceback" not in logged(computer), logged(computer))


def check_reopen_and_cancel(computer: Computer) -> None:
    before = len(open_project(computer.work / _SAVED).results)
    computer.double_click(computer.work / _SAVED)
    computer.window("^my plan")
    computer.wait_until_idle()
    computer.picture("reopened.png")
    computer.press("^my plan", "ctrl+r")
    wait_until(lambda: computer.processes("ems_core.solver.worker"), "The run did not start.")
    computer.press("^my plan", "ctrl+period")
    computer.wait_until_idle()
    computer.picture("cancelled.png")
    computer.press("^my plan", "ctrl+s")
    sleep(3)
    computer.press("^my plan", "ctrl+q")
    computer.wait_until_closed()
    results = open_project(computer.work / _SAVED).results
    require(len(results) >= before, "Results were lost.")
    for kept in results[before:]:  # the best answer so far, if there was one
        said = f"{kept.result.summary} {kept.result.notes}"
        require("Cancel" in said or "stopped" in said, "The run went on to its end.")
    require("Traceback" not in logged(computer), logged(computer))


def check_missing_project(computer: Computer) -> None:
    computer.wine.start("start", computer.windowed, "disparu é.emsplan", folder=computer.work)
    computer.window("^EMS Desktop$")
    sleep(2)
    computer.picture("missing project.png")
    computer.press("^EMS Desktop$", "Return")
    computer.wait_until_closed()
    require("disparu é.emsplan does not exist" in logged(computer), "It is not in the log.")
