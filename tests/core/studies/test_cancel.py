"""Every study stops on Cancel. The clock stands still, so nothing else can stop it."""

import os
import re
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random

import pytest

from ems_core import Cancelled, Progress, Project, open_project, save_project
from ems_core.base import executor
from ems_core.simulation import warm
from ems_core.solver import client
from ems_core.studies.catalogue import STUDIES
from ems_desktop import export
from tests.clocks import stop_the_clock
from tests.core.maintenance.learned import hurry
from tests.core.studies.every_study import case
from tests.desktop.window.test_every_study import scenario_for

# More and later moments, for a thorough run by hand.
TRIES = int(os.environ.get("EMS_CANCEL_TRIES", "1"))
MOST_REPORTS_AFTER = 6  # stages that are skipped may still be announced
MORE = {
    "risk-map": {"incidents": 2000},  # several batches
    "table": {"calls": 1_000_000},  # more than its last look after Cancel takes
    "learn": {"calls": 40_000},  # likewise
}
SEARCHES = {"table": {"method": "recommended"}, "locate": {"model": "recommended"}}
CASES = [pytest.param(name, MORE.get(name, {}), id=name) for name in STUDIES]
CASES += [
    pytest.param(name, MORE.get(name, {}) | more, id=f"{name} search")
    for name, more in SEARCHES.items()
]


def children():
    """Where the system lists them. Idle solvers and the compiler are kept on purpose."""
    running = set()
    for thread in Path("/proc/self/task").glob("*"):
        with suppress(OSError):  # it may have ended since
            running |= set(map(int, (thread / "children").read_text().split()))
    kept = filter(None, [*client._idle, *warm._children.values()])
    return running - {child.process.pid for child in kept}


class Button:
    """Presses Cancel at a report that `when(number, share)` picks, or at look number `look`."""

    def __init__(self, when=lambda *_: False, look=None):
        self.pressed, self.reports, self.after = False, 0, 0
        self._when, self._look, self._looks = when, look, count(1)
        self._own = Progress(self._hear)
        self.progress = self._own.unless(self._looked_at)

    def press(self):
        self.pressed = True
        self._own.cancel()

    def _looked_at(self):
        if next(self._looks) == self._look:
            self.press()
        return False

    def _hear(self, share, text):
        self.reports += 1
        self.after += self.pressed
        if self.after > MOST_REPORTS_AFTER:
            pytest.fail(f'The work went on after Cancel: "{text}", {share:.0%} done.')
        if share < 1 and self._when(self.reports, share):
            self.press()


@pytest.fixture
def run(name, more, tmp_path, monkeypatch):
    """Gives None for Cancelled. A result must be whole, and nothing may be left running."""
    stop_the_clock(monkeypatch)
    hurry(monkeypatch)
    scenario, settings = case(name, tmp_path)
    settings |= more | {"time_limit": 120}

    def run(button):
        threads, processes = set(threading.enumerate()), children()
        try:
            # A copy, so that nothing is remembered from the run before.
            result = STUDIES[name].run(scenario and scenario.changed(), settings, button.progress)
        except Cancelled:
            assert button.pressed
            result = None
        assert set(threading.enumerate()) <= threads
        assert children() <= processes
        if result is not None:
            for ending in ("json", "csv", "html", "xlsx"):
                export(result, tmp_path / f"result.{ending}")
            save_project(Project.of(scenario or scenario_for(name), result), tmp_path / "a.emsplan")
            assert open_project(tmp_path / "a.emsplan").results[0].result.summary == result.summary
        return result

    return run


def was_stopped(result):
    return result is None or re.search(
        r"Cancel|[Ss]topped|cut short", f"{result.summary} {result.notes}"
    )


@pytest.mark.parametrize(("name", "more"), CASES)
def test_cancel_before_the_start(run):
    button = Button()
    button.press()
    assert was_stopped(run(button))


@pytest.mark.parametrize(("name", "more"), [c for c in CASES if c.id not in ("advise", "matrix")])
def test_cancel_midway(run, name, monkeypatch):
    """The two left out report nothing until they are done."""
    # How far other threads had got would decide which answer is given.
    monkeypatch.setattr(executor, "map_on_threads", lambda work, items, _: map(work, items))
    midway = {"move-up": 0.1, "routes": 0, "shared-routes": 0.2}.get(name, 0.4)
    button = Button(lambda number, share: share >= midway or number >= 25)
    assert was_stopped(run(button))
    assert button.pressed


@pytest.mark.parametrize(("name", "more"), CASES)
def test_cancel_at_random_moments(run, name):
    """So late, a study may have nothing left to cut. It must still end cleanly."""
    random = Random(name)
    for attempt in range(TRIES):
        run(Button(look=int((60 * (attempt + 1) ** 2) ** random.random()) + 1))
