"""PDFs, drawn by Qt in a process of their own.

Qt's fonts need an application object on a main thread. A separate process has one whatever the
caller is (a worker thread, a script, a server with no display), and can be stopped at once.
"""

import json
from contextlib import suppress
from functools import partial
from typing import IO, Any, Literal

from ems_core.base.child import Child
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.results.result import Result

_MOST_SECONDS = 900  # after which Qt is taken to be stuck


def pdf_bytes(result: Result, paper: str, progress: Progress) -> bytes:
    return drawn("result", json.dumps(_printed(result)), paper, progress)


def drawn(kind: Literal["result", "report"], text: str, paper: str, progress: Progress) -> bytes:
    """The PDF of a `Result` or a `Report`, given as JSON."""
    progress.check()
    request = f"{paper} {kind}\n{text}"
    child = Child("ems_desktop.reports.pdf")
    try:
        output = child.ask(partial(_exchange, request.encode()), _MOST_SECONDS, progress.check)
    except TimeoutError:
        raise _failure(f"Qt had not drawn it after {_MOST_SECONDS // 60} minutes.") from None
    child.stop()
    if not (output.startswith(b"%PDF") and output.rstrip().endswith(b"%%EOF")):
        said = output[:2000].decode(errors="replace")
        raise _failure(said or f"Qt stopped ({child.process.returncode}).")
    return output


def _exchange(request: bytes, requests: IO[bytes], answers: IO[bytes]) -> bytes:
    with suppress(OSError), requests:  # if it has ended, its output says why
        requests.write(request)
    return answers.read()


def _failure(reason: str) -> InputError:
    return InputError(f"The PDF could not be made. {reason}\nThe other formats do not need Qt.")


def _printed(result: Result) -> dict[str, Any]:
    """The result without its bulk: the data for scripts, and the values by zone."""
    if result.sketch:  # its maps are printed
        return result.model_copy(update={"data": {}}).model_dump(mode="json")
    layers = tuple(layer.model_copy(update={"values": ()}) for layer in result.layers)
    return result.model_copy(update={"data": {}, "zones": (), "layers": layers}).model_dump(
        mode="json"
    )
