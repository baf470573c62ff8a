"""Cells to and from the clipboard, in forms that a spreadsheet understands."""

import csv
import io
from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QGuiApplication

from ems_desktop.forms.values import UNSURE

_OWN_FORMAT = "application/x-ems-desktop-cells"
_AS_TEXT = " style='mso-number-format:\"\\@\"' sdnum='1033;0;@'"


def decimal_mark() -> str:
    return "," if QLocale.system().decimalPoint() == "," else "."


def copy_cells(lines: Sequence[Sequence[str]], is_text: Sequence[bool]) -> None:
    put_on_clipboard(as_text_and_html(lines, is_text))


def as_text_and_html(lines: Sequence[Sequence[str]], is_text: Sequence[bool]) -> tuple[str, str]:
    """Spreadsheets prefer the HTML, which marks text as text: 007 and =1+1 stay as they are."""
    plain = io.StringIO()
    csv.writer(plain, delimiter="\t", lineterminator="\n").writerows(lines)
    starts = [f"<td{_AS_TEXT}>" if text else "<td>" for text in is_text]
    rows = (
        "".join(f"{start}{escape(cell)}</td>" for start, cell in zip(starts, line, strict=True))
        for line in lines
    )
    html = f'<meta charset="utf-8"><table><tr>{"</tr><tr>".join(rows)}</tr></table>'
    return plain.getvalue(), html


def put_on_clipboard(text_and_html: tuple[str, str]) -> None:
    data = QMimeData()
    data.setText(text_and_html[0])
    data.setHtml(text_and_html[1])
    data.setData(_OWN_FORMAT, b"1")
    QGuiApplication.clipboard().setMimeData(data)


def clipboard_cells() -> tuple[str, str]:
    """The clipboard's text, and the decimal mark to assume where its numbers do not show one."""
    clipboard = QGuiApplication.clipboard()
    data, mark = clipboard.mimeData(), decimal_mark()
    if data is not None and data.hasFormat(_OWN_FORMAT):
        return clipboard.text(), mark
    return clipboard.text(), UNSURE if mark == "," else ""
