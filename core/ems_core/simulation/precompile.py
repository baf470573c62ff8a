"""The child process that compiles one stage of the engine. `warm` starts it."""

import gc
import sys

from ems_core.base import code_cache
from ems_core.simulation import runs


def compile_stage(stage: str) -> None:
    if stage == "learned":
        runs.exercise_learned()
    elif stage == "move-ups":
        runs.exercise_move_ups()
    else:
        runs.exercise_kernels(stage == "live")
    # A stage counts as compiled while all the files that it lists are whole.
    code_cache.write(stage, " ".join(code_cache.whole_files("*.code")).encode())
    code_cache.remove_old_editions()


if __name__ == "__main__":
    gc.set_threshold(200_000)  # compiling makes many objects, and this process ends with it
    compile_stage(sys.argv[1])
