import gc
import threading
import time

import pytest

from ems_desktop.common.jobs import Jobs


def until_cancelled(progress):
    progress.report(0.5, "<b>Half</b> way")
    while True:
        progress.check()
        time.sleep(0.005)


@pytest.fixture
def jobs(qapp, no_job_outlives_its_test):
    jobs = Jobs()
    yield jobs
    jobs.shut_down()


def test_garbage_is_collected_on_the_gui_thread_only(qtbot, jobs):
    collected_on = set()

    class Cycle:
        def __init__(self):
            self.me = self

        def __del__(self):
            collected_on.add(threading.current_thread())

    def litter(progress):
        while not collected_on:
            progress.check()
            for _ in range(5000):
                Cycle()
            time.sleep(0.01)

    with qtbot.waitSignal(jobs.start("Litter", litter).succeeded):
        pass
    assert collected_on == {threading.main_thread()}
    assert gc.isenabled()


def test_an_abandoned_job_ends_at_once_and_its_answer_is_dropped(qtbot, jobs):
    release, heard = threading.Event(), []
    job = jobs.start("Stubborn", lambda progress: release.wait(10))
    for name in ("succeeded", "cancelled", "ended"):
        getattr(job, name).connect(lambda *_, name=name: heard.append(name))
    jobs.abandon()
    assert heard == ["cancelled", "ended"]
    release.set()
    qtbot.waitUntil(gc.isenabled)
    assert heard == ["cancelled", "ended"]
