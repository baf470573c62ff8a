"""No wait on a child process is without end, and no child outlives its parent."""

import os
import subprocess
import sys
import threading

import psutil
import pytest

from ems_core import Cancelled, InputError, Progress
from ems_core.base import code_cache
from ems_core.base.child import Child
from ems_core.base.deadline import Deadline
from ems_core.simulation import warm
from ems_core.solver import client, solve
from ems_desktop.cli import display
from ems_desktop.reports import pdf
from tests.core.solver.test_solver import knapsack

STUCK = "import time; print('started', flush=True); time.sleep(600)"
ECHO = """
import sys, time
time.sleep(0.3)
print(sys.stdin.buffer.read().decode(), *sys.argv[1:])
"""


@pytest.fixture
def stuck(tmp_path, monkeypatch):
    """Starts children that never answer, whatever module is asked for."""
    (tmp_path / "stuck.py").write_text(STUCK.replace("print('started', flush=True); ", ""))
    monkeypatch.syspath_prepend(tmp_path)
    started = []

    def start(*_):
        started.append(Child("stuck"))
        return started[-1]

    yield start
    running = [child for child in started if child.running]
    for child in started:
        child.stop()
    assert started and not running


def test_a_child_has_its_input_to_itself(tmp_path, monkeypatch):
    """On Windows, a second thread that waited for input would hold up the child's imports."""
    (folder := tmp_path / "Łódź é").mkdir()
    (folder / "echo.py").write_text(ECHO)
    monkeypatch.syspath_prepend(folder)

    def exchange(requests, answers):
        with requests:
            requests.write(b"all of it")
        return answers.read().split()

    child = Child("echo", "argument")
    assert child.ask(exchange, 120) == b"all of it argument".split()
    assert child.status(120) == 0


@pytest.mark.parametrize("module", ["stuck", "ems_core.solver.worker"])
def test_a_child_ends_when_its_parent_is_killed(tmp_path, module):
    (tmp_path / "stuck.py").write_text(STUCK)
    code = (
        "import sys, time; from ems_core.base.child import Child; sys.path.append(sys.argv[1]);"
        "child = Child(sys.argv[2]); sys.argv[2] == 'stuck' and child.process.stdout.readline();"
        "import os; print(os.getpid(), child.process.pid, flush=True); time.sleep(600)"
    )
    command = [sys.executable, "-c", code, tmp_path, module]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as started:
        parent, child = (psutil.Process(int(pid)) for pid in started.stdout.readline().split())
        assert child.is_running()
        parent.kill()
    for _ in range(600):
        try:
            if child.status() == psutil.STATUS_ZOMBIE:  # where nothing collects orphans
                return
            child.wait(0.1)
        except psutil.TimeoutExpired:
            continue
        except psutil.NoSuchProcess:
            return
    child.kill()
    pytest.fail("The child lived on.")


def test_a_stuck_compiler_is_given_up_for_good(stuck, monkeypatch):
    monkeypatch.setattr(warm, "Child", stuck)
    monkeypatch.setattr(warm, "_children", {})
    monkeypatch.setattr(warm, "is_compiled", lambda *_: False)
    monkeypatch.setattr(warm, "_MOST_SECONDS", 0.2)
    warm.warm_up()
    monkeypatch.setattr(warm, "_MOST_SECONDS", 600)
    warm.warm_up()


def test_no_compiler_is_waited_for_if_nothing_can_be_kept_or_started(monkeypatch):
    def refuse(*_):
        asked.append(True)
        raise PermissionError

    asked = []
    monkeypatch.setattr(warm, "Child", refuse)
    monkeypatch.setattr(warm, "is_compiled", lambda *_: False)
    for room in (False, True):
        monkeypatch.setattr(warm, "_children", {})
        monkeypatch.setattr(code_cache, "has_room", lambda room=room: room)
        warm.warm_up()
        assert bool(asked) == room


def test_a_stuck_solver_ends_at_the_deadline(stuck, monkeypatch):
    monkeypatch.setattr(client, "_take_solver", stuck)
    # More than a pipe holds, so that sending it is stuck too.
    large = knapsack([1.0] * 50_000, [[1.0] * 50_000], [0.0], [1.0])
    deadline = Deadline(600)
    monkeypatch.setattr(client, "_GRACE_SECONDS", 0.2 - 600)
    assert solve(large, deadline).values is None


def test_a_stuck_pdf_is_reported_or_cancelled(stuck, monkeypatch):
    monkeypatch.setattr(pdf, "Child", stuck)
    progress = Progress()
    threading.Timer(0.2, progress.cancel).start()
    with pytest.raises(Cancelled):
        pdf.drawn("result", "{}", "A4", progress)
    monkeypatch.setattr(pdf, "_MOST_SECONDS", 0.2)
    with pytest.raises(InputError, match="had not drawn it"):
        pdf.drawn("result", "{}", "A4", Progress())


def test_a_display_that_never_answers_counts_as_none(stuck, monkeypatch):
    monkeypatch.setattr(display, "Child", stuck)
    monkeypatch.setattr(display, "_SECONDS_TO_ANSWER", 0.2)
    assert not display._qt_starts()


def test_a_pipe_that_outlives_the_child_holds_nobody_up(stuck):
    """As when the child's own child keeps its output open."""
    reading, writing = os.pipe()
    with pytest.raises(TimeoutError):
        stuck().ask(lambda *_: os.read(reading, 1), 0.2)
    os.close(writing)
