"""Reads a paper size and a result or report on standard input, and writes the PDF or an error."""

import os
import sys

from ems_core.base.errors import InputError
from ems_core.results.result import Result
from ems_desktop.common.system import missing_library


def _make(paper: str, kind: str, text: bytes) -> bytes:
    # Elsewhere the off-screen plugin finds no fonts, and the usual one needs no display.
    os.environ.pop("QT_QPA_PLATFORM", None)
    os.environ.pop("QT_QPA_PLATFORMTHEME", None)
    if sys.platform not in ("win32", "darwin"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"
    try:
        from PySide6.QtGui import QFontDatabase, QGuiApplication
    except ImportError as error:
        raise InputError(missing_library(str(error))) from None

    from ems_desktop.reports.pdf.report import lay_out

    _application = QGuiApplication([])
    if not QFontDatabase.families():
        raise InputError("No font is installed. On Debian or Ubuntu, install fonts-dejavu-core.")
    if kind == "report":
        from ems_desktop.reports.chapters import Report
        from ems_desktop.reports.pdf.combined import lay_out_report

        return lay_out_report(Report.model_validate_json(text), paper).finish()
    return lay_out(Result.model_validate_json(text), paper).finish()


def main() -> None:
    first, _, text = sys.stdin.buffer.read().partition(b"\n")
    paper, _, kind = first.decode().partition(" ")
    try:
        output = _make(paper, kind, text)
    except InputError as error:
        output = str(error).encode()
    except Exception as error:
        output = f"{type(error).__name__}: {error}".encode()
    sys.stdout.buffer.write(output)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
