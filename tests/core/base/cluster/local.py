"""Clusters on this computer, and work to give them."""

import os
import time
from functools import partial

import distributed

from ems_core import Progress
from ems_core.base.deadline import Deadline
from ems_core.base.executor import map_in_order, running_on


def local_cluster(workers, *, processes):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
    )


def on(cluster, progress=None):
    return running_on(cluster.scheduler_address, progress or Progress(), at_once=True)


def mapped(work, items):
    return map_in_order(work, items, 1, Deadline(600))


def process_id(_):
    time.sleep(0.01)
    return os.getpid()


def endless(progress):
    return partial(_until_stopped, progress)


def _until_stopped(progress, _):
    for _ in range(6000):
        progress.check()
        time.sleep(0.01)
