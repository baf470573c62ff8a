"""A cluster that is missing, or goes missing, gives a clear error."""

import socket
import subprocess
import sys
import threading

import dask.config
import pytest

from ems_core import Cancelled, InputError, Progress, run_study
from ems_core.base.cluster import connection
from ems_core.base.cluster.address import scheduler_address
from ems_desktop.cli import main
from tests.core.base.cluster.local import local_cluster, mapped, on, process_id
from tests.regions import small_region


@pytest.fixture
def silent():
    """A port of our own, on which nothing is ever said."""
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        yield port


def address_of(port):
    return f"tcp://127.0.0.1:{port.getsockname()[1]}"


@pytest.mark.parametrize(
    "text", ["", "host", ":8786", "host:0", "host:65536", "http://host:1", "a b:1", "host:x", 8786]
)
def test_a_malformed_address(text):
    with pytest.raises(InputError, match="not the address of a scheduler"):
        scheduler_address(text)


def test_addresses_as_people_type_them():
    assert scheduler_address(" TCP://big-one.example:8786/ ") == "tcp://big-one.example:8786"
    assert scheduler_address("[::1]:1") == "tcp://[::1]:1"
    assert main(["simulate", "example:random-network", "--scheduler="]) == 2


@pytest.mark.parametrize("listening", [False, True])
def test_no_answer(silent, listening, monkeypatch):
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.3)
    if listening:
        silent.listen()
    with pytest.raises(InputError, match=f"No Dask scheduler answers at {address_of(silent)}\\."):
        run_study("table", small_region(), scheduler=address_of(silent))


def test_connecting_can_be_cancelled(silent):
    progress = Progress()
    threading.Timer(0.2, progress.cancel).start()
    with pytest.raises(Cancelled):
        run_study("simulate", small_region(), scheduler=address_of(silent), progress=progress)


def test_a_study_that_simulates_nothing_does_not_connect(silent):
    silent.listen()
    silent.setblocking(False)
    assert run_study("check", small_region(), scheduler=address_of(silent)).study == "check"
    with pytest.raises(BlockingIOError):
        silent.accept()


def test_without_dask(silent):
    hide = "import sys; sys.modules.update(dask=None, distributed=None, cloudpickle=None)"
    words = ["simulate", "example:random-network", "--scheduler", address_of(silent)]
    code = f"{hide}; from ems_desktop.cli import main; sys.exit(main({words}))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install ".[cluster]"' in done.stderr


def test_no_workers():
    with local_cluster(0, processes=False) as cluster, pytest.raises(InputError) as raised:
        run_study("simulate", small_region(), scheduler=cluster.scheduler_address)
    assert "has no workers" in str(raised.value)


@pytest.mark.parametrize(("lost", "says"), [("workers", "lost all"), ("scheduler", "no longer")])
def test_losing_it_midway(lost, says, monkeypatch):
    monkeypatch.setattr(connection, "_NO_WORKER_SECONDS", 0.5 if lost == "workers" else 60)
    with local_cluster(1, processes=False) as cluster, on(cluster):
        answers = mapped(process_id, range(100_000))
        next(answers)
        if lost == "workers":
            cluster.scale(0)
        else:
            cluster.sync(cluster.scheduler.close)
        with pytest.raises(InputError, match=says):
            list(answers)
        # Closing would otherwise try for half a minute to reach the scheduler.
        monkeypatch.setitem(dask.config.get("distributed.comm.timeouts"), "connect", "0.2s")
