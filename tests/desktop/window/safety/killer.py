"""Forks writers and kills them at random, until enough have died with a file half written.

A process of its own, as forking is quick but not safe in one that has run Qt or threads.
"""

import json
import os
import signal
import sys
import time
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random

import numpy as np

from ems_core import Progress, Project, open_project, save_project
from ems_core.files.project.copy import ProjectCopy
from ems_core.scenario import Matrix
from tests.regions import small_region


def generated(seed):
    region = small_region(seed, zones=60)
    ids = tuple(zone.id for zone in region.zones)
    minutes = np.random.default_rng(seed).uniform(1, 30, (60, 60))
    return Project.of(region.changed(matrices=[Matrix("zones", "zones", ids, ids, minutes)]))


def main(store, folder, kills):
    path, copy = folder / "plan.emsplan", ProjectCopy(folder)
    projects, random, seen = [generated(1), generated(2)], Random(1), Counter()
    known = [project.scenario.fingerprint for project in projects]

    def write(project):
        save_project(project, path) if store == "file" else copy.write(project, Progress())

    def read():
        project, left_out = (open_project(path), []) if store == "file" else copy.read(Progress())
        assert not left_out
        return known.index(project.scenario.fingerprint)

    write(projects[0])
    now, span = read(), 0.002
    for attempt in count():
        assert attempt < 100 * kills, seen
        if seen["mid-write"] >= kills and seen["old"] and seen["new"]:
            break
        if not (child := os.fork()):
            try:
                write(projects[1 - now])
            finally:
                os._exit(0)
        # Wait for its temporary file to appear, then for a random part of the time it takes.
        own, ended = f".ems-*-{child}-*", False
        while not ended and not any(folder.glob(own)):
            ended = os.waitpid(child, os.WNOHANG)[0]
        if not ended:
            time.sleep(random.uniform(0, span))
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        before, now = now, read()
        span *= 1.1 if now == before else 0.7  # so that some writers just finish, on any machine
        seen["old" if now == before else "new"] += 1
        seen["mid-write"] += any(folder.glob(own))
        seen["most leftovers"] = max(seen["most leftovers"], len(list(folder.glob(".*"))))
    write(projects[0])
    print(json.dumps(seen))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
