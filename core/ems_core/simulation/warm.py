"""First-time compilation of the engine.

It runs in a process of its own, so that it neither stalls the window nor defeats Cancel, and
leaves the kernels on disk for every later run.
"""

import atexit
from threading import Lock
from time import monotonic, sleep

from ems_core.base import code_cache
from ems_core.base.child import Child
from ems_core.base.progress import Progress

_USUAL_SECONDS = 15
_MOST_SECONDS = 300  # after which the child is taken to be stuck
_lock = Lock()
_children: dict[str, Child | None] = {}  # None where there was no use in starting one
_compiled: set[str] = set()


def _stage(live: bool, learned: bool, move_ups: bool) -> str:
    """ "tables" is the engine and every policy that is not "live"; the others add to it."""
    return "move-ups" if move_ups else "learned" if learned else "live" if live else "tables"


def is_compiled(live: bool = False, learned: bool = False, move_ups: bool = False) -> bool:
    stage = _stage(live, learned, move_ups)
    if stage not in _compiled and (listed := code_cache.read(stage)) is not None:
        if all(code_cache.read(name) is not None for name in listed.decode().split()):
            _compiled.add(stage)
        else:
            code_cache.remove(stage)
    return stage in _compiled


def start_compiling(
    live: bool = False, learned: bool = False, move_ups: bool = False
) -> Child | None:
    """Begin in the background, unless it is done or under way."""
    stage = _stage(live, learned, move_ups)
    with _lock:
        if stage not in _children and not is_compiled(live, learned, move_ups):
            _children[stage] = _start(stage)
        return _children.get(stage)


def _start(stage: str) -> Child | None:
    if not code_cache.has_room():
        return None
    try:
        return Child("ems_core.simulation.precompile", stage)
    except OSError:
        return None


def warm_up(
    progress: Progress | None = None,
    *,
    live: bool = False,
    learned: bool = False,
    move_ups: bool = False,
) -> None:
    """Wait until the kernels are on disk. If that fails, they compile when first called."""
    progress, began = progress or Progress(), monotonic()
    while not is_compiled(live, learned, move_ups):
        child = start_compiling(live, learned, move_ups)
        if child is None or not child.running:
            return
        if monotonic() - child.began > _MOST_SECONDS:
            child.stop()
            return
        progress.check()
        share = 1 - 0.3 ** ((monotonic() - began) / _USUAL_SECONDS)
        progress.report(share, "Preparing the simulator (first time only)")
        sleep(0.05)


@atexit.register
def _stop_children() -> None:
    while _children:
        if child := _children.popitem()[1]:
            child.stop()
