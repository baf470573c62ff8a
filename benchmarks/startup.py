"""How soon the window is up, and how long it keeps the planner waiting during a study.

Run: python benchmarks/startup.py
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from statistics import median

RUNS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "EMS_DESKTOP_HOME": home}
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        for name, page, arguments in (
            ("Start page", "Card", []),
            ("Example open", "StudiesPanel", ["example:fire-city"]),
        ):
            seconds = [_time_to_paint(page, arguments, environment) for _ in range(RUNS)]
            print(f"{name}: {median(seconds):.2f} s (median of {RUNS}; slowest {max(seconds):.2f})")
        sys.stdout.flush()
        subprocess.run([sys.executable, __file__, "study"], env=environment, check=True)


def _time_to_paint(page: str, arguments: list[str], environment: dict[str, str]) -> float:
    """From starting the process to the first paint of a widget of class `page`."""
    command = [sys.executable, __file__, page, *arguments]
    started = time.perf_counter()
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        if not child.stdout.readline():
            raise SystemExit("The window did not open.")
        return time.perf_counter() - started


def _open_until_painted(page: str, arguments: list[str]) -> None:
    """Go through the real command, and close the window once `page` has been painted."""
    from PySide6.QtCore import QEvent, QObject, QTimer

    from ems_desktop import cli
    from ems_desktop.window.app import make_application

    class Watch(QObject):
        def eventFilter(self, watched: QObject, event: QEvent) -> bool:
            if event.type() == QEvent.Type.Paint and type(watched).__name__ == page:
                application.removeEventFilter(self)
                QTimer.singleShot(0, finish)
            return False

    def finish() -> None:
        print("painted", flush=True)
        application.exit()

    application, watch = make_application(), Watch()
    application.installEventFilter(watch)
    QTimer.singleShot(30_000, application.exit)
    sys.argv[1:] = arguments
    cli.main()


def _pauses_during_a_study() -> None:
    from PySide6.QtCore import QTimer

    from ems_core.base.progress import Progress
    from ems_core.examples import load_example
    from ems_core.results.project import Project
    from ems_core.simulation.warm import warm_up
    from ems_desktop.window.app import make_application, run_until_closed
    from ems_desktop.window.main import MainWindow

    warm_up(Progress())
    application, window = make_application(), MainWindow()
    window.show_project(Project.of(load_example("ambulance-county")), None)
    beats: list[float] = []
    heart = QTimer(interval=10)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))

    def start() -> None:
        assert window.workspace is not None
        window.workspace.run_chosen_study()
        window.jobs.running[-1].ended.connect(application.exit)
        heart.start()

    QTimer.singleShot(1500, start)
    run_until_closed(window)
    pauses = sorted(1000 * (after - before) for before, after in pairwise(beats))
    print(
        f"Window's pauses while making a table ({beats[-1] - beats[0]:.1f} s): "
        f"99% within {pauses[len(pauses) * 99 // 100]:.0f} ms, longest {pauses[-1]:.0f} ms"
    )


if __name__ == "__main__":
    if sys.argv[1:] == ["study"]:
        _pauses_during_a_study()
    elif sys.argv[1:]:
        _open_until_painted(sys.argv[1], sys.argv[2:])
    else:
        main()
