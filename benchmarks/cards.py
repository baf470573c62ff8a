"""Times all move-up cards, and what-ifs from the click to the drawn map, on example:fire-city."""

import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from ems_core.studies.catalogue import STUDIES
from ems_desktop.window.main import MainWindow

_WHAT_IFS = 60


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["EMS_DESKTOP_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        application = QApplication([])
        window = MainWindow()
        window.show()
        window.files.open("example:fire-city")
        _measure(application, window)
        window.close()


def _measure(application: QApplication, window: MainWindow) -> None:
    def settle() -> None:
        while window.jobs.running:
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    settle()
    space = window.workspace
    assert space is not None
    scenario, start = space.document.scenario, time.perf_counter()
    cards = STUDIES["cards"].run(scenario).data
    print(f"{len(cards['cards'])} card rows: {time.perf_counter() - start:.2f} s")
    print(f"Same responders {cards['exact_share']:.1%}, same moves {cards['same_moves_share']:.1%}")
    space.show_what_if()
    settle()
    random, seconds = np.random.default_rng(1), []
    for zone in random.choice(len(scenario.zones), _WHAT_IFS).tolist():
        space.what_if.reset.click()
        space.what_if.needed.setValue(int(random.integers(3, 9)))
        settle()
        start = time.perf_counter()
        space.map.zone_clicked.emit(scenario.zones[zone].id)
        settle()
        space.map.canvas.viewport().repaint()
        seconds.append(time.perf_counter() - start)
    print(
        f"What-if: median {np.median(seconds):.3f} s, slowest of {_WHAT_IFS} {max(seconds):.3f} s"
    )


if __name__ == "__main__":
    main()
