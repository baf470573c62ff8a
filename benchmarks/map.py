"""How fast the map draws, pans, zooms and recolours a generated region of 27,000 zones.

Run `python benchmarks/map.py`. Without a display, set QT_QPA_PLATFORM=offscreen.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from ems_core.examples import EXAMPLES, generated_region, load_example
from ems_core.results.project import Project
from ems_desktop.common.document import Document
from ems_desktop.common.edits import set_closed
from ems_desktop.common.jobs import Jobs
from ems_desktop.map.view import MapView

FRAMES = 120


def settle(title: str, view: MapView, action: Callable[[], object]) -> None:
    """Time until the picture is complete, and the longest the window went without answering."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]

    def tick() -> None:
        ticks.append(time.perf_counter())
        if not view.busy:
            loop.quit()

    action()
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    total, stall = ticks[-1] - ticks[0], np.diff(ticks).max()
    print(f"{title:<28}{total:6.2f} s, longest pause of the window {1000 * stall:.0f} ms")


def frames(title: str, view: MapView, step: Callable[[int], object]) -> None:
    """Time for a change and the repaint it causes, with tiles being drawn meanwhile."""
    wall, cpu = [], time.thread_time()
    for frame in range(FRAMES):
        start = time.perf_counter()
        step(frame)
        QApplication.processEvents()
        wall.append(1000 * (time.perf_counter() - start))
        time.sleep(max(0.0, 1 / 60 - wall[-1] / 1000))
    cpu = 1000 * (time.thread_time() - cpu) / FRAMES
    median, slow = np.percentile(wall, (50, 95))
    print(f"{title:<28}{median:6.1f} ms a frame (95% within {slow:.1f}; CPU {cpu:.1f})")


def main() -> None:
    app, jobs = QApplication.instance() or QApplication([]), Jobs()
    scenario = generated_region()
    for name in EXAMPLES:
        start = time.perf_counter()
        load_example(name)
        print(f"{'Generate ' + name:<28}{time.perf_counter() - start:6.2f} s")
    document = Document(Project.of(scenario))
    view = MapView(document, jobs)
    view.resize(1366, 768)
    print(f"{scenario!r} at 1366 x 768, pixel ratio {view.devicePixelRatioF():g}")
    canvas, values = view.canvas, np.random.default_rng(0).random(len(scenario.zones))

    def pan(frame: int) -> None:
        canvas.pan(14 * np.cos(frame / 19), 14 * np.sin(frame / 19))

    settle("First picture", view, view.show)
    frames("Pan, whole region", view, pan)
    frames("Recolour", view, lambda n: view.show_values("Values", np.roll(values, n), "share"))
    frames("Zoom", view, lambda n: canvas.zoom(1.06 if n % 60 < 30 else 1 / 1.06))
    settle("Zoom in 4 times", view, partial(canvas.zoom, 4))
    frames("Pan, zoomed in", view, pan)
    settle("Close a station", view, partial(set_closed, document, scenario.stations[0].id, True))
    posts = {station.id: 1 for station in scenario.stations[:100]}
    settle("Show 100 posts", view, partial(view.show_posts, posts))
    view.close()
    jobs.shut_down()
    app.processEvents()


if __name__ == "__main__":
    main()
