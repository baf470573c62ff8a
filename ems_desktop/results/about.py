"""A result's notes, and what it was made from."""

from collections.abc import Iterable
from html import escape

from PySide6.QtWidgets import QTextBrowser

from ems_core.results.result import Result
from ems_desktop.reports.content import provenance_table

_WARNING = "Warning: "


def _section(title: str, sentences: Iterable[str]) -> str:
    body = "".join(f'<li style="margin-bottom: 5px">{escape(one)}</li>' for one in sentences)
    return f'<h4>{title}</h4><ul style="margin-top: 0">{body}</ul>' if body else ""


class About(QTextBrowser):
    def __init__(self, result: Result) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Notes")
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(10)
        self.document().setIndentWidth(16)
        rows = "".join(
            f'<tr><td style="padding-right: 16px">{escape(str(name))}</td>'
            f"<td>{escape(str(value))}</td></tr>"
            for name, value in provenance_table(result).rows
        )
        warnings = [n.removeprefix(_WARNING) for n in result.notes if n.startswith(_WARNING)]
        rules = dict.fromkeys(rule for sheet in result.sheets for rule in sheet.rules)
        self.setHtml(
            _section("Warnings", (text[:1].upper() + text[1:] for text in warnings))
            + _section("Notes", (note for note in result.notes if not note.startswith(_WARNING)))
            + _section("How the table is worked", rules)
            + f"<h4>How this was made</h4><table>{rows}</table>"
        )
