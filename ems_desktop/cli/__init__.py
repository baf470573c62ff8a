"""The `ems-desktop` command. Imports wait until they are needed, so it starts fast."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from ems_core import __version__
from ems_core.base.errors import Cancelled, InputError
from ems_desktop.cli.streams import usable_streams

BAD_INPUT, FAULT, INTERRUPTED = 2, 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command or open the window, and return the exit status."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    unheard = sys.stderr is None  # as in the windowed program on Windows
    with usable_streams():
        status, failure = _outcome(given)
        if failure:
            _tell(failure, given, unheard)
    return status


def _outcome(arguments: list[str]) -> tuple[int, str]:
    """The exit status, and what to say of a failure."""
    try:
        status = _dispatch(arguments)
        sys.stdout.flush()
        return status, ""
    except SystemExit as stop:  # after --help
        with suppress(OSError):
            sys.stdout.flush()
        return int(stop.code or 0), ""
    except InputError as error:
        return BAD_INPUT, f"Error: {error}"
    except MemoryError as error:
        advice = f"Use fewer calls, zones or units.\n{_log(error)}"
        return BAD_INPUT, f"Error: Out of memory. {advice}"
    except (Cancelled, KeyboardInterrupt):
        return INTERRUPTED, "Stopped."
    except Exception as error:
        if os.environ.get("EMS_DEBUG"):
            raise
        return FAULT, (
            f"EMS Desktop {__version__} met a fault of its own: {type(error).__name__}: {error}\n"
            f"{_log(error)}"
        )


def _dispatch(arguments: list[str]) -> int:
    if arguments[:1] in (["--version"], ["-V"]):
        print(f"EMS Desktop {__version__}")
        return 0
    if not arguments:
        return _open_window(None)

    from ems_core.studies.catalogue import STUDIES
    from ems_desktop.cli import parser

    first, *rest = arguments
    if first in STUDIES:
        from ems_desktop.cli.command import run_command

        return run_command(STUDIES[first], parser.parse(STUDIES[first], rest))
    if first in parser.FOR_RESULTS:
        from ems_desktop.cli import kept

        return kept.report_command(rest) if first == "report" else kept.rerun_command(rest)
    if first == "help" and rest:
        return _dispatch([rest[0], "--help"])
    if first in ("help", "--help", "-h"):
        print(parser.overview())
        return 0
    return _open_window(parser.window_source(first, rest))


def _open_window(source: str | None) -> int:
    from ems_desktop.cli.display import require_display

    require_display()

    from ems_desktop.window.app import run_window

    return run_window(source)


def _log(error: Exception) -> str:
    from ems_desktop.common.log import log_fault

    return log_fault(f"The command failed: {' '.join(sys.argv[1:])}", error)


def _tell(failure: str, arguments: list[str], unheard: bool) -> None:
    from ems_desktop.cli.terminal import tell
    from ems_desktop.common.log import log_fault

    tell(failure)
    if not unheard:
        return
    log_fault(f"ems-desktop {' '.join(arguments)}\n{failure}")
    if not _is_command(arguments):  # which may run unattended, with nobody to close a box
        from ems_desktop.cli.alert import alert

        alert(failure)


def _is_command(arguments: list[str]) -> bool:
    from ems_core.studies.catalogue import STUDIES
    from ems_desktop.cli.parser import FOR_RESULTS

    return bool(arguments) and arguments[0] in (*STUDIES, *FOR_RESULTS)
